// Ordered sets of indices: arithmetic progressions wherever they can be, lists otherwise.

import { charge } from "./memo";

export interface Sequence {
  readonly first: number;
  readonly step: number;
  readonly count: number;
  /** If present, `first` and `step` mean nothing. */
  readonly list?: Int32Array;
}

/** Whole numbers are put in the form for which V8 keeps arithmetic in integers. */
export function progression(first: number, count: number, step = 1): Sequence {
  return {
    first: (first | 0) === first ? first | 0 : first,
    step: (step | 0) === step ? step | 0 : step,
    count: !(count > 0) ? 0 : (count | 0) === count ? count | 0 : count,
    list: undefined,
  };
}

export const span = (lower: number, upper: number): Sequence => progression(lower, upper - lower + 1);
export const nth = (s: Sequence, k: number): number => (s.list ? s.list[k] : s.first + k * s.step);
export const lastOf = (s: Sequence): number => nth(s, s.count - 1);

export function fromList(list: Int32Array): Sequence {
  const count = list.length;
  const step = count > 1 ? list[1] - list[0] : 1;
  let regular = 0;
  while (regular < count && list[regular] === list[0] + regular * step) regular++;
  if (regular === count) return progression(count > 0 ? list[0] : 0, count, step);
  charge(count);
  return { first: 0, step: 0, count, list };
}

export function listed(count: number, item: (k: number) => number): Sequence {
  const list = new Int32Array(count);
  for (let k = 0; k < count; k++) list[k] = item(k);
  return fromList(list);
}

/** `scale * index + offset` for each index. */
export function affine(s: Sequence, scale: number, offset: number): Sequence {
  if (scale === 1 && offset === 0) return s;
  return s.list
    ? listed(s.count, (k) => scale * s.list![k] + offset)
    : progression(scale * s.first + offset, s.count, scale * s.step);
}

/** The items of `s` at `positions`. */
export function pick(s: Sequence, positions: Sequence): Sequence {
  return s.list ? listed(positions.count, (k) => s.list![nth(positions, k)]) : affine(positions, s.step, s.first);
}

export function positionsWhere(s: Sequence, test: (index: number) => boolean): Sequence {
  const found = new Int32Array(s.count);
  let count = 0;
  for (let k = 0; k < s.count; k++) if (test(nth(s, k))) found[count++] = k;
  return fromList(count < s.count ? found.slice(0, count) : found);
}

export function positionsWithin(s: Sequence, lower: number, upper: number): Sequence {
  if (s.list || s.step === 0) return positionsWhere(s, (index) => index >= lower && index <= upper);
  if (s.step === 1) return span(Math.max(0, lower - s.first), Math.min(s.count - 1, upper - s.first));
  const from = s.step > 0 ? lower : upper;
  const to = s.step > 0 ? upper : lower;
  return span(
    Math.max(0, Math.ceil((from - s.first) / s.step)),
    Math.min(s.count - 1, Math.floor((to - s.first) / s.step)),
  );
}

/** Where each of `items` stands in the ascending sequence `s`, which holds them all. */
export function positionsIn(s: Sequence, items: Sequence): Sequence {
  if (!s.list && !items.list)
    return progression((items.first - s.first) / s.step, items.count, items.count > 1 ? items.step / s.step : 1);
  let last = -1;
  return listed(items.count, (k) => {
    if (last + 1 < s.count && nth(s, last + 1) === nth(items, k)) return ++last;
    let [low, high] = [0, s.count - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (nth(s, middle) < nth(items, k)) low = middle + 1;
      else high = middle;
    }
    return (last = low);
  });
}

export function isEmpty(box: readonly Sequence[]): boolean {
  for (let axis = 0; axis < box.length; axis++) if (box[axis].count === 0) return true;
  return false;
}
