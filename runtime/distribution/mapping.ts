// The directives that make a mapping (HPF 2.0 chapters 3 and 8).
import { type Bounds, extents, type FortranArray, lowerBounds } from "../fortran/array";
import { valuesOf } from "../fortran/constructors";
import { Fault } from "../fortran/fault";
import { enterScope, leaveScope } from "../fortran/scope";
import { composeTies, Dealing, Layout, type Link, replicated, type Tie } from "./layout";
import { Memo } from "./memo";
import { type Arrangement, defaultArrangement } from "./processors";

export * from "./layout";
export { DEFAULT, processors, processorSubset, type Arrangement } from "./processors";

/** Anything that others can be aligned with: a template or an array. */
export interface Target {
  readonly lower: readonly number[];
  readonly shape: readonly number[];
  readonly layout: Layout;
  /** The ultimate align target, and how this object is tied to it: a tie for each axis of the root. */
  readonly root: Root;
  readonly ties: readonly Tie[];
}

export interface Format {
  readonly kind: "collapsed" | "block" | "cyclic" | "genBlock" | "indirect";
  readonly size?: number;
  readonly table?: number[];
}

/** A DISTRIBUTE as it came out, for the inquiries. */
export interface Distribution {
  /** By axis of the root. `dealing` is there for each distributed axis, even one on a single processor. */
  readonly axes: readonly { kind: Format["kind"]; blockSize: number; dealing?: Dealing }[];
  readonly onto: Arrangement;
  /** Whether the program named it, with ONTO. */
  readonly isNamed: boolean;
  readonly layout: Layout;
}

export interface Root {
  layout: Layout;
  /** Absent if no DISTRIBUTE made the layout. */
  distribution?: Distribution;
  readonly lower: readonly number[];
  readonly shape: readonly number[];
  /** What moves when it is redistributed. */
  readonly followers: Set<{ follow(dead: readonly unknown[]): void }>;
}

export type Shadows = readonly (readonly [number, number])[];

/** A directive, waiting for the bounds of its object. */
export interface Placement {
  place(lower: readonly number[], shape: readonly number[]): { root: Root; ties: readonly Tie[] };
  shadows?: Shadows;
}

const IDENTITIES = Array.from({ length: 16 }, (_, rank) =>
  Array.from({ length: rank }, (_, axis): Tie => ({ axis, stride: 1, offset: 0 })),
);

function rootOf(
  lower: readonly number[],
  shape: readonly number[],
  layout: Layout,
  distribution?: Distribution,
): ReturnType<Placement["place"]> {
  return { root: { layout, distribution, lower, shape, followers: new Set() }, ties: IDENTITIES[shape.length] };
}

export function ownRoot(layout: (lower: readonly number[], shape: readonly number[]) => Layout): Placement {
  return { place: (lower, shape) => rootOf(lower, shape, layout(lower, shape)) };
}

export const REPLICATE = ownRoot(replicated);
/** For a dummy: the actual's own mapping. */
export const INHERIT = ownRoot(replicated);

function positive(size: number): number {
  if (size < 1) throw new Fault(`a block size of ${size} is not positive`);
  return size;
}

export const COLLAPSED: Format = { kind: "collapsed" };
export const BLOCK: Format = { kind: "block" };
export const block = (size: number): Format => ({ kind: "block", size: positive(size) });
export const cyclic = (size: number): Format => ({ kind: "cyclic", size: positive(size) });
export const CYCLIC = cyclic(1);

/** An array of integers, which may itself be mapped. */
type Table = FortranArray<number> | { gather(): FortranArray<number> };

function entriesOf(table: Table): number[] {
  const scope = enterScope();
  const entries = valuesOf("gather" in table ? table.gather() : table).map(Number);
  leaveScope(scope);
  return entries;
}

export const genBlock = (sizes: Table): Format => ({ kind: "genBlock", table: entriesOf(sizes) });
export const indirect = (owners: Table): Format => ({ kind: "indirect", table: entriesOf(owners) });

/** Where the blocks start when those of `sizes.length` declared processors are folded onto `count` real ones. */
function blockStarts(sizes: readonly number[], extent: number, count: number): number[] {
  if (sizes.some((size) => size < 0)) throw new Fault("a GEN_BLOCK size is negative");
  const starts = [0];
  for (const size of sizes) starts.push(starts.at(-1)! + size);
  if (starts.at(-1)! < extent)
    throw new Fault(`${sizes.length} blocks hold ${starts.at(-1)} elements, too few for an extent of ${extent}`);
  return Array.from({ length: count }, (_, k) => starts[Math.ceil((k * sizes.length) / count)]);
}

/** `isNamed`: the arrangement is the program's own, so the format must fit its declared extent. */
function deal(
  { kind, size, table }: Format,
  extent: number,
  onto: Arrangement,
  along: number,
  isNamed: boolean,
): Distribution["axes"][number] {
  const [count, declared, lowest] = [onto.grid[along], onto.shape[along], onto.lower[along]];
  const weight = onto.grid.slice(0, along).reduce((a, b) => a * b, 1);
  const blockSize = size ?? Math.ceil(extent / count);
  const inBlocks = (sizes: number[]): Dealing =>
    new Dealing(count, weight, blockStarts(sizes, extent, count), 1, undefined, onto.members);
  if (kind === "cyclic")
    return { kind, blockSize, dealing: new Dealing(count, weight, undefined, size, undefined, onto.members) };
  if (kind === "block") {
    const blocks = size === undefined ? count : isNamed ? declared : Math.max(count, Math.ceil(extent / size));
    return { kind, blockSize, dealing: inBlocks(Array<number>(blocks).fill(blockSize)) };
  }
  if (kind === "genBlock") {
    if (isNamed && table!.length !== declared)
      throw new Fault(`GEN_BLOCK has ${table!.length} sizes for ${declared} processors`);
    return { kind, blockSize, dealing: inBlocks(table!) };
  }
  if (table!.length !== extent) throw new Fault(`INDIRECT has ${table!.length} owners for an extent of ${extent}`);
  const stray = table!.find((owner) => owner < lowest || (isNamed && owner >= lowest + declared));
  if (stray !== undefined) throw new Fault(`INDIRECT names the processor ${stray}, which is not in the arrangement`);
  return {
    kind,
    blockSize: 1,
    dealing: new Dealing(
      count,
      weight,
      undefined,
      1,
      table!.map((owner) => (owner - lowest) % count),
      onto.members,
    ),
  };
}

