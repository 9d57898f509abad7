// The normal form of a mapping, and the directives that make one (HPF 2.0 chapter 3).
import { type Bounds, extents, type FortranArray, lowerBounds } from "../fortran/array";
import { valuesOf } from "../fortran/constructors";
import { Fault } from "../fortran/fault";
import { machine } from "../parallel/machine";
import { affine, nth, positionsWhere, positionsWithin, progression, type Sequence } from "./sequence";

/** How one template axis is dealt out along one axis of the processor grid. Positions count from 0. */
export class Dealing {
  constructor(
    readonly count: number,
    /** The distance in rank between neighbours along this axis. */
    readonly weight: number,
    /** Where each processor's block starts, if it has just one. */
    readonly starts?: number[],
    readonly blockSize = 1,
    readonly table?: number[],
  ) {}

  coordinate(rank: number): number {
    return Math.floor(rank / this.weight) % this.count;
  }

  /** Positions outside the template have an owner too. */
  owner(position: number): number {
    if (this.starts)
      return Math.max(
        0,
        this.starts.findLastIndex((start) => start <= position),
      );
    if (this.table) return this.table[position] ?? 0;
    return ((Math.floor(position / this.blockSize) % this.count) + this.count) % this.count;
  }

  /** Which items of `positions` lie at `coordinate`. */
  owned(positions: Sequence, coordinate: number): Sequence {
    const { starts, count } = this;
    if (starts)
      return positionsWithin(
        positions,
        coordinate === 0 ? -Infinity : starts[coordinate],
        (starts[coordinate + 1] ?? Infinity) - 1,
      );
    if (positions.list || this.table || this.blockSize > 1)
      return positionsWhere(positions, (position) => this.owner(position) === coordinate);
    let [first, period] = [0, 1];
    while ((period * positions.step) % count !== 0) period++;
    while (first < period && this.owner(nth(positions, first)) !== coordinate) first++;
    return progression(first, first < period ? Math.ceil((positions.count - first) / period) : 0, period);
  }
}

/** Index `i` of `axis` sits at position `stride * i + offset`. With no axis, all sits at `offset`, or at every position. */
export interface Link {
  readonly dealing: Dealing;
  readonly axis?: number;
  readonly stride: number;
  readonly offset?: number;
}

/** One link for each axis of the grid that has more than one processor. An array axis with no link is collapsed. */
export class Layout {
  readonly processors: number;

  constructor(readonly links: readonly Link[]) {
    this.processors = links.reduce((product, { dealing }) => product * dealing.count, 1);
  }

  linkOf(axis: number): Link | undefined {
    return this.links.find((link) => link.axis === axis);
  }

  /** Whether `rank` is among the processors that the array lies on. */
  holds(rank: number): boolean {
    return (
      rank < this.processors &&
      this.links.every(
        ({ dealing, axis, offset }) =>
          axis !== undefined || offset === undefined || dealing.owner(offset) === dealing.coordinate(rank),
      )
    );
  }

  /** Whether `rank` is the copy that `reader` gets its elements from. */
  serves(rank: number, reader: number): boolean {
    return (
      this.holds(rank) &&
      this.links.every(
        ({ dealing, offset }) => offset !== undefined || dealing.coordinate(rank) === dealing.coordinate(reader),
      )
    );
  }

  /** Which of `indices` a holder owns. */
  owned(axis: number, indices: Sequence, rank: number): Sequence {
    const link = this.linkOf(axis);
    return link
      ? link.dealing.owned(affine(indices, link.stride, link.offset!), link.dealing.coordinate(rank))
      : progression(0, indices.count);
  }

  /** The layout of an array whose indices are tied to this one's by `subscripts`. */
  through(subscripts: readonly Tie[]): Layout {
    return new Layout(composeTies(this.links, subscripts));
  }

  /** Equal for layouts that place arrays of equal bounds alike. */
  get key(): string {
    return JSON.stringify(this.links);
  }
}

/** One subscript of an align target, in the terms of a Link. */
export type Tie = Omit<Link, "dealing">;

export function replicated(): Layout {
  return new Layout(machine.size > 1 ? [{ dealing: new Dealing(machine.size, 1), stride: 0 }] : []);
}

/** Anything that others can be aligned with: a template or an array. */
export interface Target {
  readonly lower: readonly number[];
  readonly shape: readonly number[];
  readonly layout: Layout;
  /** The ultimate align target, and how this object is tied to it. */
  readonly root: Root;
  readonly ties: readonly Tie[];
}

export interface Root {
  layout: Layout;
  readonly lower: readonly number[];
  readonly shape: readonly number[];
  /** What moves when it is redistributed. */
  readonly followers: Set<{ follow(): void }>;
}

/** A directive, waiting for the bounds of its object. */
export interface Placement {
  place(lower: readonly number[], shape: readonly number[]): { root: Root; ties: readonly Tie[] };
  shadows?: readonly (readonly [number, number])[];
}

export const identityTies = (rank: number): Tie[] =>
  Array.from({ length: rank }, (_, axis) => ({ axis, stride: 1, offset: 0 }));

