// Rectangular sets of array elements with symbolic bounds, and what can be proved about one lying within others.
import { constantOf, refer } from "../ir/build";
import type { Expr } from "../ir/expressions";
import { distance, extremesOf, type Range, stepOf } from "./dependence";
import { combine, constant, factorOf, isAtLeast, type Linear, minus } from "./linear";

/** The least and greatest subscript on each axis. A scalar has no axes. */
export type Box = [Linear, Linear][];

/** What a comparison may rely on. */
export interface Surroundings {
  /** The loops that are running, outermost first. */
  ranges: readonly Range[];
  /** No element lies outside these. */
  bounds?: Box;
}

const shifted = (form: Linear, by: number): Linear => combine(form, constant(by));

export function isAtMost(a: Linear, b: Linear, ranges: readonly Range[] = []): boolean {
  const gap = combine(b, a, -1);
  return isAtLeast(gap, 0) || (ranges.length > 0 && isAtLeast(extremesOf({ form: gap, ranges })[0], 0));
}

/** By axis: whether `box` goes as low as `wanted`, and as high. */
function endsReached(box: Box, wanted: Box, { ranges, bounds }: Surroundings): [boolean, boolean][] {
  const goals = bounds ? [wanted, bounds] : [wanted];
  return box.map(([low, high], axis) => [
    goals.some((goal) => isAtMost(low, goal[axis][0], ranges)),
    goals.some((goal) => isAtMost(goal[axis][1], high, ranges)),
  ]);
}

/** Whether every element of `wanted` is in one of the boxes. */
export function covers(boxes: Box[], wanted: Box, surroundings: Surroundings): boolean {
  const reached = boxes.map((box) => endsReached(box, wanted, surroundings).flat());
  if (reached.some((ends) => !ends.includes(false))) return true;
  // A box that falls short at just one end leaves a box to be covered by the others.
  for (const [k, box] of boxes.entries()) {
    const short = reached[k].indexOf(false);
    if (short !== reached[k].lastIndexOf(false)) continue;
    const axis = short >> 1;
    const [low, high] = wanted[axis];
    const rest: Box[number] = short % 2 ? [shifted(box[axis][1], 1), high] : [low, shifted(box[axis][0], -1)];
    const gainsNothing = (distance(short % 2 ? low : rest[1], short % 2 ? rest[0] : high) ?? -1) >= 0;
    if (!gainsNothing) return covers(boxes.toSpliced(k, 1), wanted.with(axis, rest), surroundings);
  }
  return false;
}

/** Boxes that lie within both sets. */
export function intersection(a: Box[], b: Box[], surroundings: Surroundings): Box[] {
  const within = (own: Box[], other: Box[]): Box[] =>
    own.filter((box) => other.includes(box) || covers(other, box, surroundings));
  return [...new Set([...within(a, b), ...within(b, a)])];
}

export const termsIn = (box: Box): Expr[] =>
  box.flat().flatMap(({ terms }) => [...terms.values()].map(({ expr }) => expr));

/** The iterations of a loop that come before the present one. */
export const earlierIn = (range: Range): Range => ({ ...range, last: minus(refer(range.variable), stepOf(range)) });

/**
 * The union of `box` over the range, if it moves along one axis and leaves no hole. The index must stand in no term of
 * the box but by itself.
 */
export function swept(box: Box, range: Range): Box | undefined {
  const moving = box.flatMap((ends, axis) => (ends.some((end) => factorOf(end, range.variable) !== 0) ? axis : []));
  if (moving.length !== 1) return undefined;
  const [low, high] = box[moving[0]];
  if (distance(low, high) !== 0 || Math.abs(factorOf(low, range.variable) * (constantOf(stepOf(range)) ?? 0)) !== 1)
    return undefined;
  return box.with(moving[0], extremesOf({ form: low, ranges: [range] }));
}
