// Work on a part: a contiguous array in this processor's memory. Positions count elements, from 0.
import {
  type Box,
  copyRegion,
  ownedPositions,
  receiveRegion,
  sendRegion,
  storedPart,
  wholeOf,
} from "../distribution/copy";
import type { DistributedArray } from "../distribution/distributed-array";
import { temporary } from "../fortran/allocation";
import type { FortranArray, Triplet } from "../fortran/array";
import { valuesOf } from "../fortran/constructors";
import type { ElementType, NumberData } from "../fortran/elements";
import { copyRuns } from "../simd/heap-copy";
import { machine } from "../parallel/machine";
import { volume } from "./operands";

/** So many elements stay in the first-level cache. */
const PATTERN = 1024;

/** Just the part's elements. Bigints and records pass for numbers here, in code that treats them alike. */
export function dataOf<T>(part: FortranArray<T>): NumberData {
  const { numbers, start, type } = part;
  const end = start + part.size * type.slots;
  if (start === 0 && end === numbers.length) return numbers;
  return type.view ? numbers.subarray(start, end) : numbers.slice(start, end);
}

/** Values that `<` and `>` put in Fortran's order. */
export function keysOf<T>(part: FortranArray<T>): NumberData {
  return part.type.category === "character" ? (valuesOf(part) as unknown as NumberData) : dataOf(part);
}

/** `count` elements from a position on, as a vector. */
export function runOf<T>(part: FortranArray<T>, first: number, count: number): FortranArray<T> {
  return part.cellAt(part.start + first * part.type.slots).shaped(count);
}

/** Copies `count` elements that lie `toStep` and `fromStep` positions apart. */
export function copyRun<T>(
  type: ElementType<T>,
  to: NumberData,
  at: number,
  from: NumberData,
  start: number,
  count: number,
  toStep = 1,
  fromStep = 1,
): void {
  if (toStep === 1 && fromStep === 1) copyElementRuns(type, to, at, from, start, count, 1, 0, 0);
  else copyElementRuns(type, to, at, from, start, 1, count, toStep, fromStep);
}

/** `copyRuns` for elements of any type, counted in positions. */
export function copyElementRuns<T>(
  type: ElementType<T>,
  to: NumberData,
  at: number,
  from: NumberData,
  start: number,
  length: number,
  count: number,
  toStep: number,
  fromStep: number,
): void {
  const { slots } = type;
  if (type.view)
    return copyRuns(to, at * slots, from, start * slots, length * slots, count, toStep * slots, fromStep * slots);
  for (; count > 0; count--, at += toStep, start += fromStep)
    for (let k = 0; k < length; k++) type.store(to, at + k, type.load(from, start + k));
}

export function copyElement<T>(
  type: ElementType<T>,
  to: NumberData,
  at: number,
  from: NumberData,
  start: number,
): void {
  if (type.slots === 1 && type.view) to[at] = from[start];
  else copyElementRuns(type, to, at, from, start, 1, 1, 0, 0);
}

/** Between any two unmapped arrays of one shape. */
export function copyInto<T>(target: FortranArray<T>, source: FortranArray<T>): FortranArray<T> {
  const { type, size } = target;
  if (type.view && target.isContiguous && source.isContiguous)
    copyRuns(target.numbers, target.start, source.numbers, source.start, size * type.slots, 1, 0, 0);
  else copyRegion(wholeOf(target), wholeOf(source));
  return target;
}

export const copyOfPart = <T>(array: FortranArray<T>): FortranArray<T> =>
  copyInto(temporary(array.type, ...array.shape), array);

/** `box` of the array's own memory, if this processor owns all of it and it is contiguous. */
export function partInPlace<T>(array: DistributedArray<T>, box: Box): FortranArray<T> | undefined {
  if (!ownedPositions(array, box, machine.rank)?.every(({ count }, axis) => count === box[axis].count))
    return undefined;
  const stored = storedPart(array, box).box;
  if (stored.some(({ list }) => list)) return undefined;
  const part = array.local.section(
    ...stored.map(({ first, step, count }): Triplet => [first, first + step * (count - 1), step]),
  );
  return part.isContiguous ? part : undefined;
}

export const asPart = <T>(array: FortranArray<T>): FortranArray<T> => (array.isContiguous ? array : copyOfPart(array));

export function fill<T>(part: FortranArray<T>, value: T): FortranArray<T> {
  const { type, size } = part;
  const data = dataOf(part);
  if (size === 0) return part;
  type.store(data, 0, value);
  // V8's own `fill` takes shared memory an element at a time.
  const length = Math.min(size, PATTERN);
  const rest = size % length;
  copyRun(type, data, 1, data, 0, length - 1, 1, 0);
  copyElementRuns(type, data, length, data, 0, length, (size - rest) / length - 1, length, 0);
  copyRun(type, data, size - rest, data, 0, rest);
  return part;
}

export const sendPart = <T>(to: number, part: FortranArray<T>): void => sendRegion(to, wholeOf(part));

export function receivePart<T>(from: number, part: FortranArray<T>): FortranArray<T> {
  receiveRegion(from, wholeOf(part));
  return part;
}

/** The lines along one axis: element `k` of line `i + inner * j` is at position `i + inner * (k + length * j)`. */
export interface Lines {
  inner: number;
  length: number;
  outer: number;
}

/** With no axis, the whole array is one line. */
export function linesOf(extents: readonly number[], axis?: number): Lines {
  if (axis === undefined) return { inner: 1, length: volume(extents), outer: 1 };
  return { inner: volume(extents.slice(0, axis)), length: extents[axis], outer: volume(extents.slice(axis + 1)) };
}

/** The position of the first element of a line. */
export function lineStart({ inner, length }: Lines, line: number): number {
  return (line % inner) + Math.floor(line / inner) * inner * length;
}
