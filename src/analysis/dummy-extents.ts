// How much of its actual argument does an explicit-shape or assumed-size dummy cover, or reach?
import { boundOf } from "../ir/bounds";
import { int, refer, rootOf } from "../ir/build";
import { fixing, hasValue } from "../ir/constants";
import { type CallSite, definitionOf, withSpecifications } from "../ir/call-graph";
import type { Expr, Index, Subscript, VariableRef } from "../ir/expressions";
import type { Procedure, Variable } from "../ir/program";
import type { Statement } from "../ir/statements";
import { INTEGER, sameType } from "../ir/types";
import { bodiesOf, exprsOf, mapOperands, operands, someExpr, someExprIn } from "../ir/walk";
import { distance, extremesOf, liesAt, type Range } from "./dependence";
import type { Effects } from "./effects";
import { hasOpaqueCall, isInvariantUnder } from "./evaluation";
import { linear, linearKey, minus, plus, toExpr } from "./linear";

const extentOf = (lower: Expr, upper: Expr): Expr => plus(minus(upper, lower), int(1));

/** A bound as it was declared, if the procedure changes nothing that this names. Otherwise an inquiry. */
export function currentBound(array: Variable, axis: number, which: "lower" | "upper", effects: Effects): Expr {
  const { owner, dimensions } = array;
  const declared = dimensions[axis][which];
  const defines = owner && owner.kind !== "module" ? effects.summary({ procedure: owner })?.defines : undefined;
  return declared && defines && isInvariantUnder(declared, (variable) => defines.overlaps(variable))
    ? declared
    : boundOf(refer(array), axis, which);
}

/** Undefined unless `expr` names only integer dummies whose actuals can be evaluated again. */
function inCaller(expr: Expr, { callee, args }: CallSite): Expr | undefined {
  const { dummies } = (callee.procedure ?? callee.view)!;
  const actualFor = (part: Expr): Expr | undefined =>
    part.kind === "variable" ? args[dummies.indexOf(part.variable)] : undefined;
  const isUnknown = (part: Expr): boolean => {
    const actual = actualFor(part);
    return (
      part.kind === "variable" &&
      (part.rank > 0 || !actual || actual.rank > 0 || !sameType(actual.type, INTEGER) || hasOpaqueCall(actual))
    );
  };
  const translated = (part: Expr): Expr => actualFor(part) ?? mapOperands(part, translated);
  return hasOpaqueCall(expr) || someExpr(expr, isUnknown) ? undefined : translated(expr);
}

/** Legacy code writes X(1) for X(*). */
function isOpenEnded({ shape, dimensions }: Variable): boolean {
  const { lower = int(1), upper } = dimensions.at(-1)!;
  return shape === "assumedSize" || (upper !== undefined && hasValue(extentOf(lower, upper), 1));
}

/** In the caller's terms. One is undefined if only the callee can tell. */
function declaredExtents(dummy: Variable, site: CallSite): (Expr | undefined)[] {
  return dummy.dimensions.map(({ lower = int(1), upper }, axis, { length }) =>
    upper && !(axis === length - 1 && isOpenEnded(dummy)) ? inCaller(extentOf(lower, upper), site) : undefined,
  );
}

