// Callers of BLAS pass the first element of an assumed-shape dummy for all of it:
//     CALL SSCAL(SIZE(X), 2.0, X(1, 1), 1)
// That needs consecutive memory, which a part with shadow cells is not. A gate packs the parts that may be used so.
import { rootOf } from "../ir/build";
import { callsOf, definitionOf } from "../ir/call-graph";
import type { Expr } from "../ir/expressions";
import type { Procedure, Variable } from "../ir/program";
import type { Statement } from "../ir/statements";
import { someStatement } from "../ir/walk";

/** Whether an element of the array may start a sequence, here or in what the array is passed on to. */
export function mayStartSequence(procedure: Procedure, array: Variable, followed = new Set<Variable>()): boolean {
  if (followed.has(array)) return false;
  followed.add(array);
  const isPart = (expr: Expr | undefined): expr is Expr => expr !== undefined && rootOf(expr) === array;
  const isElement = (expr: Expr | undefined): boolean => isPart(expr) && expr.rank === 0;
  const inStatement = (s: Statement): boolean => {
    // MPI takes its buffers so.
    if (s.kind === "intrinsicCall" && s.args.some(isElement)) return true;
    if (s.kind === "pointerAssign" && isPart(s.target) && mayStartSequence(procedure, rootOf(s.pointer)!, followed))
      return true;
    return callsOf(s).some(({ callee, args }) =>
      args.some((arg, position) => {
        if (!isPart(arg)) return false;
        const definition = definitionOf(callee);
        const dummy = (definition ?? callee.view ?? callee.procedure)?.dummies[position];
        if (isElement(arg) && (!dummy || dummy.dimensions.length > 0)) return true;
        // The call itself packs an array for any other dummy.
        if (!dummy || dummy.shape === "explicit" || dummy.shape === "assumedSize") return false;
        return definition ? mayStartSequence(definition, dummy, followed) : Boolean(callee.dummy);
      }),
    );
  };
  return [procedure, ...procedure.contains].some(({ body }) => someStatement(body, inStatement));
}
