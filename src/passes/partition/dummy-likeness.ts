// Whether an actual argument is mapped as its dummy already, for the remarks. As in `likeness.ts`, no result may rest on it.
import { int, refer } from "../../ir/build";
import { presentValueOf } from "../../ir/constants";
import type { Expr, Triplet } from "../../ir/expressions";
import type { Variable } from "../../ir/program";
import { mapOperands } from "../../ir/walk";
import { isShapeInquiry, linear, minus, plus, toExpr, tripCount } from "../../analysis/linear";
import { distributedAxes, rootPosition, staticMapping } from "../../analysis/static-mapping";
import { all, areEqual, declaredBound, haveSameFormats, type Verdict } from "./likeness";

interface Call {
  dummies: Variable[];
  args: (Expr | undefined)[];
}

/** One axis of a whole array or a section. */
interface Run {
  /** Of the array. */
  axis: number;
  first: Expr;
  step: Expr;
  extent: Expr;
}

/** Where a run lies on a distributed axis of the ultimate align target. */
interface Spread {
  /** Among the axes of the section. */
  dim: number;
  /** How many positions come before its first element. */
  start: Expr;
  stride: number;
  extent: Expr;
  rootExtent: Expr;
}

const WHOLE: Triplet = { kind: "triplet" };

function runsOf(part: Expr | undefined): { array: Variable; runs: Run[] } | undefined {
  const whole = part?.kind === "index" ? part.base : part;
  if (whole?.kind !== "variable") return undefined;
  const array = whole.variable;
  const subscripts = part!.kind === "index" ? part!.subscripts : array.dimensions.map(() => WHOLE);
  const runs = subscripts.flatMap((subscript, axis) => {
    if (subscript.kind !== "triplet") return [];
    const [first, last] = (["lower", "upper"] as const).map((end) => subscript[end] ?? declaredBound(array, axis, end));
    const step = subscript.stride ?? int(1);
    return { axis, first, step, extent: tripCount(first, last, step) };
  });
  return runs.length === part!.rank ? { array, runs } : undefined;
}

/** By distributed axis of the target. Undefined unless the runs follow them all, in order. */
function spreadOf(array: Variable, runs: Run[]): Spread[] | undefined {
  const { root, axes } = staticMapping(array);
  const own = distributedAxes(array);
  const rootAxes = root ? distributedAxes(root) : [];
  if (!root || own.map((axis) => axes[axis].position!.rootAxis).join() !== rootAxes.join()) return undefined;
  const spreads = own.map((axis, k) => {
    const dim = runs.findIndex((run) => run.axis === axis);
    const step = presentValueOf(runs[dim]?.step);
    if (step === undefined) return undefined;
    const position = axes[axis].position!;
    const [lower, upper] = (["lower", "upper"] as const).map((end) => declaredBound(root, rootAxes[k], end));
    const start = minus(toExpr(rootPosition(position, linear(runs[dim].first))), lower);
    const rootExtent = tripCount(lower, upper, int(1));
    return { dim, start, stride: step * position.stride, extent: runs[dim].extent, rootExtent };
  });
  return spreads.every((spread) => spread !== undefined) ? spreads : undefined;
}

/** An expression of the callee's declarations, in the caller's terms. */
function asPassed(expr: Expr, call: Call): Expr {
  const actualOf = (dummy: Expr | undefined): Expr | undefined =>
    dummy?.kind === "variable" ? call.args[call.dummies.indexOf(dummy.variable)] : undefined;
  if (expr.kind === "variable") return (expr.rank === 0 && actualOf(expr)) || expr;
  if (expr.kind !== "intrinsic" || !isShapeInquiry(expr)) return mapOperands(expr, (own) => asPassed(own, call));
  const [dummy, dim] = expr.args;
  const axis = dim ? presentValueOf(dim)! - 1 : dummy!.rank === 1 ? 0 : NaN;
  const extent = runsOf(actualOf(dummy))?.runs[axis]?.extent;
  if (!extent || dummy?.kind !== "variable" || dummy.variable.shape !== "assumedShape") return expr;
  const lower = asPassed(dummy.variable.dimensions[axis].lower ?? int(1), call);
  return expr.name === "size" ? extent : expr.name === "ubound" ? plus(lower, minus(extent, int(1))) : expr;
}

export function isMappedAsDummy(actual: Expr, dummy: Variable, call: Call): Verdict {
  const { placement } = dummy.mapping!;
  if (placement.kind === "distribute" && placement.formats === "transcriptive" && actual.kind === "variable")
    return true;
  const sides = [actual, refer(dummy)];
  const parts = sides.map(runsOf);
  if (parts.every((part) => part && staticMapping(part.array).root && distributedAxes(part.array).length === 0))
    return true;
  const [mine, theirs] = parts.map((part) => part && spreadOf(part.array, part.runs));
  if (!mine || !theirs || actual.rank !== dummy.dimensions.length) return undefined;
  if (mine.map(({ dim }) => dim).join() !== theirs.map(({ dim }) => dim).join()) return false;
  const places = mine.flatMap((given, k): Verdict[] => {
    const wanted = theirs[k];
    const [start, extent, rootExtent] = [wanted.start, wanted.extent, wanted.rootExtent].map((own) =>
      asPassed(own, call),
    );
    // A dummy whose extent only the run can tell is taken to be as large as its actual.
    const isAsLarge = areEqual(extent, given.extent) === undefined && areEqual(extent, rootExtent);
    const length = isAsLarge ? given.extent : rootExtent;
    return [given.stride === wanted.stride, areEqual(given.start, start), areEqual(given.rootExtent, length)];
  });
  const [a, b] = parts.map((part) => staticMapping(part!.array).root!);
  return all([haveSameFormats(a, b), ...places]);
}
