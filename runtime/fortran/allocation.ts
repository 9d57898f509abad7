// Makes arrays. The functions differ in who frees them.
import { type Bounds, extents, FortranArray } from "./array";
import type { ElementType } from "./elements";
import { allocateBlock, type Block } from "./memory";
import { defer } from "./scope";

function create<T>(type: ElementType<T>, bounds: readonly Bounds[], obtain: (bytes: number) => Block): FortranArray<T> {
  const size = extents(bounds).reduce((product, extent) => product * extent, 1);
  if (type.view) return FortranArray.over(type, obtain(size * type.bytes), 0, bounds);
  const records = Array.from({ length: size }, () => type.create());
  return FortranArray.contiguous(type, undefined, records, 0, bounds);
}

function scoped(bytes: number, zeroed: boolean): Block {
  const block = allocateBlock(bytes, zeroed);
  defer(block);
  return block;
}

/** Lives until its block is freed. Zeroed, so that replicated arrays start alike on all processors. */
export function newArray<T>(type: ElementType<T>, ...bounds: Bounds[]): FortranArray<T> {
  return create(type, bounds, (bytes) => allocateBlock(bytes, true));
}

/** As `newArray`, for one that is set before it is read. */
export function unsetArray<T>(type: ElementType<T>, ...bounds: Bounds[]): FortranArray<T> {
  return create(type, bounds, (bytes) => allocateBlock(bytes, false));
}

/** Zeroed; lives until the scope ends. */
export function automatic<T>(type: ElementType<T>, ...bounds: Bounds[]): FortranArray<T> {
  return create(type, bounds, (bytes) => scoped(bytes, true));
}

/** Undefined at first; lives until the scope ends. */
export function temporary<T>(type: ElementType<T>, ...bounds: Bounds[]): FortranArray<T> {
  return create(type, bounds, (bytes) => scoped(bytes, false));
}

/** Zeroes the numbers of a whole array from the position `from` up to `to`. */
export function clearElements({ type, numbers, start }: FortranArray<unknown>, from: number, to: number): void {
  numbers.fill((type.view === BigInt64Array ? 0n : 0) as number, start + from * type.slots, start + to * type.slots);
}
