// Characters as INTEGER*1, which a kernel can hold. Codes above 127 read as negative.
import { temporary } from "./allocation";
import { FortranArray } from "./array";
import { INTEGER1 } from "./elements";

/** A view of the memory of a CHARACTER*1 array. One that is not allocated has no elements. */
export function codesOf(array: FortranArray<string> | undefined, rank: number): FortranArray<number> {
  if (!array) return temporary(INTEGER1, ...new Array<number>(rank).fill(0));
  const { block, data, origin, strides, lower, shape } = array;
  // The components of records lie in no buffer.
  const bytes = data instanceof Uint8Array ? new Int8Array(data.buffer, data.byteOffset, data.length) : data;
  return new FortranArray(INTEGER1, block, bytes, origin, strides, lower, shape);
}

/** A copy, which lives until the scope ends. */
export function codesOfString(text: string): FortranArray<number> {
  const codes = temporary(INTEGER1, text.length);
  const { numbers, start } = codes;
  for (let k = 0; k < text.length; k++) numbers[start + k] = text.charCodeAt(k);
  return codes;
}

/** The reverse of `codesOfString`. */
export function stringOfCodes({ numbers, start, size }: FortranArray<number>): string {
  const characters = new Array<string>(size);
  for (let k = 0; k < size; k++) characters[k] = String.fromCharCode(numbers[start + k] & 255);
  return characters.join("");
}
