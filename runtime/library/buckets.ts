// Sorts the values of a scatter by the even runs that their targets lie in, keeping their order within each.
import { automatic, temporary } from "../fortran/allocation";
import type { FortranArray } from "../fortran/array";
import { INTEGER4 } from "../fortran/elements";
import {
  advance,
  binary,
  type Code,
  constant,
  get,
  I32,
  minus,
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
import { type Cell, cellOfSize, WORD } from "../simd/cells";
import { NOWHERE, type Targets } from "./deposit";
import { copyElement, dataOf } from "./parts";
import type { Runs } from "./runs";

const dividedBy = binary(0x6e);

/** It counts each value in its bucket's entry of `next`. With a cell it first copies it, and its position, to that place. */
function dealer(cell: Cell | undefined): Routine {
  const [next, targets, count, origin, runLength, values, toValues, toTargets, target, bucket, entry, place] = SLOTS;
  const itemOf = (start: number, index: number, { bytes }: Cell): Code =>
    plus(get(start), times(get(index), constant(bytes)));
  const copy = cell && [
    WORD.store(itemOf(toTargets, place, WORD), minus(get(target), times(get(bucket), get(runLength)))),
    cell.store(itemOf(toValues, place, cell), cell.load(get(values))),
  ];
  const steps = [
    set(target, WORD.load(get(targets))),
    when(minus(get(target), constant(NOWHERE)), [
      set(target, minus(get(target), get(origin))),
      set(bucket, dividedBy(get(target), get(runLength))),
      set(entry, itemOf(next, bucket, WORD)),
      set(place, WORD.load(get(entry))),
      ...(copy ?? []),
      WORD.store(get(entry), plus(get(place), constant(1))),
    ]),
    advance(targets, constant(WORD.bytes)),
    advance(values, constant(cell?.bytes ?? 0)),
  ];
  return { name: "fillBuckets", parameters: 8, locals: [I32, I32, I32, I32], body: [repeat(count, steps)] };
}

/** `copying` are the addresses of the values, of the sorted values, and of their positions. */
type Dealer = (
  next: number,
  targets: number,
  count: number,
  origin: number,
  runLength: number,
  ...copying: number[]
) => void;

const dealerOf = variants<Parameters<typeof dealer>, Dealer>(dealer);

export interface Buckets<T> {
  /** By run. */
  lengths: number[];
  values: FortranArray<T>;
  /** Each within its run. */
  positions: FortranArray<number>;
}

/** The targets must be in bounds, or NOWHERE. The buckets are temporaries. */
export function bucketsOf<T>(values: FortranArray<T>, { positions, origin }: Targets, runs: Runs): Buckets<T> {
  const { type } = values;
  const [from, targets, next] = [dataOf(values), dataOf(positions), dataOf(automatic(INTEGER4, runs.cuts.length - 1))];
  const runLength = runs.lengthOf(0) | 0;
  const given = [next.byteOffset, targets.byteOffset, targets.length, origin, runLength] as const;
  if (suitsRoutine(targets.length, next, targets)) dealerOf(undefined)(...given, 0, 0, 0);
  else
    for (let k = 0; k < targets.length; k++)
      if (targets[k] !== NOWHERE) next[((targets[k] - origin) / runLength) | 0]++;
  const lengths = Array.from(next);
  let total = 0;
  lengths.forEach((length, bucket) => (next[bucket] = (total += length) - length));
  const buckets = { lengths, values: temporary(type, total), positions: temporary(INTEGER4, total) };
  const [toValues, toTargets, cell] = [dataOf(buckets.values), dataOf(buckets.positions), cellOfSize(type.bytes)];
  if (cell && suitsRoutine(targets.length, next, targets, from, toValues, toTargets)) {
    dealerOf(cell)(...given, from.byteOffset, toValues.byteOffset, toTargets.byteOffset);
    return buckets;
  }
  for (let k = 0; k < targets.length; k++) {
    if (targets[k] === NOWHERE) continue;
    const target = targets[k] - origin;
    const bucket = (target / runLength) | 0;
    toTargets[next[bucket]] = target - bucket * runLength;
    copyElement(type, toValues, next[bucket]++, from, k);
  }
  return buckets;
}
