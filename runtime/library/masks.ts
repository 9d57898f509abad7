// Loops over a mask within one processor. Their routines have no branch, since a mask is often as good as random.
import { temporary } from "../fortran/allocation";
import type { FortranArray } from "../fortran/array";
import type { ElementType, NumberData } from "../fortran/elements";
import {
  advance,
  choose,
  type Code,
  constant,
  doWhile,
  get,
  I32,
  minus,
  plus,
  repeat,
  set,
  simd,
  SLOTS,
  suitsRoutine,
  times,
  variants,
  VECTOR_BYTES,
  vectorOf,
} from "../simd/assembler";
import { type Cell, cellOfMask, cellOfSize, isTrue, LANES } from "../simd/cells";
import { copyElement, dataOf } from "./parts";

const next = (address: number, { bytes }: Cell): Code => advance(address, constant(bytes));

/** By the size of a lane: the instructions that compare lanes, and that gather a bit from each. */
const LANE_TESTS: Record<number, number[]> = { 1: [0x23, 0x64], 2: [0x2d, 0x84], 4: [0x37, 0xa4], 8: [0xd6, 0xc4] };
const COUNT_BITS = 0x69;

/** Each group is two vectors. */
const counter = variants<[Cell], (mask: number, groups: number) => number>(({ bytes }) => {
  const [mask, groups, total] = SLOTS;
  const [isEqual, signBits] = LANE_TESTS[bytes].map(simd);
  const zeros = vectorOf(new Uint8Array(VECTOR_BYTES));
  const falsesAt = (offset: number): Code => [
    ...LANES[VECTOR_BYTES].load(get(mask), offset),
    ...zeros,
    ...isEqual,
    ...signBits,
    COUNT_BITS,
  ];
  const steps = [advance(total, plus(falsesAt(0), falsesAt(VECTOR_BYTES))), advance(mask, constant(2 * VECTOR_BYTES))];
  return {
    name: "countFalse",
    parameters: 2,
    locals: [I32],
    hasResult: true,
    body: [repeat(groups, steps), get(total)],
  };
});

export function countTrue(mask: NumberData): number {
  const { length } = mask;
  const group = (2 * VECTOR_BYTES) / mask.BYTES_PER_ELEMENT;
  const done = length >= group && suitsRoutine(length, mask) ? length - (length % group) : 0;
  let count = done > 0 ? done - (counter(cellOfMask(mask)!)(mask.byteOffset, done / group) >>> 0) : 0;
  for (let k = done; k < length; k++) if (mask[k]) count++;
  return count;
}

/** `whole` conforms to the mask. */
type Mover = (whole: number, other: number, mask: number, count: number) => void;

/** It ends at the last of the `count` true elements, so that it never goes past the end of `packed`. */
const packer = variants<[Cell, Cell, expands: boolean], Mover>((cell, logical, expands) => {
  const [whole, packed, mask, count, isChosen] = SLOTS;
  const steps = [
    set(isChosen, isTrue(logical, get(mask))),
    expands
      ? cell.store(get(whole), cell.load(choose(get(isChosen), get(packed), get(whole))))
      : cell.store(get(packed), cell.load(get(whole))),
    advance(packed, times(get(isChosen), constant(cell.bytes))),
    set(count, minus(get(count), get(isChosen))),
    next(whole, cell),
    next(mask, logical),
  ];
  return { name: expands ? "expand" : "compress", parameters: 4, locals: [I32], body: [doWhile(steps, get(count))] };
});

/** `packed` has an element for each true one of the mask. */
function move<T>(whole: FortranArray<T>, packed: FortranArray<T>, mask: NumberData, expands: boolean): void {
  const { type, size } = packed;
  const [all, some, cell] = [dataOf(whole), dataOf(packed), cellOfSize(type.bytes)];
  if (size > 0 && cell && suitsRoutine(mask.length, all, some, mask))
    return packer(cell, cellOfMask(mask)!, expands)(all.byteOffset, some.byteOffset, mask.byteOffset, size);
  const isPlain = type.slots === 1 && type.view !== undefined;
  for (let k = 0, done = 0; done < size; k++) {
    if (!mask[k]) continue;
    if (isPlain && expands) all[k] = some[done++];
    else if (isPlain) some[done++] = all[k];
    else if (expands) copyElement(type, all, k, some, done++);
    else copyElement(type, some, done++, all, k);
  }
}

export const compress = <T>(kept: FortranArray<T>, values: FortranArray<T>, mask: NumberData): void =>
  move(values, kept, mask, false);

export const expand = <T>(results: FortranArray<T>, values: FortranArray<T>, mask: NumberData): void =>
  move(results, values, mask, true);

const replacer = variants<[Cell, Cell], Mover>((cell, logical) => {
  const [whole, other, mask, count] = SLOTS;
  const source = choose(isTrue(logical, get(mask)), get(whole), get(other));
  const steps = [cell.store(get(whole), cell.load(source)), next(whole, cell), next(mask, logical)];
  return { name: "replaceUnchosen", parameters: 4, locals: [], body: [repeat(count, steps)] };
});

/** Puts the one element of `other` wherever the mask is false. */
export function replaceUnchosen<T>(type: ElementType<T>, data: NumberData, other: NumberData, mask: NumberData): void {
  const [{ length }, cell] = [mask, cellOfSize(type.bytes)];
  if (cell && suitsRoutine(length, data, other, mask))
    return replacer(cell, cellOfMask(mask)!)(data.byteOffset, other.byteOffset, mask.byteOffset, length);
  for (let at = 0; at < length; at++) if (!mask[at]) copyElement(type, data, at, other, 0);
}

const EXTEND_TO_LONG = 0xad;

const converter = variants<[Cell, Cell], (ones: number, mask: number, count: number) => void>((cell, logical) => {
  const [ones, mask, count] = SLOTS;
  const value = [...isTrue(logical, get(mask)), ...(cell.local === I32 ? [] : [EXTEND_TO_LONG])];
  const steps = [cell.store(get(ones), value), next(ones, cell), next(mask, logical)];
  return { name: "onesOf", parameters: 3, locals: [], body: [repeat(count, steps)] };
});

/** 1 for each true element and 0 for the others, as integers of the given type. */
export function onesOf<T>(mask: FortranArray<unknown>, type: ElementType<T>): FortranArray<T> {
  const ones = temporary(type, ...mask.shape);
  const [from, to, { size }] = [dataOf(mask), dataOf(ones), ones];
  const [zero, one] = (type.kind === 8 ? [0n, 1n] : [0, 1]) as number[];
  if (suitsRoutine(size, from, to))
    converter(cellOfSize(type.bytes)!, cellOfMask(from)!)(to.byteOffset, from.byteOffset, size);
  else for (let k = 0; k < size; k++) to[k] = from[k] ? one : zero;
  return ones;
}
