// What each processor reaches of one array in a partitioned nest, and the schedules that follow from that.
import { machine } from "../parallel/machine";
import { type Box, fetchSchedule, ownedPositions, picked, type Schedule, schedule, storedBox } from "./copy";
import type { DistributedArray } from "./distributed-array";
import type { Iterations } from "./iterations";
import { AS_STORED, type AxisView } from "./local-view";
import { Memo } from "./memo";
import type { Reach } from "./reach";
import { affine, nth, pick, positionsWithin, type Sequence, span } from "./sequence";

/** Indices of the array, and the subscripts under which the nest finds them. */
interface Stretch {
  indices: Sequence;
  subscripts: Sequence;
}

/** The stretch within the bounds, and for a circular reach those that wrap round from below and from above. */
function stretches(
  { loop, scale, low, high, byPosition, period }: Reach,
  bounds: readonly [number, number],
  iterations: Iterations,
  rank: number,
): Stretch[] {
  const own = loop && iterations.of(rank)[loop.axis];
  const [lower, upper] = period ?? bounds;
  const length = Math.max(1, upper - lower + 1);
  const turnOf = (index: number): number => Math.floor((index - lower) / length);
  const ends = (indices: Sequence | undefined): [number, number] => {
    const [first, last] = indices ? [scale * nth(indices, 0), scale * nth(indices, indices.count - 1)] : [0, 0];
    return [Math.min(first, last) + low, Math.max(first, last) + high];
  };
  // Every processor counts the same turns, so that their schedules match.
  const [firstTurn, lastTurn] = period ? ends(loop?.all).map(turnOf) : [0, 0];
  const [from, to] = ends(own);
  const reached = byPosition ? affine(own!, scale, low) : undefined;
  const found: Stretch[] = [];
  for (let turn = firstTurn; turn === firstTurn || turn <= lastTurn; turn++) {
    const shift = turn * length;
    const subscripts = reached
      ? positionsWithin(reached, lower + shift, upper + shift)
      : span(Math.max(from, lower + shift), Math.min(to, upper + shift));
    found.push({ indices: affine(reached ? pick(reached, subscripts) : subscripts, 1, -shift), subscripts });
  }
  return found;
}

/** How the local array comes to hold what this processor reaches. */
interface Reading {
  /** Of the array's own memory. Undefined if that has no room for it all, so that it takes a temporary with these `bounds`. */
  views: AxisView[] | undefined;
  bounds: [number, number][];
  steps: Schedule;
}

const known = new Memo<Footprint>(true);

/** It depends on the array's mapping and bounds alone, so it is kept for the next time that the nest runs. */
export class Footprint {
  private readonly reached: (Stretch[][] | undefined)[] = [];
  private knownReading?: Reading;
  private knownWriting?: Schedule;

  private constructor(
    private readonly reaches: readonly Reach[],
    private readonly iterations: Iterations,
    private readonly bounds: (readonly [number, number])[],
  ) {}

  static of<T>(array: DistributedArray<T>, reaches: readonly Reach[], iterations: Iterations): Footprint {
    const key = [iterations.id, array.signature];
    for (let axis = 0; axis < reaches.length; axis++) {
      const { loop, scale, low, high, byPosition, period } = reaches[axis];
      key.push((loop ? 4 * loop.axis + 4 : 0) + (byPosition ? 2 : 0) + (period ? 1 : 0), scale, low, high);
      if (period) key.push(period[0], period[1]);
    }
    return known.recall(
      key,
      () =>
        new Footprint(
          reaches,
          iterations,
          array.lower.map((lower, axis) => [lower, array.upper(axis)]),
        ),
    );
  }

  private axes(rank: number): Stretch[][] {
    return (this.reached[rank] ??= this.reaches.map((reach, axis) =>
      stretches(reach, this.bounds[axis], this.iterations, rank),
    ));
  }

  /** For an operand that does not wrap: what the processor reaches. */
  box(rank: number): Box | undefined {
    return this.iterations.has(rank) ? this.axes(rank).map(([{ indices }]) => indices) : undefined;
  }

  /** The same for this processor, as subscripts of the nest's local array. */
  get subscripts(): Box {
    return this.axes(machine.rank).map(([{ subscripts }]) => subscripts);
  }

