// What each processor reaches of one array in a partitioned nest, and the schedules that follow from that.
// A nest whose bounds move comes here in every step, mostly before V8 has optimised anything. So this keeps to plain loops.
import { machine } from "../parallel/machine";
import { type Box, fetchSchedule, ownedPositions, picked, type Schedule, schedule, storedBox } from "./copy";
import type { DistributedArray } from "./distributed-array";
import type { Iterations } from "./iterations";
import { AS_STORED, type AxisView } from "./local-view";
import type { Reach } from "./reach";
import { affine, lastOf, nth, pick, positionsWithin, type Sequence, span } from "./sequence";

/** Indices of the array, and the subscripts under which the nest finds them. */
interface Stretch {
  indices: Sequence;
  subscripts: Sequence;
}

/** The least or the greatest subscript that these iterations reach. */
function endOf({ scale, low, high }: Reach, iterations: Sequence | undefined, isGreatest: boolean): number {
  if (!iterations) return isGreatest ? high : low;
  const first = scale * nth(iterations, 0);
  const last = scale * lastOf(iterations);
  return isGreatest ? Math.max(first, last) + high : Math.min(first, last) + low;
}

/** What lies between the bounds, once they are moved on by `shift`. */
function stretchOf(reach: Reach, own: Sequence | undefined, lower: number, upper: number, shift: number): Stretch {
  if (reach.byPosition) {
    const reached = affine(own!, reach.scale, reach.low);
    const subscripts = positionsWithin(reached, lower + shift, upper + shift);
    return { indices: affine(pick(reached, subscripts), 1, -shift), subscripts };
  }
  const from = Math.max(endOf(reach, own, false), lower + shift);
  const subscripts = span(from, Math.min(endOf(reach, own, true), upper + shift));
  return { indices: affine(subscripts, 1, -shift), subscripts };
}

/**
 * Of a circular reach: a stretch for each turn. Every processor counts the same turns, so that their schedules match.
 * The period may jut out of the array, whose bounds are `least` and `greatest`, as for a CSHIFT of an EOSHIFT.
 */
function turnsOf(reach: Reach, own: Sequence | undefined, least: number, greatest: number): Stretch[] {
  const lower = reach.period![0];
  const upper = reach.period![1];
  const length = Math.max(1, upper - lower + 1);
  const firstTurn = Math.floor((endOf(reach, reach.loop?.all, false) - lower) / length);
  const lastTurn = Math.floor((endOf(reach, reach.loop?.all, true) - lower) / length);
  const found: Stretch[] = [];
  for (let turn = firstTurn; turn === firstTurn || turn <= lastTurn; turn++)
    found.push(stretchOf(reach, own, Math.max(lower, least), Math.min(upper, greatest), turn * length));
  return found;
}

/** One stretch of each axis. `choice` counts through all the ways to choose them. */
function boxOf(axes: readonly Stretch[][], choice: number, asSubscripts: boolean): Box {
  const box = new Array<Sequence>(axes.length);
  for (let axis = axes.length - 1; axis >= 0; axis--) {
    const { length } = axes[axis];
    const stretch = axes[axis][choice % length];
    box[axis] = asSubscripts ? stretch.subscripts : stretch.indices;
    choice = (choice / length) | 0;
  }
  return box;
}

function boundsOf(stretches: readonly Stretch[]): [number, number] {
  let lower = 1;
  let upper = 0;
  for (let k = 0; k < stretches.length; k++) {
    const { subscripts } = stretches[k];
    if (subscripts.count === 0) continue;
    const least = Math.min(nth(subscripts, 0), lastOf(subscripts));
    const greatest = Math.max(nth(subscripts, 0), lastOf(subscripts));
    const isFirst = upper < lower;
    if (isFirst || least < lower) lower = least;
    if (isFirst || greatest > upper) upper = greatest;
  }
  return [lower, upper];
}

/** How the local array comes to hold what this processor reaches. */
interface Reading {
  /** Of the array's own memory. Undefined if that has no room for it all, so that it takes a temporary with these `bounds`. */
  views: AxisView[] | undefined;
  bounds: [number, number][];
  steps: Schedule;
}

/** It depends on the array's mapping and bounds alone, and so keeps no array alive. */
export class Footprint {
  /** By processor, and then by axis. */
  private readonly reached: (Stretch[][] | undefined)[] = [];

  private constructor(
    private readonly reaches: readonly Reach[],
    private readonly iterations: Iterations,
    private readonly lower: readonly number[],
    private readonly shape: readonly number[],
  ) {}

  static of<T>({ lower, shape }: DistributedArray<T>, reaches: readonly Reach[], iterations: Iterations): Footprint {
    return new Footprint(reaches, iterations, lower, shape);
  }

  private axes(rank: number): Stretch[][] {
    const known = this.reached[rank];
    if (known) return known;
    const { reaches, lower, shape } = this;
    const axes = new Array<Stretch[]>(reaches.length);
    for (let axis = 0; axis < reaches.length; axis++) {
      const reach = reaches[axis];
      const own = reach.loop && this.iterations.of(rank)[reach.loop.axis];
      const upper = lower[axis] + shape[axis] - 1;
      axes[axis] = reach.period
        ? turnsOf(reach, own, lower[axis], upper)
        : [stretchOf(reach, own, lower[axis], upper, 0)];
    }
    return (this.reached[rank] = axes);
  }

