// Sorting within one processor.
import type { FortranArray } from "../fortran/array";
import type { NumberData } from "../fortran/elements";
import { copyElement, dataOf, keysOf } from "./parts";

/** Strictly before. A NaN counts as the largest value. */
export function precedes(a: number, b: number, down: boolean): boolean {
  return down ? b < a || (a !== a && b === b) : a < b || (b !== b && a === a);
}

/** A merge sort, which moves the keys with their positions. They are in order already between one of `cuts` and the next. */
function mergeOrder(unsorted: NumberData, down: boolean, cuts?: readonly number[]): Int32Array {
  const { length } = unsorted;
  const runs = cuts ? cuts.length - 1 : length;
  const startOf = (run: number): number => (run >= runs ? length : cuts ? cuts[run] : run);
  let [keys, spareKeys] = [unsorted.slice(), unsorted.slice()];
  let [order, spareOrder] = [new Int32Array(length), new Int32Array(length)];
  for (let k = 0; k < length; k++) order[k] = k;
  for (let width = 1; width < runs; width *= 2) {
    for (let run = 0; run < runs; run += 2 * width) {
      const start = startOf(run);
      const middle = startOf(run + width);
      const end = startOf(run + 2 * width);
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

const DIGIT_BITS = 11;
const DIGIT_MASK = (1 << DIGIT_BITS) - 1;
/** Fewer keys are merged sooner than the counts of their digits are summed. */
const RADIX_LENGTH = 512;

/** Each key as one or two words, the less significant first, whose unsigned order is that of the keys. */
function wordsOf(keys: NumberData): Int32Array[] {
  const { length } = keys;
  const SIGN = 1 << 31;
  const isReal = keys instanceof Float64Array || keys instanceof Float32Array;
  if (!isReal && keys.BYTES_PER_ELEMENT < 8) {
    const words = new Int32Array(length);
    for (let k = 0; k < length; k++) words[k] = keys[k] ^ SIGN;
    return [words];
  }
  const wide = isReal ? new Float64Array(keys) : keys.slice();
  const [halves, low, high] = [new Int32Array(wide.buffer), new Int32Array(length), new Int32Array(length)];
  for (let k = 0; k < length; k++) {
    // A negative real is a sign and a magnitude. Both zeros are alike, and every NaN is the largest.
    const key = isReal ? wide[k] : 1;
    const flip = key < 0 ? -1 : 0;
    low[k] = key !== key ? -1 : halves[2 * k] ^ flip;
    high[k] = key !== key ? -1 : key === 0 ? SIGN : halves[2 * k + 1] ^ (flip | SIGN);
  }
  return [low, high];
}

/** A radix sort, from the least significant digit up. A digit that all keys share costs no move. */
function radixOrder(keys: NumberData, down: boolean): Int32Array {
  const { length } = keys;
  let [order, spareOrder, words, spareWords] = [0, 1, 2, 3].map(() => new Int32Array(length));
  const next = new Int32Array(DIGIT_MASK + 1);
  for (let k = 0; k < length; k++) order[k] = k;
  for (const unsorted of wordsOf(keys)) {
    for (let k = 0; k < length; k++) words[k] = down ? ~unsorted[order[k]] : unsorted[order[k]];
    for (let shift = 0; shift < 32; shift += DIGIT_BITS) {
      next.fill(0);
      for (let k = 0; k < length; k++) next[(words[k] >>> shift) & DIGIT_MASK]++;
      if (next.includes(length)) continue;
      for (let digit = 0, start = 0; digit <= DIGIT_MASK; digit++) {
        const count = next[digit];
        next[digit] = start;
        start += count;
      }
      for (let k = 0; k < length; k++) {
        const at = next[(words[k] >>> shift) & DIGIT_MASK]++;
        spareWords[at] = words[k];
        spareOrder[at] = order[k];
      }
      [words, spareWords, order, spareOrder] = [spareWords, words, spareOrder, order];
    }
  }
  return order;
}

/** The positions of the keys in sorted order, equal ones staying as they are. */
export function stableOrder(keys: NumberData, down: boolean): Int32Array {
  return keys.length >= RADIX_LENGTH && !Array.isArray(keys) ? radixOrder(keys, down) : mergeOrder(keys, down);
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

/** Likewise, for values that are sorted runs of the given lengths. */
export function mergePart<T>(
  values: FortranArray<T>,
  tags: FortranArray<number> | undefined,
  down: boolean,
  lengths: readonly number[],
): void {
  let end = 0;
  const order = mergeOrder(keysOf(values), down, [0, ...lengths.map((length) => (end += length))]);
  permute(values, order);
  if (tags) permute(tags, order);
}
