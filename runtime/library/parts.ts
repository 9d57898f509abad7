// Work on a part: a contiguous array in this processor's memory. Positions count elements, from 0.
import { copyRegion, receiveRegion, sendRegion, wholeOf } from "../distribution/copy";
import { temporary } from "../fortran/allocation";
import type { FortranArray } from "../fortran/array";
import { valuesOf } from "../fortran/constructors";
import type { ElementType, NumberData } from "../fortran/elements";
import { copyNumbers } from "../kernels/heap-copy";
import { volume } from "./operands";

/** Shorter runs are copied faster by a loop than by a call. */
const LONG_RUN = 32;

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
  const { slots } = type;
  if (!type.view) {
    for (let k = 0; k < count; k++) type.store(to, at + k * toStep, type.load(from, start + k * fromStep));
  } else if (count * slots >= LONG_RUN && toStep === 1 && fromStep === 1) {
    copyNumbers(to, at * slots, from, start * slots, count * slots);
  } else {
    for (let k = 0; k < count; k++, at += toStep, start += fromStep) {
      for (let slot = 0; slot < slots; slot++) to[at * slots + slot] = from[start * slots + slot];
    }
  }
}

/** Copies `copies` runs of `count` elements, which start `toStep` and `fromStep` positions apart. */
export function copyRuns<T>(
  type: ElementType<T>,
  to: NumberData,
  at: number,
  from: NumberData,
  start: number,
  count: number,
  copies: number,
  toStep: number,
  fromStep: number,
): void {
  const { slots } = type;
  if (!type.view || count * slots >= LONG_RUN) {
    for (let k = 0; k < copies; k++) copyRun(type, to, at + k * toStep, from, start + k * fromStep, count);
    return;
  }
  for (let k = 0; k < copies; k++, at += toStep, start += fromStep) {
    for (let target = at * slots, source = start * slots, end = target + count * slots; target < end;)
      to[target++] = from[source++];
  }
}

export function copyElement<T>(
  type: ElementType<T>,
  to: NumberData,
  at: number,
  from: NumberData,
  start: number,
): void {
  if (type.slots === 1 && type.view) to[at] = from[start];
  else copyRun(type, to, at, from, start, 1);
}

/** Between any two unmapped arrays of one shape. */
export function copyInto<T>(target: FortranArray<T>, source: FortranArray<T>): FortranArray<T> {
  const { type, size } = target;
  if (target.isContiguous && source.isContiguous) copyRun(type, dataOf(target), 0, dataOf(source), 0, size);
  else copyRegion(wholeOf(target), wholeOf(source));
  return target;
}

export const copyOfPart = <T>(array: FortranArray<T>): FortranArray<T> =>
  copyInto(temporary(array.type, ...array.shape), array);

export const asPart = <T>(array: FortranArray<T>): FortranArray<T> => (array.isContiguous ? array : copyOfPart(array));

export function fill<T>(part: FortranArray<T>, value: T): FortranArray<T> {
  const { type, size } = part;
  const data = dataOf(part);
  if (size === 0) return part;
  type.store(data, 0, value);
  if (type.slots === 1 && type.view) data.fill(data[0]);
  else for (let done = 1; done < size; done *= 2) copyRun(type, data, done, data, 0, Math.min(done, size - done));
  return part;
}

/** 1 for each true element and 0 for the others, as integers of the given type. */
export function onesOf<T>(mask: FortranArray<unknown>, type: ElementType<T>): FortranArray<T> {
  const ones = temporary(type, ...mask.shape);
  const [from, to] = [dataOf(mask), dataOf(ones)];
  const [zero, one] = (type.kind === 8 ? [0n, 1n] : [0, 1]) as number[];
  for (let k = 0; k < from.length; k++) to[k] = from[k] ? one : zero;
  return ones;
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
