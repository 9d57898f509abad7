// SORT and GRADE (HPF 2.0 section 7.4.6). A line that spans processors is sorted by regular sampling: each sorts its
// run, samples of the runs give splitters, and each processor gets the elements between two of them.
import { type AnyArray } from "../distribution/distributed-array";
import { temporary } from "../fortran/allocation";
import type { FortranArray } from "../fortran/array";
import { type ElementType, INTEGER4, type NumberData } from "../fortran/elements";
import { allToAllInto, asBytes } from "../parallel/collectives";
import { machine } from "../parallel/machine";
import { copyArray, Frame, partOfResult } from "./frame";
import { arrayFunction, arrayFunctionOf, axisOf, fromOne, type Integer, isMapped, scoped } from "./operands";
import { mergePart, precedes, sortPart, stableOrder } from "./ordering";
import { copyElement, copyRun, dataOf, keysOf, linesOf, lineStart, runOf } from "./parts";
import { lengthsDealt, redealt, Runs } from "./runs";

/** With this many samples for each processor, none ends up with more than a quarter above its share. */
const OVERSAMPLING = 4;

interface Ordering {
  down: boolean;
  /** The result is where the elements came from, from 1, instead of their values. */
  grades: boolean;
}

function numbered(first: number, count: number): FortranArray<number> {
  const tags = temporary(INTEGER4, count);
  const data = dataOf(tags);
  for (let k = 0; k < count; k++) data[k] = first + k;
  return tags;
}

/** The number of leading keys for which `test` holds. */
function countWhile(keys: NumberData, test: (key: number) => boolean): number {
  let [low, high] = [0, keys.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (test(keys[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** How many of this processor's sorted values go to each. Equal values are split by where they are, so they spread too. */
function shares<T>(sorted: FortranArray<T>, runs: Runs, down: boolean): number[] {
  const { active, place: me } = machine;
  const { type } = sorted;
  const sampled = active.map((_, place) => {
    const count = Math.min(runs.lengthOf(place), OVERSAMPLING * active.length);
    return Array.from({ length: count }, (_, k) => ({
      place,
      position: Math.floor((k * runs.lengthOf(place)) / count),
    }));
  });
  const origins = sampled.flat();
  const samples = temporary(type, origins.length);
  let end = 0;
  const pieces = sampled.map(({ length }) => dataOf(runOf(samples, (end += length) - length, length)));
  sampled[me].forEach(({ position }, k) => copyElement(type, pieces[me], k, dataOf(sorted), position));
  allToAllInto(
    active.map(() => asBytes(pieces[me])),
    pieces.map(asBytes),
  );

  const [keys, sampleKeys] = [keysOf(sorted), keysOf(samples)];
  const order = stableOrder(sampleKeys, down);
  const cuts = active.map((_, k) => {
    if (k === 0 || keys.length === 0) return 0;
    const sample = order[Math.floor((k * order.length) / active.length)];
    const [splitter, { place, position }] = [sampleKeys[sample], origins[sample]];
    if (place === me) return position;
    return countWhile(keys, (key) => (me < place ? !precedes(splitter, key, down) : precedes(key, splitter, down)));
  });
  return cuts.map((cut, k) => (cuts[k + 1] ?? keys.length) - cut);
}

/** The values or grades of all the elements in sorted order: this processor's run of them, and how they are cut. */
function sortWhole(array: AnyArray<unknown>, { down, grades }: Ordering): { run: FortranArray<unknown>; runs: Runs } {
  let runs = Runs.even(array.size, isMapped(array));
  let values = runs.copy(array);
  let tags = grades ? numbered(runs.first + 1, runs.length) : undefined;
  sortPart(values, tags, down);
  if (runs.isShared && machine.active.length > 1) {
    const outgoing = shares(values, runs, down);
    const incoming = lengthsDealt(outgoing);
    values = redealt(values, outgoing, incoming);
    tags &&= redealt(tags, outgoing, incoming);
    mergePart(values, tags, down, incoming);
    runs = Runs.ofLengths(values.size, true);
  }
  return { run: tags ?? values, runs };
}

function sortLines(
  part: FortranArray<unknown>,
  results: FortranArray<unknown>,
  axis: number,
  { down, grades }: Ordering,
): void {
  const lines = linesOf(part.shape, axis);
  const { inner, length, outer } = lines;
  const [from, to] = [dataOf(part), dataOf(results)];
  const values = temporary(part.type, length);
  for (let line = 0; line < inner * outer; line++) {
    const start = lineStart(lines, line);
    copyRun(part.type, dataOf(values), 0, from, start, length, 1, inner);
    if (grades) stableOrder(keysOf(values), down).forEach((position, k) => (to[start + k * inner] = position + 1));
    else {
      sortPart(values, undefined, down);
      copyRun(part.type, to, start, dataOf(values), 0, length, inner);
    }
  }
}

function sorted(array: AnyArray<unknown>, dim: Integer | undefined, ordering: Ordering): AnyArray<unknown> {
  const type: ElementType<unknown> = ordering.grades ? INTEGER4 : array.type;
  const own = Frame.of([array]);
  const axis = dim === undefined ? undefined : axisOf(dim, array.rank);
  if (axis === undefined || array.rank === 1) {
    const result = own.create(type);
    return scoped(() => {
      const { run, runs } = sortWhole(array, ordering);
      return runs.put(run, result);
    });
  }
  const frame = own.withWholeLines(axis);
  const result = (frame ?? own).create(type);
  if (frame) scoped(() => sortLines(frame.take(array), partOfResult(result), axis, ordering));
  else {
    for (const line of own.lineSubscripts(axis)) {
      scoped(() => copyArray(result.section(...line), sorted(fromOne(array).section(...line), 1, ordering)));
    }
  }
  return result;
}

/** Without DIM, column k holds the subscripts of the k-th element. */
function graded(array: AnyArray<unknown>, dim: Integer | undefined, down: boolean): AnyArray<number> {
  if (dim !== undefined) return sorted(array, dim, { down, grades: true }) as AnyArray<number>;
  const { rank, shape, size } = array;
  const result = Frame.blocks([rank, size], isMapped(array), 1).create(INTEGER4);
  return scoped(() => {
    const { run, runs } = sortWhole(array, { down, grades: true });
    const subscripts = temporary(INTEGER4, rank * run.size);
    const [grades, data] = [dataOf(run), dataOf(subscripts)];
    for (let k = 0; k < grades.length; k++) {
      for (let axis = 0, rest = grades[k] - 1; axis < rank; rest = Math.floor(rest / shape[axis++])) {
        data[k * rank + axis] = (rest % shape[axis]) + 1;
      }
    }
    return runs.moved((cut) => rank * cut).put(subscripts, result);
  });
}

export const sortUp = arrayFunction((array: AnyArray<unknown>, dim?: Integer) =>
  sorted(array, dim, { down: false, grades: false }),
);
export const sortDown = arrayFunction((array: AnyArray<unknown>, dim?: Integer) =>
  sorted(array, dim, { down: true, grades: false }),
);
export const gradeUp = arrayFunctionOf((array: AnyArray<unknown>, dim?: Integer) => graded(array, dim, false));
export const gradeDown = arrayFunctionOf((array: AnyArray<unknown>, dim?: Integer) => graded(array, dim, true));
