// Sorts the elements that an inspector has found by their owners.
import type { DistributedArray } from "../distribution/distributed-array";
import { Bitmap, type PositionSet } from "../distribution/position-set";
import { machine } from "../parallel/machine";

export type Mapped = DistributedArray<unknown>;

/** Runs of positions: that of a single element, or -1 - position and then a count. */
export type RunList = ArrayLike<number>;
/** The elements that one processor wants of another. */
export type Request = RunList | Bitmap;

/** Elements in fewer runs are listed, however close they lie. */
const MANY_RUNS = 16;
/** So many words of a bitmap take as long to work through as one run of a list. */
const WORDS_PER_RUN = 16;
/** A bitmap that is longer than a list may still add this share to the bytes of the elements. */
const OVERHEAD = 1 / 4;

/** What this processor touches of one owner's part. */
export interface Part {
  request: Request;
  size: number;
  /** The least position, and the one after the greatest. */
  first: number;
  end: number;
}

export interface Findings {
  /** By place among the active processors. */
  parts: Part[];
  size: number;
  /** The least box round the elements. */
  bounds: [number, number][];
  /**
   * Where each run of positions starts, and the position after its end. The runs may take in gaps within a line, and a
   * vector may have none.
   */
  runs?: readonly number[];
}

const emptyPart = (): Part & { request: number[] } => ({ request: [], size: 0, first: 0, end: 0 });

export function listOf(bitmap: Bitmap): number[] {
  const [ends, list] = [bitmap.addRunsTo([]), [] as number[]];
  for (let k = 0; k < ends.length; k += 2) addRun(list, ends[k], ends[k + 1] - ends[k]);
  return list;
}

function addRun(list: number[], position: number, count: number): void {
  if (count === 1) list.push(position);
  else list.push(-1 - position, count);
}

/** Cuts an array's positions into stretches, whose elements have the same owners. */
class Stretches {
  /** Of the latest stretch: the processor that this one reads it from, and the position after its end. */
  owner = 0;
  end = 0;
  readonly subscripts: number[];
  /** The first axis that has a say in who the owner is, or else the last. */
  private readonly axis: number;
  /** By owner: its last index on that axis, if its indices there are consecutive. */
  private readonly lastIndices: (number | undefined)[] = [];

  constructor(private readonly array: Mapped) {
    this.subscripts = [...array.lower];
    this.axis = Math.min(array.rank - 1, ...array.layout.links.map(({ axis }) => axis ?? Infinity));
  }

  /** To the rest of the stretch that has this position. */
  moveTo(position: number): void {
    const { array, subscripts, axis: cut } = this;
    const { lower, shape } = array;
    let [rest, inner] = [position, 1];
    for (let axis = 0; axis < shape.length; axis++) {
      const outer = Math.floor(rest / shape[axis]);
      subscripts[axis] = lower[axis] + rest - outer * shape[axis];
      rest = outer;
      if (axis < cut) inner *= shape[axis];
    }
    this.owner = array.layout.ownerOf(subscripts, machine.rank);
    const last = array.packings[cut] ? subscripts[cut] : (this.lastIndices[this.owner] ??= this.lastIndex());
    this.end = (Math.floor(position / inner) + last - subscripts[cut] + 1) * inner;
  }

  private lastIndex(): number {
    const { first, count } = this.array.ownedIndices(this.axis, this.owner);
    return first + count - 1;
  }
}

/** The least and greatest subscript that the runs reach on one axis. */
function endsOn(array: Mapped, axis: number, runs: readonly number[]): [number, number] {
  const { lower, shape } = array;
  const [inner, extent] = [shape.slice(0, axis).reduce((a, b) => a * b, 1), shape[axis]];
  if (axis === array.rank - 1 && runs.length > 0)
    return [lower[axis] + Math.floor(runs[0] / inner), lower[axis] + Math.floor((runs.at(-1)! - 1) / inner)];
  let [least, greatest] = [extent, -1];
  for (let k = 0; k < runs.length && greatest - least < extent - 1; k += 2) {
    const first = Math.floor(runs[k] / inner);
    const low = first % extent;
    const high = low + Math.floor((runs[k + 1] - 1) / inner) - first;
    least = high >= extent ? 0 : Math.min(least, low);
    greatest = Math.max(greatest, Math.min(high, extent - 1));
  }
  return [lower[axis] + least, lower[axis] + greatest];
}