const distributions = new Memo<Distribution>();

export function distribute(formats: Format[], named?: Arrangement): Placement {
  const spread = formats.reduce((count, format) => count + Number(format !== COLLAPSED), 0);
  if (spread === 0 && !named) return REPLICATE;
  const onto = named ?? defaultArrangement(spread);
  const compute = (lower: readonly number[], shape: readonly number[]): Distribution => {
    let along = 0;
    const axes = formats.map((format, axis) =>
      format === COLLAPSED
        ? { kind: format.kind, blockSize: shape[axis] }
        : deal(format, shape[axis], onto, along++, named !== undefined),
    );
    const links = axes.flatMap(({ dealing }, axis): Link[] =>
      dealing && dealing.count > 1 ? [{ dealing, axis, stride: 1, offset: 0 - lower[axis] }] : [],
    );
    return { axes, onto, isNamed: named !== undefined, layout: new Layout(links, onto.members) };
  };
  return {
    place(lower, shape) {
      const key = [named ? onto.id : -onto.id];
      for (let axis = 0; axis < formats.length; axis++) {
        const { kind, size, table } = formats[axis];
        key.push(kind.charCodeAt(1), size ?? 0, lower[axis], shape[axis]);
        if (table) for (const entry of table) key.push(entry);
      }
      const distribution = distributions.recall(key, () => compute(lower, shape));
      return rootOf(lower, shape, distribution.layout, distribution);
    },
  };
}

/** Given the lower bounds of the alignee, and that of the target's axis. */
interface AlignSubscript {
  (lower: readonly number[], targetLower: number): Tie;
  /** Real programs pair a colon with a triplet of another extent. */
  mayOverhang?: boolean;
}

export const EVERY: AlignSubscript = () => ({ axis: undefined, stride: 0, offset: undefined });
export const fixedAt =
  (index: number): AlignSubscript =>
  () => ({ axis: undefined, stride: 0, offset: index });
/** `stride * i + offset`, for the alignee's dimension `dim`. */
export const dimension =
  (dim: number, stride = 1, offset = 0): AlignSubscript =>
  () => ({ axis: dim - 1, stride, offset });

export function colon(dim: number, first?: number, stride = 1): AlignSubscript {
  const subscript: AlignSubscript = (lower, targetLower) => ({
    axis: dim - 1,
    stride,
    offset: (first ?? targetLower) - stride * lower[dim - 1],
  });
  subscript.mayOverhang = true;
  return subscript;
}

/** Whether all that `tie` places lies within the root's `axis`. */
function liesWithin(
  { axis, stride, offset }: Tie,
  lower: readonly number[],
  shape: readonly number[],
  root: Root,
  rootAxis: number,
): boolean {
  if (offset === undefined || shape.includes(0)) return true;
  const first = (axis === undefined ? 0 : stride * lower[axis]) + offset - root.lower[rootAxis];
  const last = first + (axis === undefined ? 0 : stride * (shape[axis] - 1));
  return Math.min(first, last) >= 0 && Math.max(first, last) < root.shape[rootAxis];
}

export function alignWith(
  target: Target | { lower: readonly number[] } | undefined,
  ...subscripts: AlignSubscript[]
): Placement {
  if (!target) throw new Fault("the target of an alignment is not allocated");
  if (!("root" in target)) return REPLICATE;
  return {
    place(lower, shape) {
      const { root } = target;
      const ties = composeTies(
        target.ties,
        subscripts.map((subscript, axis) => subscript(lower, target.lower[axis])),
      );
      // Only the template is held to its bounds: multigrid codes align past the end of an array that lies on it.
      target.ties.forEach((outer, rootAxis) => {
        if (
          outer.axis === undefined ||
          subscripts[outer.axis].mayOverhang ||
          liesWithin(ties[rootAxis], lower, shape, root, rootAxis)
        )
          return;
        if (liesWithin(outer, target.lower, target.shape, root, rootAxis))
          throw new Fault("an alignment puts elements outside its target");
      });
      return { root, ties };
    },
  };
}

export const withShadows = (placement: Placement, ...shadows: Shadows): Placement =>
  placement === INHERIT ? placement : { place: placement.place, shadows };

class Template implements Target {
  constructor(
    readonly lower: readonly number[],
    readonly shape: readonly number[],
    readonly root: Root,
    readonly ties: readonly Tie[],
  ) {}

  get layout(): Layout {
    return this.root.layout;
  }
}

export function template(placement: Placement, ...bounds: Bounds[]): Target {
  const [lower, shape] = [lowerBounds(bounds), extents(bounds)];
  const { root, ties } = placement.place(lower, shape);
  return new Template(lower, shape, root, ties);
}
