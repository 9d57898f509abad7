// One array of a partitioned nest: what each processor reaches of it, and the local array that stands in for it.
import { temporary } from "../fortran/allocation";
import { FortranArray } from "../fortran/array";
import { machine } from "../parallel/machine";
import { type Box, fetch, type Region } from "./copy";
import type { DistributedArray } from "./distributed-array";
import type { Reach } from "./reach";
import { affine, listed, nth, pick, positionsWithin, progression, type Sequence, span } from "./sequence";

/** Indices of the array, and the subscripts under which the nest finds them. */
interface Stretch {
  indices: Sequence;
  subscripts: Sequence;
}

/** The stretch within the bounds, and for a circular reach those that wrap round from below and from above. */
function stretches(
  { loop, scale, low, high, byPosition, period }: Reach,
  bounds: readonly [number, number],
  rank: number,
): Stretch[] {
  const iterations = loop?.of(rank);
  const [lower, upper] = period ?? bounds;
  if (byPosition) {
    const all = affine(iterations!, scale, low);
    const length = upper - lower + 1;
    if (period)
      return [
        {
          indices: listed(all.count, (k) => lower + ((((nth(all, k) - lower) % length) + length) % length)),
          subscripts: progression(0, all.count),
        },
      ];
    const inside = positionsWithin(all, lower, upper);
    return [{ indices: pick(all, inside), subscripts: inside }];
  }
  const ends = iterations
    ? [nth(iterations, 0), nth(iterations, iterations.count - 1)].map((index) => scale * index)
    : [0];
  const [from, to] = [Math.min(...ends) + low, Math.max(...ends) + high];
  // A shift by more than the period wraps from further away, by the same whole turns on every processor.
  const length = Math.max(1, upper - lower + 1);
  const extremes =
    period && loop ? [nth(loop.all, 0), nth(loop.all, loop.all.count - 1)].map((index) => scale * index) : [];
  const turnOf = (index: number): number => Math.floor((index - lower) / length);
  const [firstTurn, lastTurn] = period
    ? [turnOf(Math.min(...extremes) + low), turnOf(Math.max(...extremes) + high)]
    : [0, 0];
  return Array.from({ length: Math.max(1, lastTurn - firstTurn + 1) }, (_, k) => {
    const shift = (firstTurn + k) * length;
    const subscripts = span(Math.max(from, lower + shift), Math.min(to, upper + shift));
    return { indices: affine(subscripts, 1, -shift), subscripts };
  });
}

export class Operand<T> {
  constructor(
    readonly array: DistributedArray<T>,
    private readonly reaches: readonly Reach[],
    private readonly isActive: (rank: number) => boolean,
  ) {}

  private axes(rank: number): Stretch[][] {
    return this.reaches.map((reach, axis) => stretches(reach, [this.array.lower[axis], this.array.upper(axis)], rank));
  }

  /** For an operand that does not wrap: what the processor reaches. */
  box(rank: number): Box | undefined {
    return this.isActive(rank) ? this.axes(rank).map(([{ indices }]) => indices) : undefined;
  }

  regionIn(local: FortranArray<T>): Region<T> {
    return { array: local, box: this.axes(machine.rank).map(([{ subscripts }]) => subscripts) };
  }

  /** A view of the array's own memory, if that has room for all that this processor reaches. */
  inPlace(): FortranArray<T> | undefined {
    const { array, reaches } = this;
    const { rank } = machine;
    if (!array.layout.holds(rank)) return undefined;
    const strides = [...array.local.strides];
    let { origin } = array.local;
    const fits = this.axes(rank).every((parts, axis) => {
      const [{ indices, subscripts }] = parts;
      const { period, byPosition } = reaches[axis];
      const isOwned = (part: Stretch): boolean =>
        array.layout.owned(axis, part.indices, rank).count === part.indices.count;
      if (!byPosition && !array.packings[axis]) {
        const plain = (part: Stretch): boolean =>
          part.indices.count === 0 || part.indices.first === part.subscripts.first;
        if (parts.every((part) => plain(part) && isOwned(part))) return true;
        if (!array.shadows || (period && period[1] - period[0] + 1 !== array.shape[axis])) return false;
        const [owned, [below, above]] = [array.ownedIndices(axis, rank), array.shadows[axis]];
        const inRoom = ({ subscripts: { first, count } }: Stretch): boolean =>
          count === 0 || (first >= owned.first - below && first + count <= owned.first + owned.count + above);
        return owned.count > 0 && parts.every(inRoom);
      }
      if (parts.length > 1 || !isOwned(parts[0])) return false;
      const stored = array.stored(axis, indices);
      if (stored.list || subscripts.list || subscripts.step !== 1) return false;
      origin += strides[axis] * (stored.first - stored.step * subscripts.first);
      strides[axis] *= stored.step;
      return true;
    });
    return fits
      ? new FortranArray(array.type, array.local.block, array.local.data, origin, strides, array.lower, array.shape)
      : undefined;
  }

  /** A temporary with room for all that this processor reaches. */
  buffer(): FortranArray<T> {
    const bounds = this.axes(machine.rank).map((parts): [number, number] => {
      const ends = parts.flatMap(({ subscripts }) =>
        subscripts.count > 0 ? [nth(subscripts, 0), nth(subscripts, subscripts.count - 1)] : [],
      );
      return ends.length > 0 ? [Math.min(...ends), Math.max(...ends)] : [1, 0];
    });
    return temporary(this.array.type, ...bounds);
  }

  /** `local` is absent on a processor with no iteration. */
  fill(local: FortranArray<T> | undefined, isInPlace: boolean): void {
    const known = new Map<number, Stretch[][]>();
    const axesOf = (rank: number): Stretch[][] => known.get(rank) ?? known.set(rank, this.axes(rank)).get(rank)!;
    const choices = axesOf(machine.rank).reduce<number[][]>(
      (all, parts) => all.flatMap((choice) => parts.map((_, k) => [...choice, k])),
      [[]],
    );
    for (const choice of choices) {
      const chosen = (rank: number): Stretch[] => axesOf(rank).map((parts, axis) => parts[choice[axis]]);
      const mine = chosen(machine.rank);
      const wanted = (rank: number): Box | undefined =>
        this.isActive(rank) ? chosen(rank).map(({ indices }) => indices) : undefined;
      const wraps = mine.some(
        ({ indices, subscripts }, axis) => !this.reaches[axis].byPosition && indices.first !== subscripts.first,
      );
      fetch(
        this.array,
        wanted,
        local && { array: local, box: mine.map(({ subscripts }) => subscripts) },
        isInPlace && !wraps,
      );
    }
  }
}