  /** What the processor reaches. An operand that wraps has several such boxes. */
  box(rank: number, choice = 0): Box | undefined {
    return this.iterations.has(rank) ? boxOf(this.axes(rank), choice, false) : undefined;
  }

  /** The same for this processor, as subscripts of the nest's local array. */
  get subscripts(): Box {
    return boxOf(this.axes(machine.rank), 0, true);
  }

  reading<T>(array: DistributedArray<T>): Reading {
    const mine = this.axes(machine.rank);
    const views = this.iterations.has(machine.rank) ? this.viewsInPlace(array, mine) : [];
    const bounds: [number, number][] = [];
    let choices = 1;
    for (let axis = 0; axis < mine.length; axis++) {
      choices *= mine[axis].length;
      bounds.push(boundsOf(mine[axis]));
    }
    let steps = this.fetching(array, 0, views !== undefined);
    for (let choice = 1; choice < choices; choice++)
      steps = steps.concat(this.fetching(array, choice, views !== undefined));
    return { views, bounds, steps };
  }

  /** What stores all that each iteration reached into every copy of it. */
  writing<T>(array: DistributedArray<T>): Schedule {
    const { rank } = machine;
    const { layout } = this.iterations;
    const mine = this.box(rank);
    return schedule(
      (to) => {
        const positions = layout.serves(rank, to) ? ownedPositions(array, mine, to) : undefined;
        return positions && picked(this.subscripts, positions);
      },
      (from) => {
        const theirs = layout.serves(from, rank) ? this.box(from) : undefined;
        const positions = ownedPositions(array, theirs, rank);
        return positions && storedBox(array, picked(theirs!, positions));
      },
    );
  }

  private fetching<T>(array: DistributedArray<T>, choice: number, isInPlace: boolean): Schedule {
    const { reaches } = this;
    const mine = this.axes(machine.rank);
    const subscripts = boxOf(mine, choice, true);
    for (let axis = 0; isInPlace && axis < reaches.length; axis++)
      if (reaches[axis].period && !reaches[axis].byPosition)
        isInPlace = boxOf(mine, choice, false)[axis].first === subscripts[axis].first;
    return fetchSchedule(array, (other) => this.box(other, choice), subscripts, isInPlace);
  }

  /** Empty if the nest's subscripts are those of the storage. */
  private viewsInPlace<T>(array: DistributedArray<T>, mine: readonly Stretch[][]): AxisView[] | undefined {
    if (!array.layout.holds(machine.rank)) return undefined;
    const views: AxisView[] = [];
    let isAsStored = true;
    for (let axis = 0; axis < mine.length; axis++) {
      const reach = this.reaches[axis];
      const hasOwnSubscripts = !reach.byPosition && !array.packings[axis];
      const view = (hasOwnSubscripts ? viewWithShadows : packedView)(array, axis, reach, mine[axis]);
      if (!view) return undefined;
      views.push(view);
      isAsStored &&= view === AS_STORED;
    }
    return isAsStored ? [] : views;
  }
}

function isOwned<T>({ layout }: DistributedArray<T>, axis: number, { indices }: Stretch): boolean {
  return !layout.linkOf(axis) || layout.owned(axis, indices, machine.rank).count === indices.count;
}

/** For an axis that is stored, and reached, by its indices. */
function viewWithShadows<T>(
  array: DistributedArray<T>,
  axis: number,
  { period }: Reach,
  stretches: readonly Stretch[],
): AxisView | undefined {
  let needsShadows = false;
  for (let k = 0; k < stretches.length; k++) {
    const { indices, subscripts } = stretches[k];
    needsShadows ||= indices.count > 0 && !(indices.first === subscripts.first && isOwned(array, axis, stretches[k]));
  }
  if (!needsShadows) return AS_STORED;
  const { first, count } = array.ownedIndices(axis, machine.rank);
  const { below, above, pastEnds } = array.rooms[axis];
  // With any other period, what wraps round would land on the array's own elements.
  if (count === 0 || (period && !(pastEnds && period[0] === array.lower[axis] && period[1] === array.upper(axis))))
    return undefined;
  const bounds = boundsOf(stretches);
  return bounds[0] >= first - below && bounds[1] < first + count + above ? AS_STORED : undefined;
}

/** For any other axis. */
function packedView<T>(
  array: DistributedArray<T>,
  axis: number,
  { byPosition }: Reach,
  stretches: readonly Stretch[],
): AxisView | undefined {
  let used: Stretch | undefined;
  for (let k = 0; k < stretches.length; k++) {
    if (stretches[k].indices.count === 0) continue;
    if (used) return undefined;
    used = stretches[k];
  }
  if (!used) return AS_STORED;
  const { indices, subscripts } = used;
  if (!isOwned(array, axis, used) || (!byPosition && indices.first !== subscripts.first)) return undefined;
  const stored = array.stored(axis, indices);
  const step = stored.count > 1 ? stored.step : 1;
  return stored.list || subscripts.list || subscripts.step !== 1
    ? undefined
    : { first: stored.first - step * subscripts.first, step };
}
