// The bytes that each iteration of a loop may touch, as formulas that the twin evaluates before the loop. Bounds, strides
// and aliases are often known only then. The formulas are in doubles, which hold any address without wrapping.
import { polynomialOf } from "../../flat/polynomial";
import { type Count, hold, type Step, type Use } from "../../flat/steps";
import { allOf, constant, i32, integerOf, mayOverlap, mul, op, type Region, sub, type Value } from "../../flat/values";
import type { Affine, Invariance } from "./invariance";

/** Accesses share a track if they lie within so many iterations of each other, or else within so many bytes. */
const NEAR_ITERATIONS = 4;
const NEAR_BYTES = 4096;

export const real = (value: number): Value => constant("f64", value);
export const plus = (a: Value, b: Value): Value => (b === real(0) ? a : op("f64.add", a, b));
export const minus = (a: Value, b: Value): Value => op("f64.sub", a, b);
export const times = (a: Value, b: Value): Value => op("f64.mul", a, b);
export const least = (a: Value, b: Value): Value => op("f64.pmin", a, b);
export const most = (a: Value, b: Value): Value => op("f64.pmax", a, b);
export const unsigned = (value: Value): Value =>
  value.kind === "constant" ? real(Number(value.value) >>> 0) : op("f64.convert_i32_u", value);
export const signed = (value: Value): Value =>
  value.kind === "constant" ? real(Number(value.value)) : op("f64.convert_i32_s", value);

/** Accesses that move together, such as those of a stencil to one array. */
export interface Track extends Affine {
  region: Region;
  written: boolean;
  uses: Use[];
  /** The trip counts of the inner loops. */
  ends: Value[];
  /** How far the accesses lie from `base`: for each term, its least and greatest coefficient. */
  spreads: Map<Value, [number, number]>;
  footprint?: Footprint;
}

export const mayConflict = (a: Pick<Track, "region" | "written">, b: typeof a): boolean =>
  (a.written || b.written) && mayOverlap(a.region, b.region);

const areSame = (a: Value[], b: Value[]): boolean => a.length === b.length && a.every((value, k) => value === b[k]);

function joins(track: Track, use: Use, base: Value): boolean {
  const terms = polynomialOf(sub(base, track.base)).map(
    ({ coefficient, factors }) => [factors.reduce(mul, i32(1)), coefficient] as const,
  );
  const reach = Math.max(NEAR_BYTES, NEAR_ITERATIONS * Math.abs(integerOf(track.slopes[0]) ?? 0));
  const isNear = ([term, coefficient]: readonly [Value, number]): boolean =>
    term === i32(1)
      ? Math.abs(coefficient) <= reach
      : Math.abs(coefficient) <= NEAR_ITERATIONS && track.slopes.includes(term);
  if (!terms.every(isNear)) return false;
  for (const [term, coefficient] of terms) {
    const [low, high] = track.spreads.get(term) ?? [0, 0];
    track.spreads.set(term, [Math.min(low, coefficient), Math.max(high, coefficient)]);
  }
  track.written ||= use.written;
  track.uses.push(use);
  return true;
}

/** Of uses within one loop. Undefined if an address does not move evenly, or an inner loop's length varies. */
export function tracksOf(uses: Use[], invariance: Invariance): Track[] | undefined {
  const tracks: Track[] = [];
  for (const use of uses) {
    const { access, written, loops } = use;
    const affine = invariance.affine(access.address, loops);
    const ends = loops.slice(1).map(({ end }) => invariance.before(end));
    if (!affine || !ends.every((end) => end !== undefined)) return undefined;
    const movesWith = (track: Track): boolean =>
      track.region === access.region && areSame(track.slopes, affine.slopes) && areSame(track.ends, ends);
    if (!tracks.some((track) => movesWith(track) && joins(track, use, affine.base)))
      tracks.push({ ...affine, region: access.region, written, uses: [use], ends, spreads: new Map() });
  }
  return tracks;
}

/** From `low` to just below `high`. */
export interface Span {
  low: Value;
  high: Value;
}

/** Iteration `k` stays within the span, moved by `k * stride`. That holds only if `liesInMemory`. */
export interface Footprint extends Span {
  stride: Value;
  /** How far the last iteration lies from the first. */
  travel: Value;
  whole: Span;
}

const lastCount = (end: Value): Value =>
  end.kind === "constant"
    ? real(Math.max((Number(end.value) >>> 0) - 1, 0))
    : most(minus(unsigned(end), real(1)), real(0));

/** Adds the evaluation to `steps`, the first time that it is asked for. */
export function footprintOf(track: Track, loop: Count, steps: Step[]): Footprint {
  return (track.footprint ??= measured(track, loop, steps));
}

function measured(track: Track, { end }: Count, steps: Step[]): Footprint {
  const widened = ({ low, high }: Span, reach: Value, slope: Value): Span => {
    const known = integerOf(slope);
    if (known === 0) return { low, high };
    if (known !== undefined) return known < 0 ? { low: plus(low, reach), high } : { low, high: plus(high, reach) };
    const held = hold(steps, reach);
    return { low: plus(low, least(held, real(0))), high: plus(high, most(held, real(0))) };
  };
  const held = ({ low, high }: Span): Span => ({ low: hold(steps, low), high: hold(steps, high) });
  const base = hold(steps, unsigned(track.base));
  const bytes = track.uses.reduce((widest, { access }) => Math.max(widest, access.bytes), 0);
  const [below, above] = track.spreads.get(i32(1)) ?? [0, 0];
  let span = { low: plus(base, real(below)), high: plus(base, real(above + bytes)) };
  for (const [term, coefficients] of track.spreads)
    for (const coefficient of term === i32(1) ? [] : coefficients)
      if (coefficient !== 0) span = widened(span, times(signed(term), real(coefficient)), term);
  const [slope, ...inner] = track.slopes;
  inner.forEach((step, k) => (span = widened(span, times(signed(step), lastCount(track.ends[k])), step)));
  const [first, stride] = [held(span), hold(steps, signed(slope))];
  const travel = hold(steps, times(stride, lastCount(end)));
  return { ...first, stride, travel, whole: held(widened(first, travel, slope)) };
}

/** An access under a condition may have addresses, in the iterations that skip it, that wrap round. */
export const liesInMemory = ({ whole }: Footprint): Value =>
  allOf([op("f64.ge", whole.low, real(0)), op("f64.le", whole.high, real(2 ** 32))]);

export const areDisjoint = (a: Span, b: Span): Value =>
  op("i32.either", op("f64.le", a.high, b.low), op("f64.le", b.high, a.low));
