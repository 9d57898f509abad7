// Makes one long loop of short ones that walk through memory without a gap, so that vectors are set up once.
//
//   count j below n: count i below m: a[8 * i + s * j] = 0   =>   if s = 8 * m: m = m * n; n = 1; then the same nest
//
// Only trip counts change, as the nest starts, so the same elements are touched in the same order. It assumes that the
// counters appear in addresses alone, and checks that. Needs nothing; it finds more after `propagation` and `dead-steps`.
// Ensures nothing new.
import { polynomialOf, valueOf } from "../../flat/polynomial";
import { type Count, hold, isPlain, mapBodies, type Step, stepsIn, usesIn, valuesOf } from "../../flat/steps";
import { allOf, get, i32, integerOf, mul, op, sub, type Value } from "../../flat/values";
import { dependsOn, Invariance, onlyLoopIn } from "./invariance";

/** A loop that is known to be longer gains nothing. */
const LONGEST_COLLAPSED = 64;
/** The product of these cannot wrap. */
const MOST_INNER_TRIPS = 2 ** 10;
const MOST_OUTER_TRIPS = 2 ** 21;

/** The nest, outermost loop first. */
function loopsFrom(loop: Count): Count[] {
  const inner = onlyLoopIn(loop);
  return inner ? [loop, ...loopsFrom(inner)] : [loop];
}

function collapsed(loops: Count[]): Step[] | undefined {
  const [outer, inner] = [loops[0], loops.at(-1)!];
  const isAlike = (loop: Count): boolean => loop.parallel === true && loop.reorderable === inner.reorderable;
  if (loops.length < 2 || !loops.every(isAlike) || (integerOf(inner.end) ?? 0) > LONGEST_COLLAPSED) return undefined;
  const steps = stepsIn(inner.body);
  const counters = loops.map(({ counter }) => get(counter));
  const counts = (value: Value): boolean => dependsOn(value, counters);
  if (
    !steps.every((step) => isPlain(step) && !counts(step.kind === "store" ? step.value : (valuesOf(step)[0] ?? i32(0))))
  )
    return undefined;
  const invariance = new Invariance([outer]);
  const isSteady = (step: Step): boolean => step.kind !== "set" || (step.local.once && !!invariance.before(step.value));
  const ends = loops.map(({ end }) => invariance.before(end));
  if (!loops.slice(0, -1).every(({ body }) => body.every(isSteady)) || !ends.every((end) => end !== undefined))
    return undefined;
  const slopes: Value[][] = [];
  const bases = new Map<number, Value>();
  for (const { access } of usesIn(inner.body)) {
    const affine = invariance.affine(access.address, loops);
    if (!affine) return undefined;
    // The rows of a stencil do not reach from edge to edge.
    const gap = integerOf(valueOf(polynomialOf(sub(affine.base, bases.get(access.region) ?? affine.base))));
    if (gap && Math.abs(gap) <= 2 * access.bytes) return undefined;
    bases.set(access.region, affine.base);
    slopes.push(affine.slopes);
  }
  const before: Step[] = [];
  const trips = ends.map((end) => hold(before, end));
  const last = loops.length - 1;
  let isJoined = i32(1);
  for (let k = last - 1; k >= 0; k--) {
    const follows = new Set(slopes.map((own) => op("i32.eq", own[k], mul(own[last], trips[last]))));
    const fits = [op("i32.lt_u", trips[last], i32(MOST_INNER_TRIPS)), op("i32.lt_u", trips[k], i32(MOST_OUTER_TRIPS))];
    isJoined = hold(before, allOf([isJoined, ...follows, ...fits]));
    if (isJoined === i32(0) && k === last - 1) return undefined;
    trips[last] = hold(before, op("select", mul(trips[last], trips[k]), trips[last], isJoined));
    trips[k] = hold(before, op("select", i32(1), trips[k], isJoined));
  }
  const rebuilt = (k: number): Count => ({
    ...loops[k],
    end: trips[k],
    body: loops[k].body.map((step) => (step === loops[k + 1] ? rebuilt(k + 1) : step)),
  });
  return [...before, rebuilt(0)];
}

export function collapseNests(body: Step[]): Step[] {
  return body.flatMap(
    (step) => (step.kind === "count" && collapsed(loopsFrom(step))) || mapBodies(step, collapseNests),
  );
}
