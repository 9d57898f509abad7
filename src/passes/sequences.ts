// An element of a mapped array passed for an array becomes a section, where the callee is proved to stay within that:
//     CALL SWEEP(A(1, J), N)   =>   CALL SWEEP(A(1:, J), N)
// Otherwise the whole array must be gathered for the call. If only the run can tell whether the callee stays within a
// column or plane, a loop is written twice: the outermost INDEPENDENT one, or else the innermost round the call.
// Assumes: the callee keeps to the extents that `shapesReached` finds.
import { binary, index, int, isMapped, isMappedArray } from "../ir/build";
import { fixing, presentValueOf } from "../ir/constants";
import type { Expr, Index, Subscript } from "../ir/expressions";
import type { Procedure, Variable } from "../ir/program";
import type { Do, Statement } from "../ir/statements";
import { sameType } from "../ir/types";
import { exprsOf, mapBodies, mapExprs, mapOperands, someExpr, someStatement } from "../ir/walk";
import { extremesOf, liesAt } from "../analysis/dependence";
import { currentBound, shapesReached } from "../analysis/dummy-extents";
import type { Effects } from "../analysis/effects";
import { isInvariantUnder } from "../analysis/evaluation";
import { isAtLeast, linear, minus, plus, times, toExpr, withoutBounds } from "../analysis/linear";
import { allOf, safetyTests } from "../analysis/preconditions";
import { distributedAxes } from "../analysis/static-mapping";
import { type CallSite, callsOf } from "../ir/call-graph";

/** Within a loop that may be written twice: the loops from that one in, and the tests that are to come before it. */
interface Versioning {
  loops: Do[];
  tests: Expr[];
}

/** What shows before the loops that `excess` is never positive within them. Undefined if nothing can. */
function testsOfRoom(excess: Expr, versioning: Versioning | undefined, effects: Effects): Expr[] | undefined {
  if (presentValueOf(excess) !== undefined)
    return fixing("the size of a dummy array", () => isAtLeast(linear(minus(int(0), excess)), 0)) ? [] : undefined;
  if (!versioning) return undefined;
  const { loops } = versioning;
  const { defines } = effects.of([loops[0]]);
  const isSteady = (expr: Expr, indices: Do[]): boolean =>
    !someExpr(withoutBounds(expr), isMapped) &&
    isInvariantUnder(
      withoutBounds(expr),
      (variable) => defines.overlaps(variable) && !indices.some((loop) => loop.variable === variable),
    );
  const ranges = loops.filter((loop) => exprsOf(loop).every((bound) => isSteady(bound, loops)));
  const worst = toExpr(extremesOf({ form: linear(excess), ranges })[1]);
  if (!isSteady(excess, loops) || !isSteady(worst, [])) return undefined;
  if (presentValueOf(worst) !== undefined) return testsOfRoom(worst, undefined, effects);
  return [...safetyTests(worst), binary("<=", worst, int(0))];
}

function asSection(element: Index, dummy: Variable, site: CallSite, effects: Effects, versioning?: Versioning): Expr {
  const { base } = element;
  const subscripts = element.subscripts as Expr[];
  const rank = dummy.dimensions.length;
  if (
    base.kind !== "variable" ||
    rank >= subscripts.length ||
    dummy.mapping ||
    !sameType(dummy.type, element.type) ||
    element.type.base === "character"
  )
    return element;
  const shapes = shapesReached(dummy, site, effects);
  if (!shapes) return element;
  const bound = (axis: number, which: "lower" | "upper"): Expr => currentBound(base.variable, axis, which, effects);
  const product = (factors: Expr[]): Expr => factors.reduce(times);
  const startsAxis = (subscript: Expr, axis: number): boolean =>
    liesAt(linear(subscript), linear(bound(axis, "lower")));
  const [slab = 0] = distributedAxes(base.variable);
  // As many axes as the dummy has, or else all those before the first that is distributed.
  for (const count of new Set([rank, slab])) {
    const leading = subscripts.slice(0, count);
    if (count < rank || !leading.slice(0, -1).every(startsAxis)) continue;
    const room = product(leading.map((first, axis) => plus(minus(bound(axis, "upper"), first), int(1))));
    const tests = shapes.map((extents) =>
      testsOfRoom(minus(product(extents), room), count === slab ? versioning : undefined, effects),
    );
    if (!tests.every((found) => found !== undefined)) continue;
    versioning?.tests.push(...tests.flat());
    return index(
      base,
      subscripts.map((lower, axis): Subscript => (axis < count ? { kind: "triplet", lower } : lower)),
    );
  }
  return element;
}

/** The effects are asked for only if there is such a call. */
export function sectionsForSequences(procedure: Procedure, analyses: { effects: Effects }): void {
  const inStatement = (s: Statement, mayVersion: boolean, versioning?: Versioning): Statement => {
    const inCall = <Call extends CallSite>(site: Call): Call => ({
      ...site,
      args: site.args.map((arg, position) => {
        const dummy = (site.callee.procedure ?? site.callee.view)?.dummies[position];
        const isMappedElement =
          arg?.kind === "index" && arg.rank === 0 && arg.base.kind === "variable" && isMappedArray(arg.base.variable);
        return isMappedElement && dummy?.dimensions.length
          ? asSection(arg, dummy, site, analyses.effects, versioning)
          : arg;
      }),
    });
    const inExpr = (expr: Expr): Expr => {
      const inner = mapOperands(expr, inExpr);
      return inner.kind === "call" ? inCall(inner) : inner;
    };
    const own = mapExprs(s, inExpr);
    const withBodies = (inner: Versioning | undefined, mayVersionInner = false): Statement =>
      mapBodies(own.kind === "call" ? inCall(own) : own, (body) =>
        body.map((part) => inStatement(part, mayVersionInner, inner)),
      );
    if (s.kind !== "do") return withBodies(versioning, mayVersion);
    const isInnermost = (): boolean =>
      !someStatement(
        s.body,
        (inner) => inner.kind === "do" && someStatement(inner.body, (part) => callsOf(part).length > 0),
      );
    if (!mayVersion || !(s.independent || isInnermost()))
      return withBodies(versioning && { ...versioning, loops: [...versioning.loops, s] }, mayVersion);
    const tests: Expr[] = [];
    const narrowed = withBodies({ loops: [s], tests });
    if (tests.length === 0) return narrowed;
    const [body, otherwise] = [narrowed, withBodies(undefined)].map((loop) => [{ ...loop, comments: undefined }]);
    const { location, comments } = s;
    return { kind: "if", location, comments, branches: [{ condition: allOf(tests), body }], otherwise, versions: true };
  };
  procedure.body = procedure.body.map((s) => inStatement(s, true));
}
