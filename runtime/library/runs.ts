// An array in array element order, cut into one run of consecutive elements for each active processor.
import {
  type Box,
  copyRegion,
  exchangeRegions,
  ownedPositions,
  partOf,
  picked,
  type Region,
  storedPart,
  wholeOf,
} from "../distribution/copy";
import { type AnyArray, DistributedArray } from "../distribution/distributed-array";
import { progression, span } from "../distribution/sequence";
import { temporary } from "../fortran/allocation";
import { FortranArray } from "../fortran/array";
import { REAL8 } from "../fortran/elements";
import { allReduceArray, allToAllInto, asBytes } from "../parallel/collectives";
import { machine } from "../parallel/machine";
import { partOfResult } from "./frame";
import { fromOne, scoped, volume } from "./operands";
import { asPart, copyInto, partInPlace, receivePart, runOf, sendPart } from "./parts";

/** The positions from `from` up to but not including `to`, as a few boxes in order. */
function boxesOf(shape: readonly number[], from: number, to: number): Box[] {
  if (from >= to) return [];
  if (shape.length === 0) return [[]];
  const inner = shape.slice(0, -1);
  const plane = volume(inner);
  const [first, end] = [Math.ceil(from / plane), Math.floor(to / plane)];
  const within = (index: number, low: number, high: number): Box[] =>
    boxesOf(inner, low - index * plane, high - index * plane).map((box) => [...box, progression(index + 1, 1)]);
  if (first > end) return within(end, from, to);
  const planes = end > first ? [[...inner.map((extent) => span(1, extent)), span(first + 1, end)]] : [];
  return [...within(first - 1, from, first * plane), ...planes, ...within(end, end * plane, to)];
}

const countsOf = (box: Box): number[] => box.map(({ count }) => count);

/** Regions with the shapes of `boxes`, one after another in `part`. */
function laidOut<T>(part: FortranArray<T>, boxes: Box[]): Region<T>[] {
  let end = 0;
  return boxes.map(countsOf).map((shape) => {
    end += volume(shape);
    return wholeOf(runOf(part, end - volume(shape), volume(shape)).shaped(...shape));
  });
}

/** Several regions travel as one buffer. These are its places for them. */
function bundled<T>(regions: Region<T>[]): { whole: Region<T> | undefined; places: Region<T>[] } {
  if (regions.length < 2) return { whole: regions[0], places: [] };
  const boxes = regions.map(({ box }) => box);
  const buffer = temporary(
    regions[0].array.type,
    boxes.reduce((size, box) => size + volume(countsOf(box)), 0),
  );
  return { whole: wholeOf(buffer), places: laidOut(buffer, boxes) };
}

/** Pairs the other places in `machine.active` off. Sending and receiving together keeps a long message from waiting for room. */
function byTurns(exchange: (to: number, from: number) => void): void {
  const { active, place } = machine;
  for (let turn = 1; turn < active.length; turn++)
    scoped(() => exchange((place + turn) % active.length, (place - turn + active.length) % active.length));
}

/** The regions that this processor exchanges with the one at a place in `machine.active`. */
type Traffic<T> = (place: number) => Region<T>[];

/** One message for each pair of processors that have something to exchange. `inPlace`: what this one keeps is there already. */
function exchangeTraffic<T>(outgoing: Traffic<T>, incoming: Traffic<T>, inPlace: boolean): void {
  const { active, place } = machine;
  if (!inPlace) {
    const kept = outgoing(place);
    incoming(place).forEach((region, k) => copyRegion(region, kept[k]));
  }
  byTurns((to, from) => {
    const [sent, received] = [outgoing(to), incoming(from)];
    const [out, into] = [bundled(sent), bundled(received)];
    out.places.forEach((slot, k) => copyRegion(slot, sent[k]));
    if (out.whole || into.whole) exchangeRegions(active[to], out.whole, active[from], into.whole);
    into.places.forEach((slot, k) => copyRegion(received[k], slot));
  });
}

export class Runs {
  /** The k-th processor has the positions from `cuts[k]` up to `cuts[k + 1]`. An unshared operation has one run. */
  private constructor(
    readonly cuts: readonly number[],
    readonly isShared: boolean,
  ) {}

  /** As BLOCK cuts a vector. */
  static even(size: number, isShared: boolean): Runs {
    const count = isShared ? machine.active.length : 1;
    return new Runs(
      Array.from({ length: count + 1 }, (_, k) => Math.min(size, k * Math.ceil(size / count))),
      isShared,
    );
  }

  /** Each processor gives the length of its own run. */
  static ofLengths(length: number, isShared: boolean): Runs {
    if (!isShared) return Runs.even(length, false);
    const cuts = new Float64Array(machine.active.length + 1).fill(length, machine.place + 1);
    allReduceArray(REAL8, cuts, (a, b) => a + b);
    return new Runs([...cuts], true);
  }

  get size(): number {
    return this.cuts.at(-1)!;
  }

  /** Where this processor's run starts. */
  get first(): number {
    return this.cuts[this.isShared ? machine.place : 0];
  }

  get length(): number {
    return this.lengthOf(this.isShared ? machine.place : 0);
  }

  lengthOf(place: number): number {
    return this.cuts[place + 1] - this.cuts[place];
  }

  /** With each cut moved by a function that keeps their order. */
  moved(move: (cut: number) => number): Runs {
    return new Runs(this.cuts.map(move), this.isShared);
  }

  /** This processor's run in the array's own memory, if it lies there in one piece. */
  private within<T>(array: AnyArray<T>): FortranArray<T> | undefined {
    if (array instanceof FortranArray) return array.isContiguous ? runOf(array, this.first, this.length) : undefined;
    const boxes = boxesOf(array.shape, this.first, this.first + this.length);
    return boxes.length === 1 ? partInPlace(fromOne(array), boxes[0])?.shaped(this.length) : undefined;
  }

