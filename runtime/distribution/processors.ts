// Processor arrangements, folded onto the processors that the run has (HPF 2.0 sections 3.6 and 8.7).
import { type Bounds, extents, lowerBounds, type Triplet, tripCount } from "../fortran/array";
import { Fault } from "../fortran/fault";
import { machine } from "../parallel/machine";
import type { Members } from "./layout";
import { Memo, newId } from "./memo";

/** The largest grid within `limits` that there are processors for: as square as can be, larger factors first. */
function fold(limits: readonly number[], available: number): number[] {
  if (limits.length === 0) return [];
  const merit = (grid: number[]): number => grid.reduce((a, b) => a * b) - Math.max(...grid) / (available + 1);
  let best: number[] | undefined;
  for (let count = Math.min(limits[0], available); count >= 1; count--) {
    const grid = [count, ...fold(limits.slice(1), Math.floor(available / count))];
    if (!best || merit(grid) > merit(best)) best = grid;
  }
  return best!;
}

const known = new Memo<Arrangement>();

export class Arrangement {
  readonly id = newId();

  constructor(
    readonly lower: readonly number[],
    /** As declared. */
    readonly shape: readonly number[],
    /** The real processors along each axis: no more than `shape`. */
    readonly grid: readonly number[],
    readonly members: Members,
    /** Whether it, or the one that it is a section of, declares more processors than it has. */
    readonly isFolded: boolean,
    /** For a section: the indices of the whole arrangement that each axis runs over. */
    readonly triplets?: readonly { first: number; last: number; stride: number }[],
  ) {}

  /** The real processors, in column-major order. */
  get ranks(): readonly number[] {
    return this.members ?? Array.from({ length: this.grid.reduce((a, b) => a * b, 1) }, (_, rank) => rank);
  }

  section(...subscripts: (number | Triplet)[]): Arrangement {
    const runs = subscripts.map((subscript, axis) => {
      const upper = this.lower[axis] + this.shape[axis] - 1;
      const [first = this.lower[axis], end = upper, stride = 1] =
        typeof subscript === "number" ? [subscript, subscript] : subscript;
      const count = tripCount(first, end, stride);
      const last = first + stride * (count - 1);
      if (!(count > 0) || Math.min(first, last) < this.lower[axis] || Math.max(first, last) > upper) {
        throw new Fault(
          `the processors ${first}:${end} are not a part of an arrangement with the bounds ${this.lower[axis]}:${upper}`,
        );
      }
      return { first, last, stride, count, stays: typeof subscript !== "number" };
    });
    return known.recall(
      [-this.id, ...runs.flatMap(({ first, stride, count, stays }) => [first, stride, stays ? count : 0])],
      () => {
        const grid: number[] = [];
        let [places, weight] = [[0], 1];
        runs.forEach(({ first, stride, count, stays }, axis) => {
          const folded = (k: number): number =>
            Math.floor(((first + k * stride - this.lower[axis]) * this.grid[axis]) / this.shape[axis]);
          const coordinates = [...new Set(Array.from({ length: count }, (_, k) => folded(k)))];
          places = coordinates.flatMap((coordinate) => places.map((place) => place + weight * coordinate));
          weight *= this.grid[axis];
          if (stays) grid.push(coordinates.length);
        });
        const kept = runs.filter(({ stays }) => stays);
        const { ranks } = this;
        return new Arrangement(
          kept.map(() => 1),
          kept.map(({ count }) => count),
          grid,
          membersOf(places.map((place) => ranks[place])),
          this.isFolded,
          kept,
        );
      },
    );
  }
}

function membersOf(ranks: readonly number[]): Members {
  return ranks.every((rank, place) => rank === place) ? undefined : ranks;
}

/** `over` is the processors to use, if not all. */
function arrange(bounds: readonly Bounds[], over: readonly number[] | undefined, isDeclared = true): Arrangement {
  const [lower, shape] = [lowerBounds(bounds), extents(bounds)];
  return known.recall([machine.size, Number(isDeclared), shape.length, ...lower, ...shape, ...(over ?? [])], () => {
    if (shape.includes(0)) throw new Fault("a processor arrangement is empty");
    const grid = fold(shape, over?.length ?? machine.size);
    const members =
      over &&
      membersOf(
        over.slice(
          0,
          grid.reduce((a, b) => a * b, 1),
        ),
      );
    return new Arrangement(lower, isDeclared ? shape : grid, grid, members, isDeclared && `${grid}` !== `${shape}`);
  });
}

const narrowed = (): readonly number[] | undefined =>
  machine.active.length < machine.size && machine.transport ? machine.active : undefined;

export const processors = (...bounds: Bounds[]): Arrangement => arrange(bounds, undefined);
/** With the SUBSET attribute it lies on the active processors. */
export const processorSubset = (...bounds: Bounds[]): Arrangement => arrange(bounds, narrowed());
/** The compiler's choice of a grid of these processors, or of all. */
export const arrangementOver = (rank: number, over: readonly number[] | undefined): Arrangement =>
  arrange(Array<number>(rank).fill(machine.size), over, false);

/** The latest default, since each call of a procedure with mapped dummies asks for it. */
let latest: { rank: number; active: readonly number[]; arrangement: Arrangement } | undefined;

/** For a DISTRIBUTE with no ONTO. */
export function defaultArrangement(rank: number): Arrangement {
  if (latest?.rank !== rank || latest.active !== machine.active)
    latest = { rank, active: machine.active, arrangement: arrangementOver(rank, narrowed()) };
  return latest.arrangement;
}

/** A bound of a triplet that is left out. */
export const DEFAULT = undefined;
