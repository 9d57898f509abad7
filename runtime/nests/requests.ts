// How a processor tells the owners of an array which elements it wants.
import type { DistributedArray } from "../distribution/distributed-array";
import { progression } from "../distribution/sequence";
import { allToAll, asBytes } from "../parallel/collectives";
import { machine } from "../parallel/machine";
import { Spans } from "./spans";

/** A range of a vector is fetched whole if at least one element in so many is wanted. */
const NEARLY_DENSE = 2;
const FEW_RUNS = 3;

export type Mapped = DistributedArray<unknown>;
/** Gets a piece of a line along the first axis. The list of its first element's subscripts is used again. */
type Visitor = (subscripts: number[], count: number, position: number) => void;
/** Pieces of lines: the position of a single element, or -1 - position and then a count. */
export type Request = ArrayLike<number>;

function locate({ lower, shape }: Mapped, position: number, subscripts: number[]): number[] {
  const last = shape.length - 1;
  for (let axis = 0; axis < last; axis++) {
    const outer = Math.floor(position / shape[axis]);
    subscripts[axis] = lower[axis] + position - outer * shape[axis];
    position = outer;
  }
  subscripts[last] = lower[last] + position;
  return subscripts;
}

export function forEachPiece(array: Mapped, runs: readonly number[], visit: Visitor): void {
  const [subscripts, end] = [[...array.lower], array.upper(0) + 1];
  for (let k = 0; k < runs.length; k += 2) {
    for (let position = runs[k], count: number; position < runs[k + 1]; position += count) {
      count = Math.min(runs[k + 1] - position, end - locate(array, position, subscripts)[0]);
      visit(subscripts, count, position);
    }
  }
}

export function spansOf(
  array: Mapped,
  peer: number,
  request: Request,
  offsetOf: (subscripts: number[]) => number,
): Spans {
  const [spans, subscripts] = [new Spans(peer, array.type), [...array.lower]];
  for (let k = 0; k < request.length; k++) {
    const word = request[k];
    spans.add(offsetOf(locate(array, word < 0 ? -1 - word : word, subscripts)), word < 0 ? request[++k] : 1);
  }
  return spans;
}

/**
 * By place among the active processors. Stores go to every copy of an element. `mayFill`: a request for a vector may
 * include elements that are not wanted.
 */
export function requestsFor(array: Mapped, runs: readonly number[], writes: boolean, mayFill: boolean): number[][] {
  const { layout } = array;
  const { rank, active } = machine;
  const byRank = Array.from({ length: machine.size }, () => ({ words: [] as number[], size: 0, first: 0, end: 0 }));
  const isScattered = array.packings[0] !== undefined;
  const hasCopies = writes && layout.links.some(({ offset }) => offset === undefined);
  const ask = (owner: number, position: number, count: number): void => {
    const request = byRank[owner];
    if (count === 1) request.words.push(position);
    else request.words.push(-1 - position, count);
    if (request.size === 0) request.first = position;
    request.size += count;
    request.end = position + count;
  };
  forEachPiece(array, runs, (subscripts, count, position) => {
    for (let left = count, own: number; left > 0; left -= own, position += own, subscripts[0] += own) {
      const owner = layout.ownerOf(subscripts, rank);
      own = isScattered || left === 1 ? 1 : layout.owned(0, progression(subscripts[0], left), owner).count;
      if (!hasCopies) ask(owner, position, own);
      else for (const holder of active) if (layout.ownerOf(subscripts, holder) === holder) ask(holder, position, own);
    }
  });
  return active.map((owner) => {
    const { words, size, first, end } = byRank[owner];
    const isDense = size > 0 && (owner === rank || end - first <= NEARLY_DENSE * size);
    return mayFill && array.rank === 1 && !isScattered && isDense ? [-1 - first, end - first] : words;
  });
}

/** What each processor asks of this one. */
export function exchanged(array: Mapped, requests: number[][]): Request[] {
  const Words = array.size < 2 ** 31 ? Int32Array : Float64Array;
  const { place } = machine;
  const incoming = allToAll(requests.map((words, k) => asBytes(new Words(k === place ? [] : words))));
  return incoming.map(({ buffer }, k) => (k === place ? requests[k] : new Words(buffer as ArrayBuffer)));
}

/** The request cut where its positions are not consecutive; undefined if that gives more than a few parts. */
export function fewRunsOf(request: Request): Request[] | undefined {
  const runs: number[][] = [];
  for (let k = 0, end = NaN; k < request.length; k++) {
    const word = request[k];
    const [position, count] = word < 0 ? [-1 - word, request[++k]] : [word, 1];
    if (position !== end && runs.push([]) > FEW_RUNS) return undefined;
    runs.at(-1)!.push(-1 - position, count);
    end = position + count;
  }
  return runs;
}
