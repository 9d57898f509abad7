// TRANSFER, in two steps: from the source to its bytes, and from those to the result.
import { temporary } from "../allocation";
import type { FortranArray } from "../array";
import { loadBytes, storeBytes } from "../bytes";
import { CHARACTER, type ElementType } from "../elements";
import { Fault } from "../fault";
import { loadBits } from "../bits";

export function scalarBytes<T>(type: ElementType<T>, value: T): Uint8Array {
  const bytes = new Uint8Array(type.bytes);
  storeBytes(type, value, bytes);
  return bytes;
}

export const stringBytes = (text: string): Uint8Array => scalarBytes(CHARACTER(text.length), text);

/** The memory of the element at `at`. Copying that keeps the bits of a NaN or a LOGICAL, as loading it would not. */
function memoryAt<T>({ data, type }: FortranArray<T>, at: number, count: number): Uint8Array {
  const view = data as ArrayBufferView;
  return new Uint8Array(view.buffer, view.byteOffset + at * type.view!.BYTES_PER_ELEMENT, count * type.bytes);
}

export function arrayBytes<T>(array: FortranArray<T>): Uint8Array {
  const { type, size } = array;
  if (type.view && size > 0 && array.isContiguous) return memoryAt(array, array.start, size);
  const bytes = new Uint8Array(size * type.bytes);
  let next = 0;
  array.forEachOffset((at) => {
    if (type.view) bytes.set(memoryAt(array, at, 1), next);
    else storeBytes(type, type.load(array.data, at), bytes, next);
    next += type.bytes;
  });
  return bytes;
}

export function transfer<T>(source: Uint8Array, mold: ElementType<T>): T {
  const value = loadBytes(mold, source);
  if (mold.category !== "logical" && !Number.isNaN(value)) return value;
  const own = new Uint8Array(mold.bytes);
  own.set(source.subarray(0, mold.bytes));
  return loadBits(mold, new mold.view!(own.buffer, 0, 1), 0);
}

/** Without `size`, the result is just long enough to hold the source. */
export function transferToArray<T>(source: Uint8Array, mold: ElementType<T>, size?: number): FortranArray<T> {
  if (size === undefined && mold.bytes === 0 && source.length > 0)
    throw new Fault("the MOLD of TRANSFER holds nothing");
  const result = temporary(mold, size ?? Math.ceil(source.length / (mold.bytes || 1)));
  if (mold.view) {
    const memory = memoryAt(result, result.start, result.size);
    memory.fill(0, source.length).set(source.subarray(0, memory.length));
  } else {
    for (let k = 0; k < result.size; k++) loadBytes(mold, source, k * mold.bytes, result.get(k + 1));
  }
  return result;
}
