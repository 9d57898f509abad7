// Sorts the elements that an inspector has found by their owners.
import type { DistributedArray } from "../distribution/distributed-array";
import type { Bitmap, PositionSet } from "../distribution/position-set";
import { machine } from "../parallel/machine";

export type Mapped = DistributedArray<unknown>;

/** Runs of positions: that of a single element, or -1 - position and then a count. */
export type RunList = ArrayLike<number>;
/** The elements that one processor wants of another. Only those of a vector can be a bitmap. */
export type Request = RunList | Bitmap;

/** Elements in fewer runs are listed, however close they lie. */
const MANY_RUNS = 16;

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
  /** Where each run of positions starts, and the position after its end. A vector may have none. */
  runs?: readonly number[];
}

const emptyPart = (): Part & { request: number[] } => ({ request: [], size: 0, first: 0, end: 0 });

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

/** The request is the bitmap itself, if that is shorter than a list. */
function partOf(bitmap: Bitmap): Part {
  const { size, runs } = bitmap.census();
  const { first, end } = bitmap;
  if (runs >= MANY_RUNS && runs > bitmap.words.length) return { request: bitmap, size, first, end };
  const [ends, request] = [bitmap.addRunsTo([]), [] as number[]];
  for (let k = 0; k < ends.length; k += 2) addRun(request, ends[k], ends[k + 1] - ends[k]);
  return { request, size, first, end };
}

/** For a vector in blocks. It takes a step for each word of the bitmap, and none for each element. */
function findingsInBitmap(array: Mapped, all: Bitmap): Findings {
  const byRank: Part[] = Array.from({ length: machine.size }, emptyPart);
  const stretches = new Stretches(array);
  let [size, first, end] = [0, array.size, 0];
  for (let position = 0; position < array.size; position = stretches.end) {
    stretches.moveTo(position);
    const bitmap = all.between(position, stretches.end);
    if (!bitmap) continue;
    const part = (byRank[stretches.owner] = partOf(bitmap));
    [size, first, end] = [size + part.size, Math.min(first, part.first), part.end];
  }
  const [lower] = array.lower;
  return { parts: machine.active.map((rank) => byRank[rank]), size, bounds: [[lower + first, lower + end - 1]] };
}

/** Stores go to every copy of an element. */
export function findingsOf(array: Mapped, positions: PositionSet, writes: boolean): Findings {
  const reachesCopies = writes && array.layout.links.some(({ offset }) => offset === undefined);
  return array.rank === 1 && positions.isFlat && !array.packings[0] && !reachesCopies && array.size > 0
    ? findingsInBitmap(array, positions.bitmap)
    : findingsInRuns(array, positions.runs(), reachesCopies);
}