function findingsInRuns(array: Mapped, runs: readonly number[], reachesCopies: boolean): Findings {
  const { layout } = array;
  const { active } = machine;
  const byRank = Array.from({ length: machine.size }, emptyPart);
  const stretches = new Stretches(array);
  const holds = (rank: number): boolean => layout.ownerOf(stretches.subscripts, rank) === rank;
  let [holders, size] = [[0], 0];
  for (let k = 0; k < runs.length; k += 2) {
    for (let position = runs[k], end: number; position < runs[k + 1]; position = end) {
      if (position >= stretches.end) {
        stretches.moveTo(position);
        if (reachesCopies) holders = active.filter(holds);
        else holders[0] = stretches.owner;
      }
      end = Math.min(runs[k + 1], stretches.end);
      size += end - position;
      for (let h = 0; h < holders.length; h++) {
        const part = byRank[holders[h]];
        addRun(part.request, position, end - position);
        if (part.size === 0) part.first = position;
        part.size += end - position;
        part.end = end;
      }
    }
  }
  const bounds = array.shape.map((_, axis) => endsOn(array, axis, runs));
  return { parts: active.map((rank) => byRank[rank]), size, bounds, runs };
}

/** `pieces` are in order. The request is their bitmap if they have many runs for its length. */
function partOf({ type }: Mapped, pieces: Bitmap[]): Part {
  if (pieces.length === 0) return emptyPart();
  const [{ start, first }, { end }] = [pieces[0], pieces.at(-1)!];
  const bitmap = pieces.length === 1 ? pieces[0] : new Bitmap(start, new Int32Array(Math.ceil((end - start) / 32)));
  if (pieces.length > 1) for (const piece of pieces) bitmap.include(piece);
  const [{ size, runs }, { length, byteLength }] = [bitmap.census(), bitmap.words];
  const isShort = length < runs || (length < WORDS_PER_RUN * runs && byteLength <= OVERHEAD * size * type.bytes);
  return { request: runs >= MANY_RUNS && isShort ? bitmap : listOf(bitmap), size, first, end };
}

/** It takes a step for each word of the bitmap and each line of the array, and none for each element. */
function findingsInBitmap(array: Mapped, all: Bitmap): Findings {
  const byRank = Array.from({ length: machine.size }, (): Bitmap[] => []);
  const stretches = new Stretches(array);
  const [hulls, [line]] = [[] as number[], array.shape];
  for (let position = all.first, end: number; position < all.end; position = end) {
    if (position >= stretches.end) stretches.moveTo(position);
    end = Math.min(stretches.end, all.end, position - (position % line) + line);
    const piece = all.between(position, end);
    if (!piece) continue;
    byRank[stretches.owner].push(piece);
    hulls.push(piece.first, piece.end);
  }
  const parts = machine.active.map((rank) => partOf(array, byRank[rank]));
  const size = parts.reduce((sum, part) => sum + part.size, 0);
  const bounds = array.shape.map((_, axis) => endsOn(array, axis, hulls));
  return { parts, size, bounds, runs: array.rank > 1 ? hulls : undefined };
}

/** Whether it has so many runs that its words and lines are sooner worked through. */
function isScattered(all: Bitmap, line: number): boolean {
  const { runs } = all.census();
  return WORDS_PER_RUN * runs > all.words.length && runs > 2 * Math.ceil((all.end - all.first) / line);
}

/** Stores go to every copy of an element. */
export function findingsOf(array: Mapped, positions: PositionSet, writes: boolean): Findings {
  const reachesCopies = writes && array.layout.links.some(({ offset }) => offset === undefined);
  const mayUseBitmap = positions.isFlat && !array.packings[0] && !reachesCopies && array.size > 0;
  const all = mayUseBitmap ? positions.bitmap.between(0, array.size) : undefined;
  return all && (array.rank === 1 || isScattered(all, array.shape[0]))
    ? findingsInBitmap(array, all)
    : findingsInRuns(array, positions.runs(), reachesCopies);
}