  private fetch<T>(array: AnyArray<T>, run: FortranArray<T>, inPlace: boolean): FortranArray<T> {
    const source = DistributedArray.of(fromOne(array));
    const [ofArray, ofRun] = this.traffic(source, run);
    const { rank, active } = machine;
    exchangeTraffic(
      (to) => (source.layout.serves(rank, active[to]) ? ofArray(to) : []),
      (from) => (source.layout.serves(active[from], rank) ? ofRun(from) : []),
      inPlace,
    );
    return run;
  }

  /** This processor's run of an array, for reading. */
  take<T>(array: AnyArray<T>): FortranArray<T> {
    if (!this.isShared) return runOf(asPart(array as FortranArray<T>), this.first, this.length);
    const own = this.within(array);
    return this.fetch(array, own ?? temporary(array.type, this.length), own !== undefined);
  }

  /** This processor's run of an array, in memory that may be changed. */
  copy<T>(array: AnyArray<T>, run = temporary(array.type, this.length)): FortranArray<T> {
    return this.isShared ? this.fetch(array, run, false) : scoped(() => copyInto(run, this.take(array)));
  }

  /** Where to build this processor's run of a result, so that `put` may have nothing to copy. */
  roomIn<T>(result: AnyArray<T>): FortranArray<T> {
    return this.within(result) ?? temporary(result.type, this.length);
  }

  /** Stores each processor's run into an array that a Frame made, and returns the array. */
  put<T>(run: FortranArray<T>, result: AnyArray<T>): AnyArray<T> {
    const inPlace = run.data === partOfResult(result).data;
    if (result instanceof DistributedArray) {
      const [ofArray, ofRun] = this.traffic(result, run);
      exchangeTraffic(ofRun, ofArray, inPlace);
    } else if (!inPlace) copyInto(runOf(result, this.first, this.length), run);
    return result;
  }

  /** What this processor owns of another's run, and what another owns of this one's. */
  private traffic<T>(array: DistributedArray<T>, run: FortranArray<T>): [Traffic<T>, Traffic<T>] {
    const boxes = (place: number): Box[] => boxesOf(array.shape, this.cuts[place], this.cuts[place + 1]);
    const mine = boxes(machine.place);
    const regions = laidOut(run, mine);
    const ofArray: Traffic<T> = (place) =>
      boxes(place).flatMap((box) => {
        const positions = ownedPositions(array, box, machine.rank);
        return positions ? [storedPart(array, picked(box, positions))] : [];
      });
    const ofRun: Traffic<T> = (place) =>
      mine.flatMap((box, k) => {
        const positions = ownedPositions(array, box, machine.active[place]);
        return positions ? [partOf(regions[k], positions)] : [];
      });
    return [ofArray, ofRun];
  }
}

function piecesOf<T>(part: FortranArray<T>, lengths: readonly number[]): FortranArray<T>[] {
  let end = 0;
  return lengths.map((length) => runOf(part, (end += length) - length, length));
}

function exchangePieces<T>(to: number, sent: FortranArray<T>, from: number, received: FortranArray<T>): void {
  const [outgoing, incoming] = [sent, received].map((piece) => (piece.size > 0 ? wholeOf(piece) : undefined));
  if (outgoing || incoming) exchangeRegions(machine.active[to], outgoing, machine.active[from], incoming);
}

/** Sends the k-th processor the next `outgoing[k]` elements of `part`, and hands `use` each piece that this one is dealt. */
export function dealOut<T>(
  part: FortranArray<T>,
  outgoing: readonly number[],
  incoming: readonly number[],
  use: (piece: FortranArray<T>) => void,
): void {
  const pieces = piecesOf(part, outgoing);
  use(pieces[machine.place]);
  byTurns((to, from) => {
    const piece = temporary(part.type, incoming[from]);
    exchangePieces(to, pieces[to], from, piece);
    use(piece);
  });
}

/** Deals `part` out likewise, and returns what all deal to this processor, in their order. */
export function redealt<T>(
  part: FortranArray<T>,
  outgoing: readonly number[],
  incoming: readonly number[],
): FortranArray<T> {
  const all = temporary(
    part.type,
    incoming.reduce((a, b) => a + b),
  );
  const [sent, received] = [piecesOf(part, outgoing), piecesOf(all, incoming)];
  copyInto(received[machine.place], sent[machine.place]);
  byTurns((to, from) => exchangePieces(to, sent[to], from, received[from]));
  return all;
}

/** Sends the k-th processor the next `lengths[k]` elements of `part`. This processor's own are returned instead. */
export function sendPieces<T>(part: FortranArray<T>, lengths: readonly number[]): FortranArray<T> {
  const pieces = piecesOf(part, lengths);
  pieces.forEach((piece, place) => {
    if (place !== machine.place && piece.size > 0) sendPart(machine.active[place], piece);
  });
  return pieces[machine.place];
}

/** The piece that the processor at `place` sent to this one, which kept `own`. */
export function sentBy<T>(place: number, length: number, own: FortranArray<T>): FortranArray<T> {
  if (place === machine.place) return own;
  const piece = temporary(own.type, length);
  return length > 0 ? receivePart(machine.active[place], piece) : piece;
}

/** Tells each processor how much it is dealt, and returns how much each deals to this one. */
export function lengthsDealt(lengths: readonly number[]): number[] {
  const [outgoing, incoming] = [Float64Array.from(lengths), new Float64Array(lengths.length)];
  const cells = (data: Float64Array): Uint8Array[] => lengths.map((_, k) => asBytes(data.subarray(k, k + 1)));
  allToAllInto(cells(outgoing), cells(incoming));
  return [...incoming];
}