/** The last subscripts that the procedure gives `dummy` are none of them greater than all of these, which hold on entry. */
function lastSubscriptLimits(
  dummy: Variable,
  procedure: Procedure,
  effects: Effects,
  callers: Procedure[],
): Expr[] | undefined {
  const isDummy = (expr: Expr): boolean => expr.kind === "variable" && expr.variable === dummy;
  if (callers.includes(procedure) || someExprIn(procedure.contains.flatMap(withSpecifications), isDummy))
    return undefined;
  const { defines } = effects.summary({ procedure })!;
  const limits = new Map<string, Expr>();
  /** Each of these is false if it meets a reference that it cannot limit. */
  const note = (subscript: Expr | undefined, ranges: Range[]): boolean => {
    const changes = (variable: Variable): boolean =>
      !ranges.some((range) => range.variable === variable) &&
      (!procedure.dummies.includes(variable) || defines.overlaps(variable));
    if (!subscript || subscript.rank > 0 || !isInvariantUnder(subscript, changes)) return false;
    // The index of a loop whose bounds may change stays in the limit, which then means nothing to the caller.
    const steady = ranges.filter(
      ({ first, last }) => isInvariantUnder(first, changes) && isInvariantUnder(last, changes),
    );
    const [, greatest] = extremesOf({ form: linear(subscript), ranges: steady });
    limits.set(linearKey(greatest), toExpr(greatest));
    return isInvariantUnder(toExpr(greatest), (variable) => defines.overlaps(variable));
  };
  const inCall = (site: CallSite, ranges: Range[]): boolean =>
    site.args.every((arg, position) => {
      const inner = (site.callee.procedure ?? site.callee.view)?.dummies[position];
      const isHandedOn =
        arg && rootOf(arg) === dummy && (isDummy(arg) || arg.rank === 0) && inner?.dimensions.length !== 0;
      if (!isHandedOn) return !arg || inExpr(arg, ranges);
      if (dummy.dimensions.length > 1 || inner?.dimensions.length !== 1 || !sameType(inner.type, dummy.type))
        return false;
      const start = arg.kind === "index" ? (arg.subscripts[0] as Expr) : (dummy.dimensions[0].lower ?? int(1));
      const shapes = shapesReached(inner, site, effects, [...callers, procedure]);
      return Boolean(shapes?.every(([extent]) => note(minus(plus(start, extent), int(1)), ranges)));
    });
  const inExpr = (expr: Expr, ranges: Range[]): boolean => {
    if (expr.kind === "call") return inCall(expr, ranges);
    if (expr.kind !== "index" || !isDummy(expr.base))
      return !isDummy(expr) && operands(expr).every((part) => inExpr(part, ranges));
    const last = expr.subscripts.at(-1)!;
    const ends = last.kind !== "triplet" ? [last] : last.stride ? [last.lower, last.upper] : [last.upper];
    return ends.every((end) => note(end, ranges)) && operands(expr).every((part, k) => k === 0 || inExpr(part, ranges));
  };
  const inStatement = (s: Statement, outer: Range[]): boolean => {
    const ranges = s.kind === "do" ? [...outer, s] : s.kind === "forall" ? [...outer, ...s.indices] : outer;
    return (
      (s.kind === "call" ? inCall(s, outer) : exprsOf(s).every((expr) => inExpr(expr, outer))) &&
      bodiesOf(s).every((body) => body.every((inner) => inStatement(inner, ranges)))
    );
  };
  return withSpecifications(procedure).every((s) => inStatement(s, [])) ? [...limits.values()] : undefined;
}

/** Each element of `dummy` that the call touches lies within one of these lists of extents, which are in the caller's terms. */
export function shapesReached(
  dummy: Variable,
  site: CallSite,
  effects: Effects,
  callers: Procedure[] = [],
): Expr[][] | undefined {
  const extents = declaredExtents(dummy, site);
  const procedure = definitionOf(site.callee);
  const { lower = int(1) } = dummy.dimensions.at(-1)!;
  const shapes =
    procedure && isOpenEnded(dummy)
      ? lastSubscriptLimits(dummy, procedure, effects, callers)?.map((limit) =>
          extents.with(-1, inCaller(extentOf(lower, limit), site)),
        )
      : [extents];
  return shapes?.every((shape): shape is Expr[] => !shape.includes(undefined)) ? shapes : undefined;
}

/** The subscripts of just that part of `actual` which `dummy` stands for. Undefined if that is not plain to see. */
export function partCovered(
  actual: Index | VariableRef,
  dummy: Variable,
  site: CallSite,
  effects: Effects,
): Subscript[] | undefined {
  const array = rootOf(actual)!;
  const subscripts =
    actual.kind === "index" ? actual.subscripts : array.dimensions.map((): Subscript => ({ kind: "triplet" }));
  const hasOwnLength = dummy.type.base === "character" && dummy.type.length !== undefined;
  if (hasOwnLength || !sameType(dummy.type, actual.type) || dummy.dimensions.length !== actual.rank) return undefined;
  if (actual.rank === 0 || dummy.shape === "assumedShape") return subscripts;
  const extents = declaredExtents(dummy, site);
  const covered = subscripts.map((subscript, axis): Subscript | undefined => {
    if (subscript.kind !== "triplet") return subscript;
    const extent = extents.shift();
    if (!extent || subscript.stride) return undefined;
    const [lower, end] = (["lower", "upper"] as const).map(
      (which) => subscript[which] ?? currentBound(array, axis, which, effects),
    );
    const upper = minus(plus(lower, extent), int(1));
    if (distance(linear(upper), linear(end)) === 0) return subscript;
    if (extents.length === 0) return { ...subscript, upper };
    return fixing("the size of a dummy array", () => liesAt(linear(upper), linear(end))) ? subscript : undefined;
  });
  return covered.every((subscript) => subscript !== undefined) ? covered : undefined;
}
