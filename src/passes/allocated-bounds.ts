// Finds the axes of allocatable arrays that every ALLOCATE starts at 1, which keeps their subscripts simple:
//     ALLOCATE (A(N));  A = 0   =>   later, DO i = 1, UBOUND(A, 1), and not from LBOUND(A, 1)
// It assumes that every ALLOCATE of the array is in sight, so it leaves alone a dummy and what is passed to an allocatable one.
import { writtenValueOf } from "../ir/constants";
import type { Expr } from "../ir/expressions";
import type { Procedure, Variable } from "../ir/program";
import { forEachStatement } from "../ir/walk";
import { callsOf } from "../ir/call-graph";

export function findAllocatedBounds(procedures: Procedure[]): void {
  const note = (object: Expr | undefined, startsAtOne: (axis: number) => boolean): void => {
    const array: Variable | undefined = object?.kind === "variable" ? object.variable : undefined;
    if (!array?.allocatable || (array.storage.class !== "local" && array.storage.class !== "static")) return;
    array.startsAtOne = array.dimensions.map((_, axis) => (array.startsAtOne?.[axis] ?? true) && startsAtOne(axis));
  };
  forEachStatement(
    procedures.flatMap(({ body }) => body),
    (s) => {
      if (s.kind === "allocate")
        for (const { object, bounds } of s.objects) note(object, (axis) => writtenValueOf(bounds[axis].lower) === 1);
      for (const { callee, args } of callsOf(s)) {
        args.forEach(
          (arg, position) =>
            (callee.procedure ?? callee.view)?.dummies[position]?.allocatable && note(arg, () => false),
        );
      }
    },
  );
}
