// Says what a nest reaches in the fewest words: as the home's section, as that with shadows, or axis by axis.
// Assumes nothing: a reach may always be widened on a collapsed axis, at the price of moving more.
import { boundOf } from "../../ir/bounds";
import { refer } from "../../ir/build";
import type { Expr } from "../../ir/expressions";
import type { AxisReach, OperandReach } from "../../ir/nests";
import type { Variable } from "../../ir/program";
import type { NestFacts } from "../../analysis/accesses";
import { distance, presentDistance } from "../../analysis/dependence";
import { combine, constant, type Linear, linear, linearKey, toExpr } from "../../analysis/linear";
import { distributedAxes, staticMapping } from "../../analysis/static-mapping";
import type { Plan } from "./plan";
import { isExact, type Reach, ReachFinder, type Span } from "./reach";

/** A range that leaves out no more than this at either end of a long axis, such as a boundary, counts as all of it. */
const SLACK = 2;
const LONG_AXIS = 64;

/** What the iterations reach of the home. On an axis that no loop drives, the first index decides who runs them. */
export function sectionOf({ home, splits }: Plan, facts: NestFacts): Reach[] {
  const driven = (axis: number): Reach => {
    const split = splits.find((candidate) => candidate.axis === axis);
    return split && { split, scale: split.scale, low: split.offset, high: split.offset };
  };
  if (!home) return splits.map(({ axis }) => driven(axis));
  const finder = new ReachFinder(facts, splits);
  return home.array.dimensions.map((_, axis) => {
    if (driven(axis) || !distributedAxes(home.array).includes(axis)) return driven(axis);
    const reach = finder.of(home, axis, false);
    return reach && !reach.split ? { ...reach, high: reach.low } : undefined;
  });
}

function areBounds(array: Variable, axis: number, lower: Linear, upper: Linear): boolean {
  const isBound = (end: Linear, which: "lower" | "upper"): boolean =>
    distance(end, linear(boundOf(refer(array), axis, which))) === 0;
  return isBound(lower, "lower") && isBound(upper, "upper");
}

/** Whether the reach wraps round at the ends of the array. */
export const wrapsAtEnds = (array: Variable, axis: number, reach: Reach): boolean =>
  reach?.period !== undefined && areBounds(array, axis, reach.period.lower, reach.period.upper);

export const isWhole = (array: Variable, axis: number, reach: Reach): boolean =>
  !reach || (!reach.split && areBounds(array, axis, reach.low, reach.high));

function axisReach(reach: Reach): AxisReach<Expr> {
  if (!reach) return undefined;
  const { split, scale, low, high, period } = reach;
  return {
    low: toExpr(low),
    high: isExact(reach) ? undefined : toExpr(high),
    along: split && { dim: split.axis + 1, scale },
    period: period && [period.lower, period.upper].map(toExpr),
  };
}

export function isSameReach(a: Reach, b: Reach): boolean {
  const key = ({ low, high, scale, split }: Span): string => [linearKey(low), linearKey(high), split && scale].join();
  return !a || !b ? a === b : a.split === b.split && !a.period && !b.period && key(a) === key(b);
}

function isNearlyWhole(array: Variable, axis: number, { low, high }: Span): boolean {
  const { lower, upper } = array.dimensions[axis];
  const isNear = (a: Linear, b: Linear): boolean => Math.abs(presentDistance(a, b) ?? Infinity) <= SLACK;
  const end = (which: "lower" | "upper"): Linear => linear(boundOf(refer(array), axis, which));
  return (
    (isNear(low, end("lower")) || isNear(low, lower ? linear(lower) : constant(1))) &&
    (isNear(high, end("upper")) || (upper !== undefined && isNear(high, linear(upper)))) &&
    (presentDistance(high, low) ?? Infinity) >= LONG_AXIS
  );
}

export class Notation {
  constructor(
    readonly section: Reach[],
    private readonly hasHome: boolean,
  ) {}

  axes(reaches: Reach[]): AxisReach<Expr>[] {
    const { section } = this;
    const isAlike = !this.hasHome || reaches.length === section.length;
    return isAlike && reaches.every((reach, axis) => isSameReach(reach, section[axis])) ? [] : reaches.map(axisReach);
  }

  of(array: Variable, reaches: Reach[]): OperandReach<Expr> {
    const axes = this.axes(reaches);
    return (axes.length > 0 && this.asShadows(array, reaches)) || { axes };
  }

  /** Whole on the collapsed axes: on all if nothing moves, and otherwise where that moves little more and saves words. */
  widened(array: Variable, reaches: Reach[], movesNothing: boolean): Reach[] {
    const { axes } = staticMapping(array);
    const mayWiden = (reach: Reach, axis: number): boolean =>
      reach !== undefined &&
      !reach.split &&
      axes[axis].format === "collapsed" &&
      (movesNothing || isNearlyWhole(array, axis, reach));
    const wide = reaches.map((reach, axis) => (mayWiden(reach, axis) ? undefined : reach));
    return movesNothing || this.axes(wide).length === 0 || this.asShadows(array, wide) ? wide : reaches;
  }

  private asShadows(array: Variable, reaches: Reach[]): OperandReach<Expr> | undefined {
    const { section } = this;
    const wraps = reaches.some((reach) => reach?.period);
    const shadows: Expr[][] = [];
    const fits = (reach: Reach, axis: number): boolean => {
      const home = section[axis];
      if (!home?.split) return isSameReach(reach, home);
      if (reach?.split !== home.split || reach.scale !== home.scale) return false;
      const ends = [reach.low, reach.high];
      shadows.push(ends.map((end) => toExpr(combine(end, home.low, -1))));
      if (ends.every((end) => distance(end, home.low) === 0)) return !reach.period;
      const areKnown = ends.every((end) => presentDistance(end, home.low) !== undefined);
      return home.split.consecutive && areKnown && (!wraps || wrapsAtEnds(array, axis, reach));
    };
    return this.hasHome && reaches.length === section.length && reaches.every(fits) ? { shadows, wraps } : undefined;
  }
}
