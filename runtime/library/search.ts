// MAXLOC and MINLOC within one processor. The first of equal elements wins, or with BACK the last, and any number beats a NaN.
import type { FortranArray } from "../fortran/array";
import type { NumberData } from "../fortran/elements";
import {
  advance,
  both,
  constant,
  either,
  get,
  I32,
  minus,
  not,
  plus,
  repeat,
  type Routine,
  set,
  SLOTS,
  suitsRoutine,
  times,
  variants,
  when,
} from "../simd/assembler";
import { type Cell, cellOf, cellOfMask, isTrue, WORD } from "../simd/cells";
import { keysOf, type Lines, lineStart } from "./parts";

export interface Search {
  largest: boolean;
  back: boolean;
}

/** Whether the later of two elements is the one to find. Of several NaNs it is the first. */
export function laterWins(later: number, earlier: number, { largest, back }: Search): boolean {
  if (largest ? later > earlier : later < earlier) return true;
  return (earlier !== earlier && later === later) || (back && later === earlier);
}

function bestOfLine(
  keys: NumberData,
  mask: NumberData | undefined,
  start: number,
  { inner, length }: Lines,
  search: Search,
): number {
  let place = 0;
  let best = keys[start];
  const { largest } = search;
  for (let k = 1, at = start; k <= length; k++, at += inner) {
    // Most elements are plainly worse.
    if (place > 0 && (largest ? keys[at] < best : keys[at] > best)) continue;
    if ((mask && !mask[at]) || (place > 0 && !laterWins(keys[at], best, search))) continue;
    place = k;
    best = keys[at];
  }
  return place;
}

function searcher(cell: Cell, logical: Cell | undefined, largest: boolean, back: boolean): Routine {
  const [places, keys, mask, length, step, lines, lineStep, at, maskAt, left, place, key, best] = SLOTS;
  const { less, greater, equal, least, greatest } = cell.order!;
  const [isBetter, isWorse] = largest ? [greater, less] : [less, greater];
  const isNumber = (local: number): number[] => equal(get(local), get(local));
  const beats = either(isBetter(get(key), get(best)), both(not(isNumber(best)), isNumber(key)));
  const wins = back ? either(beats, equal(get(key), get(best))) : beats;
  const moveOn = (address: number, maskAddress: number, elements: number): number[][] => [
    advance(address, times(get(elements), constant(cell.bytes))),
    logical ? advance(maskAddress, times(get(elements), constant(logical.bytes))) : [],
  ];
  const take = [set(best, get(key)), set(place, plus(minus(get(length), get(left)), constant(1)))];
  const mayWin = not(isWorse(get(key), get(best)));
  const line = [
    set(at, get(keys)),
    set(maskAt, get(mask)),
    set(left, get(length)),
    set(place, constant(0)),
    set(best, largest ? least : greatest),
    repeat(left, [
      set(key, cell.load(get(at))),
      // One branch that is seldom taken, whatever the mask.
      when(logical ? both(mayWin, isTrue(logical, get(maskAt))) : mayWin, [when(either(wins, not(get(place))), take)]),
      ...moveOn(at, maskAt, step),
    ]),
    WORD.store(get(places), get(place)),
    advance(places, constant(WORD.bytes)),
    ...moveOn(keys, mask, lineStep),
  ];
  const locals = [I32, I32, I32, I32, cell.local, cell.local];
  return { name: largest ? "maxloc" : "minloc", parameters: 7, locals, body: [repeat(lines, line)] };
}

/** The steps count elements. */
type Searcher = (
  places: number,
  keys: number,
  mask: number,
  length: number,
  step: number,
  lines: number,
  lineStep: number,
) => void;

const searcherOf = variants<Parameters<typeof searcher>, Searcher>(searcher);

/** Stores where the best element of each line is, from 1, or 0 if the mask selects none. */
export function searchLines<T>(
  places: NumberData,
  part: FortranArray<T>,
  mask: NumberData | undefined,
  lines: Lines,
  search: Search,
): void {
  const { inner, length, outer } = lines;
  const [keys, cell, logical] = [keysOf(part), cellOf(part.type), cellOfMask(mask)];
  if (!cell || !suitsRoutine(part.size, places, keys, mask)) {
    for (let line = 0; line < inner * outer; line++)
      places[line] = bestOfLine(keys, mask, lineStart(lines, line), lines, search);
    return;
  }
  const find = searcherOf(cell, logical, search.largest, search.back);
  const [to, from, chosen] = [places.byteOffset, keys.byteOffset, mask?.byteOffset ?? 0];
  if (inner === 1) return find(to, from, chosen, length, 1, outer, length);
  for (let j = 0, start = 0; j < outer; j++, start += inner * length)
    find(
      to + j * inner * WORD.bytes,
      from + start * cell.bytes,
      chosen + start * (logical?.bytes ?? 0),
      length,
      inner,
      inner,
      1,
    );
}
