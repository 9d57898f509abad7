// Sorting within one processor.
import type { FortranArray } from "../fortran/array";
import type { NumberData } from "../fortran/elements";
import { copyElement, dataOf, keysOf } from "./parts";

/** Strictly before. A NaN counts as the largest value. */
export function precedes(a: number, b: number, down: boolean): boolean {
  return down ? b < a || (a !== a && b === b) : a < b || (b !== b && a === a);
}

/** The positions of the keys in sorted order, equal ones staying as they are: a merge sort that moves both. */
export function stableOrder(unsorted: NumberData, down: boolean): Int32Array {
  const { length } = unsorted;
  let [keys, spareKeys] = [unsorted.slice(), unsorted.slice()];
  let [order, spareOrder] = [new Int32Array(length), new Int32Array(length)];
  for (let k = 0; k < length; k++) order[k] = k;
  for (let width = 1; width < length; width *= 2) {
    for (let start = 0; start < length; start += 2 * width) {
      const middle = Math.min(start + width, length);
      const end = Math.min(middle + width, length);
      for (let at = start, left = start, right = middle; at < end; at++) {
        const from = left < middle && !(right < end && precedes(keys[right], keys[left], down)) ? left++ : right++;
        spareKeys[at] = keys[from];
        spareOrder[at] = order[from];
      }
    }
    [keys, spareKeys, order, spareOrder] = [spareKeys, keys, spareOrder, order];
  }
  return order;
}

function permute<T>(part: FortranArray<T>, order: Int32Array): void {
  const data = dataOf(part);
  const old = data.slice();
  for (let k = 0; k < order.length; k++) copyElement(part.type, data, k, old, order[k]);
}

/** In place. Each of `tags` moves with its value. */
export function sortPart<T>(values: FortranArray<T>, tags: FortranArray<number> | undefined, down: boolean): void {
  if (tags || values.type.category === "character") {
    const order = stableOrder(keysOf(values), down);
    permute(values, order);
    if (tags) permute(tags, order);
  } else if (down) dataOf(values).sort().reverse();
  else dataOf(values).sort();
}