export function composeTies<T extends Tie>(outer: readonly T[], inner: readonly Tie[]): T[] {
  return outer.map((tie) => {
    if (tie.axis === undefined) return tie;
    const { axis, stride, offset } = inner[tie.axis];
    return {
      ...tie,
      axis,
      stride: tie.stride * stride,
      offset: offset === undefined ? undefined : tie.stride * offset + tie.offset!,
    };
  });
}

export function ownRoot(layout: (lower: readonly number[], shape: readonly number[]) => Layout): Placement {
  return {
    place: (lower, shape) => ({
      root: { layout: layout(lower, shape), lower, shape, followers: new Set() },
      ties: identityTies(shape.length),
    }),
  };
}

export const REPLICATE = ownRoot(replicated);
/** For a dummy: the actual's own mapping. */
export const INHERIT = ownRoot(replicated);

/** `declared` processors of the arrangement are folded onto `count` real ones. */
type Format = ((extent: number, count: number, weight: number, declared: number) => Dealing) | null;

function blocks(
  sizeOf: (coordinate: number) => number,
  extent: number,
  count: number,
  weight: number,
  declared: number,
): Dealing {
  const starts = [0];
  for (let coordinate = 0; coordinate < declared; coordinate++) starts.push(starts[coordinate] + sizeOf(coordinate));
  if (!(starts[declared] >= extent))
    throw new Fault(`${declared} blocks hold ${starts[declared]} elements, too few for an extent of ${extent}`);
  return new Dealing(
    count,
    weight,
    Array.from({ length: count }, (_, k) => starts[Math.ceil((k * declared) / count)]),
  );
}

function positive(size: number): number {
  if (size < 1) throw new Fault(`a block size of ${size} is not positive`);
  return size;
}

export const COLLAPSED: Format = null;
export const BLOCK: Format = (extent, count, weight) =>
  blocks(() => Math.ceil(extent / count), extent, count, weight, count);
export const block =
  (size: number): Format =>
  (extent, count, weight, declared) =>
    blocks(() => positive(size), extent, count, weight, declared || Math.max(count, Math.ceil(extent / size)));
export const cyclic =
  (size: number): Format =>
  (_extent, count, weight) =>
    new Dealing(count, weight, undefined, positive(size));
export const CYCLIC = cyclic(1);

export function genBlock(table: FortranArray<number>): Format {
  const sizes = valuesOf(table);
  return (extent, count, weight) => blocks((coordinate) => sizes[coordinate], extent, count, weight, sizes.length);
}

export function indirect(table: FortranArray<number>): Format {
  const owners = valuesOf(table);
  return (_extent, count, weight) =>
    new Dealing(
      count,
      weight,
      undefined,
      1,
      owners.map((owner) => (((owner - 1) % count) + count) % count),
    );
}

export const processors = (...bounds: Bounds[]): number[] => extents(bounds);

/** The largest grid within `limits` that the run has processors for: as square as can be, larger factors first. */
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

export function distribute(formats: Format[], onto?: readonly number[]): Placement {
  const spread = formats.flatMap((format, axis) => (format ? [{ format, axis }] : []));
  if (spread.length === 0) return REPLICATE;
  if (onto?.some((extent) => extent < 1)) throw new Fault("a processor arrangement is empty");
  const grid = fold(onto ?? spread.map(() => machine.size), machine.size);
  return ownRoot((lower, shape) => {
    const links = spread.map(({ format, axis }, k) => {
      const weight = grid.slice(0, k).reduce((a, b) => a * b, 1);
      return { dealing: format(shape[axis], grid[k], weight, onto?.[k] ?? 0), axis, stride: 1, offset: -lower[axis] };
    });
    return new Layout(links.filter(({ dealing }) => dealing.count > 1));
  });
}

/** Given the lower bounds of the alignee, and that of the target's axis. */
type AlignSubscript = (lower: readonly number[], targetLower: number) => Tie;

export const EVERY: AlignSubscript = () => ({ stride: 0 });
export const fixedAt =
  (index: number): AlignSubscript =>
  () => ({ stride: 0, offset: index });
/** `stride * i + offset`, for the alignee's dimension `dim`. */
export const dimension =
  (dim: number, stride = 1, offset = 0): AlignSubscript =>
  () => ({ axis: dim - 1, stride, offset });
export const colon =
  (dim: number, first?: number, stride = 1): AlignSubscript =>
  (lower, targetLower) => ({ axis: dim - 1, stride, offset: (first ?? targetLower) - stride * lower[dim - 1] });

export function alignWith(target: Target | { lower: readonly number[] }, ...subscripts: AlignSubscript[]): Placement {
  if (!("root" in target)) return REPLICATE;
  return {
    place: (lower) => ({
      root: target.root,
      ties: composeTies(
        target.ties,
        subscripts.map((subscript, axis) => subscript(lower, target.lower[axis])),
      ),
    }),
  };
}

export const withShadows = (placement: Placement, ...shadows: (readonly [number, number])[]): Placement =>
  placement === INHERIT ? placement : { ...placement, shadows };

export function template(placement: Placement, ...bounds: Bounds[]): Target {
  const [lower, shape] = [lowerBounds(bounds), extents(bounds)];
  const { root, ties } = placement.place(lower, shape);
  return {
    lower,
    shape,
    root,
    ties,
    get layout() {
      return root.layout;
    },
  };
}
