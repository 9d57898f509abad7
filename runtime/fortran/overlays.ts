// Values that are laid over the bytes of others.
import { type Bounds, FortranArray } from "./array";
import type { ElementType } from "./elements";
import type { Block } from "./memory";

/** A byte of memory. */
export interface Place {
  block: Block;
  offset: number;
}

/** Where each record lies that is a view of memory, and not an object with values of its own. */
export const overlaidRecords = new WeakMap<object, Place & { type: ElementType<unknown> }>();

/** Components lie in buffers that belong to no block. */
const bufferBlocks = new WeakMap<ArrayBufferLike, Block>();

function blockRound(buffer: ArrayBufferLike): Block {
  if (!bufferBlocks.has(buffer))
    bufferBlocks.set(buffer, { buffer, address: 0, bytes: buffer.byteLength, inHeap: false, freed: false });
  return bufferBlocks.get(buffer)!;
}

/** For an array of an intrinsic type. */
export function placeOfFirst<T>({ numbers, start, block = blockRound(numbers.buffer) }: FortranArray<T>): Place {
  return { block, offset: numbers.byteOffset + start * numbers.BYTES_PER_ELEMENT - block.address };
}

/** A member of a UNION, `offset` bytes into the words that hold all its MAPs. With no bounds it serves as a Ref. */
export function unionMember<T, Word>(
  type: ElementType<T>,
  words: FortranArray<Word>,
  offset: number,
  ...bounds: Bounds[]
): FortranArray<T> {
  const first = placeOfFirst(words);
  return FortranArray.over(type, first.block, first.offset + offset, bounds);
}
