// An element of a mapped array passed for an array becomes a section, where it is plain how far the callee goes:
//     CALL SWEEP(A(1, J), N)   =>   CALL SWEEP(A(1:N, J), N)
// Otherwise the whole array must be gathered for the call.
import { constantOf, index, int, isMappedArray } from "../ir/build";
import type { Expr, Index, Subscript } from "../ir/expressions";
import type { Procedure, Variable } from "../ir/program";
import type { Statement } from "../ir/statements";
import { INTEGER, sameType } from "../ir/types";
import { mapBodies, mapExprs, mapOperands, someExpr } from "../ir/walk";
import { distance } from "../analysis/dependence";
import { linear, minus, plus } from "../analysis/linear";
import { distributedAxes } from "../analysis/static-mapping";
import { boundOf } from "../ir/bounds";
import { type CallSite } from "../ir/call-graph";

/** The extents of `dummy` in the caller's terms. One is undefined if only the callee can tell, or it is the 1 of `A(1)`. */
function extentsOf(dummy: Variable, { callee, args }: CallSite): (Expr | undefined)[] {
  const { dummies } = (callee.procedure ?? callee.view)!;
  const actualFor = (expr: Expr): Expr | undefined =>
    expr.kind === "variable" ? args[dummies.indexOf(expr.variable)] : undefined;
  const inCaller = (expr: Expr): Expr => actualFor(expr) ?? mapOperands(expr, inCaller);
  return dummy.dimensions.map(({ lower = int(1), upper }) => {
    const extent = upper && plus(minus(upper, lower), int(1));
    const isKnown =
      extent &&
      !someExpr(
        extent,
        (part) =>
          part.kind === "variable" && (part.rank > 0 || !actualFor(part) || !sameType(actualFor(part)!.type, INTEGER)),
      );
    return isKnown && constantOf(extent) !== 1 ? inCaller(extent) : undefined;
  });
}

function asSection(element: Index, dummy: Variable, site: CallSite, isAsserted: boolean): Expr {
  const { base } = element;
  if (
    base.kind !== "variable" ||
    !isMappedArray(base.variable) ||
    dummy.mapping ||
    !sameType(dummy.type, element.type) ||
    element.type.base === "character"
  )
    return element;
  const subscripts = element.subscripts as Expr[];
  const extents = extentsOf(dummy, site);
  const bound = (axis: number, which: "lower" | "upper"): Expr =>
    base.variable.dimensions[axis][which] ?? boundOf(base, axis, which);
  const startsAxis = (axis: number): boolean => distance(linear(subscripts[axis]), linear(bound(axis, "lower"))) === 0;
  // How far the dummy's extent goes past the end of the axis.
  const overrun = (axis: number): number | undefined =>
    extents[axis] &&
    distance(linear(plus(subscripts[axis], extents[axis])), linear(plus(bound(axis, "upper"), int(1))));
  const leading = (count: number): Expr =>
    index(
      base,
      subscripts.map((subscript, axis): Subscript =>
        axis < count ? { kind: "triplet", lower: subscript } : subscript,
      ),
    );
  const rank = extents.length;
  if (rank >= subscripts.length) return element;
  if (
    extents.every((_, axis) => (axis < rank - 1 ? startsAxis(axis) && overrun(axis) === 0 : (overrun(axis) ?? 1) <= 0))
  )
    return leading(rank);
  // Independent iterations keep to their own columns or planes.
  const [slab = 0] = distributedAxes(base.variable);
  const staysInSlab =
    isAsserted &&
    rank <= slab &&
    !((overrun(slab - 1) ?? 0) > 0 && rank === slab) &&
    subscripts.slice(0, slab - 1).every((_, axis) => startsAxis(axis));
  return staysInSlab ? leading(slab) : element;
}

export function sectionsForSequences(procedure: Procedure): void {
  const rewrite = (body: Statement[], isAsserted: boolean): Statement[] => {
    const inCall = <Call extends CallSite>(site: Call): Call => ({
      ...site,
      args: site.args.map((arg, position) => {
        const dummy = (site.callee.procedure ?? site.callee.view)?.dummies[position];
        return arg?.kind === "index" && arg.rank === 0 && dummy?.dimensions.length
          ? asSection(arg, dummy, site, isAsserted)
          : arg;
      }),
    });
    const inExpr = (expr: Expr): Expr => {
      const inner = mapOperands(expr, inExpr);
      return inner.kind === "call" ? inCall(inner) : inner;
    };
    return body.map((s) => {
      const own = mapExprs(s, inExpr);
      return mapBodies(own.kind === "call" ? inCall(own) : own, (inner) =>
        rewrite(inner, isAsserted || (s.kind === "do" && s.independent !== undefined)),
      );
    });
  };
  procedure.body = rewrite(procedure.body, false);
}
