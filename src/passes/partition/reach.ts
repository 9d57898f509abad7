// The indices of one axis that a reference may touch, over the iterations that a processor runs.
// Assumes: the ends of a reach are the same before the nest as in it (`isSafeEarly`). Otherwise it is the whole axis.
import { elemental, int, refer } from "../../ir/build";
import { presentValueOf, withFormula, writtenValueOf } from "../../ir/constants";
import type { Expr, Intrinsic } from "../../ir/expressions";
import type { Do } from "../../ir/statements";

import { extremesOf, presentDistance, stepOf } from "../../analysis/dependence";
import {
  combine,
  constant,
  factorOf,
  isAtLeast,
  type Linear,
  linear,
  linearKey,
  termsKey,
  toExpr,
  withPresentValues,
} from "../../analysis/linear";
import { formAt, type NestFacts } from "../../analysis/accesses";
import { tableExtremes } from "../../analysis/offset-tables";
import type { Home, Split } from "./plan";

/** The distances of a circular shift that differ by no more than this are fetched together. */
const WIDEST_RANGE = 8;

/** From `scale * index + low` to `scale * index + high`, or from `low` to `high` if no split loop is involved. */
export interface Span {
  split?: Split;
  scale: number;
  low: Linear;
  high: Linear;
  /** For CSHIFT: the indices wrap round within these bounds. */
  period?: { lower: Linear; upper: Linear };
  /** The ends are the extremes of a table of offsets. */
  fromTable?: boolean;
}

/** Undefined stands for the whole axis. */
export type Reach = Span | undefined;

export function isExact(span: Span): boolean {
  return linearKey(span.low) === linearKey(span.high);
}

function remainderIn(form: Linear): Intrinsic | undefined {
  const term = [...form.terms.values()].find(
    ({ expr }) => expr.kind === "intrinsic" && (expr.name === "modulo" || expr.name === "mod"),
  );
  return term?.factor === 1 ? (term.expr as Intrinsic) : undefined;
}

/** `lower + MODULO(position, extent)` as `lower + position`. */
export function unwrapped(subscript: Expr): Expr {
  const form = linear(subscript);
  const remainder = remainderIn(form)!;
  return toExpr(combine(combine(form, linear(remainder), -1), linear(remainder.args[0]!)));
}

export class ReachFinder {
  constructor(
    private readonly facts: NestFacts,
    private readonly splits: Split[],
    private readonly boundsShifts = false,
  ) {}

  of(access: Home, axis: number, mayWrap: boolean): Reach {
    const subscript = access.subscripts?.[axis];
    if (!subscript) return undefined;
    if (subscript.kind !== "triplet") {
      const form = formAt(access, axis);
      return form && (this.span(form, access.loops) ?? (mayWrap ? this.wrapped(form, access.loops) : undefined));
    }
    const { lower, upper } = subscript;
    return lower && upper && union([lower, upper].map((end) => this.span(linear(end), access.loops)));
  }

  /** `lower + MODULO(position, extent)`, or MOD of a position that is not negative. */
  private wrapped(form: Linear, loops: Do[]): Reach {
    const remainder = remainderIn(form);
    if (!remainder) return undefined;
    const [position, extent] = (remainder.args as Expr[]).map(linear);
    const lower = combine(form, linear(remainder), -1);
    if (!this.facts.isSafeEarly(toExpr(lower)) || !this.facts.isSafeEarly(toExpr(extent))) return undefined;
    const [least] = extremesOf({ form: position, ranges: loops });
    if (remainder.name === "mod" && !(isAtLeast(least, 0) || isAtLeast(combine(least, extent, -1), -1)))
      return undefined;
    const span = this.span(combine(lower, position), loops);
    if (!span?.split) return undefined;
    const width = Math.abs(presentDistance(span.high, span.low) ?? Infinity);
    if (!isExact(span) && !(this.boundsShifts && width <= WIDEST_RANGE)) return undefined;
    // A period that is not the loop's own length could be laid out many times over.
    const { first, last } = span.split.hull;
    const length = combine(linear(last), linear(first), -1);
    if (!remainder.wraps && (Math.abs(span.scale) !== 1 || Math.abs(presentDistance(length, extent) ?? Infinity) > 4))
      return undefined;
    // A negative divisor gives other remainders. One that is at least the length of a rising loop is not negative.
    const rises = (writtenValueOf(stepOf(span.split.loop)) ?? 0) > 0;
    if (!remainder.wraps && !(rises && isAtLeast(combine(extent, length, -1), 0)) && !isAtLeast(extent, 1))
      return undefined;
    return { ...span, period: { lower, upper: combine(combine(lower, extent), constant(-1)) } };
  }

  private span(form: Linear, loops: Do[]): Reach {
    // An index that is not split stands for its bounds.
    let [low, high] = extremesOf({
      form,
      ranges: loops.filter((loop) => !this.splits.some((split) => split.loop === loop)),
    });
    const split = this.splits.find(({ loop }) => loops.includes(loop) && factorOf(low, loop.variable) !== 0);
    const scale = split ? factorOf(low, split.loop.variable) : 0;
    if (split) [low, high] = [low, high].map((bound) => combine(bound, linear(refer(split.loop.variable)), -scale));
    if ([low, high].every((bound) => this.facts.isSafeEarly(toExpr(bound)))) return { split, scale, low, high };
    const isOneOffset = this.boundsShifts && split?.consecutive && isExact({ scale, low, high });
    const ends = isOneOffset ? tableExtremes(low, this.facts) : undefined;
    return ends && { split, scale, low: ends[0], high: ends[1], fromTable: true };
  }
}

function extreme(name: "min" | "max", forms: Linear[]): Linear {
  const best = new Map<string, Linear>();
  for (const form of forms) {
    const rival = best.get(termsKey(form));
    if (!rival || Math[name](rival.constant, form.constant) === form.constant) best.set(termsKey(form), form);
  }
  const [first, ...rest] = [...best.values()].map(toExpr);
  if (rest.length === 0) return linear(first ?? int(0));
  const formula = elemental(name, first, ...rest);
  const value = Math[name](...[first, ...rest].map((end) => presentValueOf(end) ?? NaN));
  return linear(Number.isNaN(value) ? formula : withFormula(int(value), formula));
}

/** The least reach that holds all of `reaches`. */
export function union(reaches: Reach[]): Reach {
  const [first] = reaches;
  if (!first || reaches.some((other) => !other || other.split !== first.split || other.scale !== first.scale))
    return undefined;
  const spans = reaches as Span[];
  return {
    ...first,
    low: extreme(
      "min",
      spans.map(({ low }) => low),
    ),
    high: extreme(
      "max",
      spans.map(({ high }) => high),
    ),
  };
}

/** Equal for reaches that are best fetched together. */
export function groupKey(reach: Reach, collapsed: boolean): string {
  if (!reach) return "*";
  const { split, scale, low, period } = reach;
  if (!split) return collapsed ? "*" : linearKey(low);
  const offset = split.consecutive ? termsKey(withPresentValues(low)) : linearKey(low);
  return [split.axis, scale, offset, period && [period.lower, period.upper].map(linearKey)].join();
}