  reading<T>(array: DistributedArray<T>): Reading {
    return (this.knownReading ??= this.planReading(array));
  }

  /** What stores all that each iteration reached into every copy of it. */
  writing<T>(array: DistributedArray<T>): Schedule {
    const { rank } = machine;
    const { layout } = this.iterations;
    return (this.knownWriting ??= schedule(
      (to) => {
        const positions = layout.serves(rank, to) ? ownedPositions(array, this.box(rank), to) : undefined;
        return positions && picked(this.subscripts, positions);
      },
      (from) => {
        const theirs = layout.serves(from, rank) ? this.box(from) : undefined;
        const positions = ownedPositions(array, theirs, rank);
        return positions && storedBox(array, picked(theirs!, positions));
      },
    ));
  }

  private planReading<T>(array: DistributedArray<T>): Reading {
    const { rank } = machine;
    const mine = this.axes(rank);
    const views = this.iterations.has(rank) ? this.viewsInPlace(array) : [];
    const bounds = mine.map((parts): [number, number] => {
      const ends = parts.flatMap(({ subscripts }) =>
        subscripts.count > 0 ? [nth(subscripts, 0), nth(subscripts, subscripts.count - 1)] : [],
      );
      return ends.length > 0 ? [Math.min(...ends), Math.max(...ends)] : [1, 0];
    });
    const choices = mine.reduce<number[][]>(
      (all, parts) => all.flatMap((choice) => parts.map((_, k) => [...choice, k])),
      [[]],
    );
    const steps = choices.flatMap((choice) => {
      const chosen = (other: number): Stretch[] => this.axes(other).map((parts, axis) => parts[choice[axis]]);
      const wanted = (other: number): Box | undefined =>
        this.iterations.has(other) ? chosen(other).map(({ indices }) => indices) : undefined;
      const wraps = chosen(rank).some(
        ({ indices, subscripts }, axis) => !this.reaches[axis].byPosition && indices.first !== subscripts.first,
      );
      return fetchSchedule(
        array,
        wanted,
        chosen(rank).map(({ subscripts }) => subscripts),
        views !== undefined && !wraps,
      );
    });
    return { views, bounds, steps };
  }

  /** Empty if the nest's subscripts are those of the storage. */
  private viewsInPlace<T>(array: DistributedArray<T>): AxisView[] | undefined {
    const { rank } = machine;
    if (!array.layout.holds(rank)) return undefined;
    const views = this.axes(rank).map((parts, axis): AxisView | undefined => {
      const { period, byPosition } = this.reaches[axis];
      const used = parts.filter(({ indices }) => indices.count > 0);
      const isOwned = ({ indices }: Stretch): boolean =>
        array.layout.owned(axis, indices, rank).count === indices.count;
      if (used.length === 0) return AS_STORED;
      if (!byPosition && !array.packings[axis]) {
        if (used.every((part) => part.indices.first === part.subscripts.first && isOwned(part))) return AS_STORED;
        const [owned, { below, above, pastEnds }] = [array.ownedIndices(axis, rank), array.rooms[axis]];
        // With any other period, what wraps round would land on the array's own elements.
        const wrapsAtEnds = period?.[0] === array.lower[axis] && period[1] === array.upper(axis);
        if (owned.count === 0 || (period && !(pastEnds && wrapsAtEnds))) return undefined;
        const inRoom = ({ subscripts: { first, count } }: Stretch): boolean =>
          first >= owned.first - below && first + count <= owned.first + owned.count + above;
        return used.every(inRoom) ? AS_STORED : undefined;
      }
      const [{ indices, subscripts }] = used;
      if (used.length > 1 || !isOwned(used[0]) || (!byPosition && indices.first !== subscripts.first)) return undefined;
      const stored = array.stored(axis, indices);
      const step = stored.count > 1 ? stored.step : 1;
      return stored.list || subscripts.list || subscripts.step !== 1
        ? undefined
        : { first: stored.first - step * subscripts.first, step };
    });
    if (views.includes(undefined)) return undefined;
    return views.every((view) => view === AS_STORED) ? [] : (views as AxisView[]);
  }
}
