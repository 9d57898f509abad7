import { newArray, temporary } from "../fortran/allocation";
import { type Bounds, extents, FortranArray, lowerBounds, type Triplet, tripCount } from "../fortran/array";
import type { ElementType } from "../fortran/elements";
import { freeBlock } from "../fortran/memory";
import { defer } from "../fortran/scope";
import { broadcastValue } from "../parallel/collectives";
import { machine } from "../parallel/machine";
import { assignArray } from "./copy";
import {
  composeTies,
  type Layout,
  ownRoot,
  type Placement,
  REPLICATE,
  type Root,
  type Target,
  type Tie,
} from "./mapping";
import { affine, pick, positionsIn, progression, type Sequence, span } from "./sequence";

export type AnyArray<T> = FortranArray<T> | DistributedArray<T>;

/** An axis stored without gaps: index `i` is where `stride * i + offset` stands in `owned`. */
interface Packing {
  owned: Sequence;
  stride: number;
  offset: number;
}

/** A mapped array, or a section of one. Whatever may communicate is called by all processors together. */
export class DistributedArray<T> implements Target {
  layout!: Layout;
  root!: Root;
  ties!: readonly Tie[];
  /** This processor's part with its shadows. It has global indices on every axis that is not packed. */
  local!: FortranArray<T>;
  packings!: (Packing | undefined)[];
  /** Absent for a section, whose neighbouring cells may be elements of the whole array. */
  shadows?: Placement["shadows"];

  private constructor(
    readonly type: ElementType<T>,
    readonly lower: readonly number[],
    readonly shape: readonly number[],
  ) {}

  static create<T>(
    type: ElementType<T>,
    placement: Placement,
    bounds: readonly Bounds[],
    allocate = newArray,
  ): DistributedArray<T> {
    const array = new DistributedArray(type, lowerBounds(bounds), extents(bounds));
    const { root, ties } = placement.place(array.lower, array.shape);
    Object.assign(array, {
      root,
      ties,
      layout: root.layout.through(ties),
      packings: [],
      shadows: placement.shadows ?? array.shape.map(() => [0, 0]),
    });
    const holds = array.layout.holds(machine.rank);
    const stored = array.shape.map((_, axis): Bounds => {
      const owned = holds ? array.ownedIndices(axis, machine.rank) : progression(1, 0);
      const link = array.layout.linkOf(axis);
      if (link && !link.dealing.starts) array.packings[axis] = { owned, stride: 1, offset: 0 };
      if (array.packings[axis] || owned.count === 0) return [0, owned.count - 1];
      const [below, above] = array.shadows![axis];
      return [owned.first - below, owned.first + owned.count - 1 + above];
    });
    array.local = allocate(type, ...stored);
    return array;
  }

  /** An unmapped array seen as a replicated one. */
  static of<T>(array: AnyArray<T>): DistributedArray<T> {
    if (array instanceof DistributedArray) return array;
    const { root, ties } = REPLICATE.place(array.lower, array.shape);
    return Object.assign(new DistributedArray(array.type, array.lower, array.shape), {
      root,
      ties,
      layout: root.layout,
      local: array,
      packings: [],
    });
  }

  get rank(): number {
    return this.shape.length;
  }

  get size(): number {
    return this.shape.reduce((a, b) => a * b, 1);
  }

  get bounds(): Bounds[] {
    return this.lower.map((lower, axis) => [lower, this.upper(axis)]);
  }

  upper(axis: number): number {
    return this.lower[axis] + this.shape[axis] - 1;
  }

  indices(axis: number): Sequence {
    return span(this.lower[axis], this.upper(axis));
  }

  ownedIndices(axis: number, rank: number): Sequence {
    return pick(this.indices(axis), this.layout.owned(axis, this.indices(axis), rank));
  }

  /** The subscripts of `local` for indices that this processor stores. */
  stored(axis: number, indices: Sequence): Sequence {
    const packing = this.packings[axis];
    return packing ? positionsIn(packing.owned, affine(indices, packing.stride, packing.offset)) : indices;
  }

  private owns(subscripts: readonly number[], rank: number): boolean {
    return (
      this.layout.holds(rank) &&
      subscripts.every((index, axis) => this.layout.owned(axis, progression(index, 1), rank).count > 0)
    );
  }

  private cell(subscripts: readonly number[]): FortranArray<T> {
    return this.local.cell(...subscripts.map((index, axis) => this.stored(axis, progression(index, 1)).first));
  }

  get(...subscripts: number[]): T {
    if (machine.size === 1) return this.local.get(...subscripts);
    let owner = 0;
    while (!this.owns(subscripts, owner)) owner++;
    return broadcastValue(this.type, owner, owner === machine.rank ? this.cell(subscripts).value : this.type.create());
  }

  set(subscripts: readonly number[], value: T): void {
    if (this.owns(subscripts, machine.rank)) this.cell(subscripts).value = value;
  }

  section(...subscripts: (number | Triplet)[]): DistributedArray<T> {
    const shape: number[] = [];
    const ties = subscripts.map((subscript, axis): Tie => {
      if (typeof subscript === "number") return { stride: 0, offset: subscript };
      const [first = this.lower[axis], last = this.upper(axis), stride = 1] = subscript;
      return { axis: shape.push(tripCount(first, last, stride)) - 1, stride, offset: first - stride };
    });
    return this.view(
      shape.map(() => 1),
      shape,
      ties,
    );
  }

  rebased(...lower: number[]): DistributedArray<T> {
    const ties = lower.map((bound, axis) => ({ axis, stride: 1, offset: this.lower[axis] - bound }));
    return Object.assign(this.view(lower, this.shape, ties), { shadows: this.shadows });
  }

  private view(lower: readonly number[], shape: readonly number[], ties: Tie[]): DistributedArray<T> {
    const view = new DistributedArray(this.type, lower, shape);
    const packings: (Packing | undefined)[] = [];
    const strides: number[] = [];
    let { origin } = this.local;
    ties.forEach(({ axis, stride, offset = 0 }, from) => {
      const [packing, step] = [this.packings[from], this.local.strides[from]];
      if (axis === undefined) origin += step * this.stored(from, progression(offset, 1)).first;
      else if (packing)
        [packings[axis], strides[axis]] = [
          { ...packing, stride: packing.stride * stride, offset: packing.stride * offset + packing.offset },
          step,
        ];
      else [origin, strides[axis]] = [origin + step * offset, step * stride];
    });
    const local = new FortranArray(this.type, this.local.block, this.local.data, origin, strides, lower, shape);
    return Object.assign(view, {
      local,
      packings,
      root: this.root,
      ties: composeTies(this.ties, ties),
      layout: this.layout.through(ties),
    });
  }

  /** A replicated copy, which lives until the scope ends. */
  gather(): FortranArray<T> {
    const whole = temporary(this.type, ...this.bounds);
    assignArray(whole, this);
    return whole;
  }

  /** Moves the elements; the object stays the same. */
  remap(placement: Placement): void {
    const moved = DistributedArray.create(this.type, { ...placement, shadows: this.shadows }, this.bounds);
    assignArray(moved, this);
    if (this.root.followers.delete(this)) freeBlock(this.local.block!);
    Object.assign(this, moved);
    this.root.followers.add(this);
  }

  /** Catches up with a redistributed align target. */
  follow(): void {
    if (this.local.block!.freed) this.root.followers.delete(this);
    else this.remap({ place: () => this });
  }

  /** Frees storage that this object allocated. */
  release(): void {
    if (this.root.followers.delete(this)) freeBlock(this.local.block!);
  }
}

export function newDistributed<T>(
  type: ElementType<T>,
  placement: Placement,
  ...bounds: Bounds[]
): DistributedArray<T> {
  const array = DistributedArray.create(type, placement, bounds);
  array.root.followers.add(array);
  return array;
}

/** Lives until the scope ends. */
export function distributed<T>(type: ElementType<T>, placement: Placement, ...bounds: Bounds[]): DistributedArray<T> {
  const array = newDistributed(type, placement, ...bounds);
  defer(() => array.release());
  return array;
}

/** A temporary with the bounds and mapping of `model`. */
export function temporaryLike<T, Other>(type: ElementType<T>, model: AnyArray<Other>): DistributedArray<T> {
  const like = DistributedArray.of(model);
  return DistributedArray.create(
    type,
    ownRoot(() => like.layout),
    like.bounds,
    temporary,
  );
}

export function realign<T>(array: DistributedArray<T>, placement: Placement): void {
  array.remap(placement);
}

export function redistribute(target: Target, placement: Placement): void {
  const { root } = target;
  // A dummy that still uses its actual's storage gets a template of its own, and leaves the caller's alone.
  if (target instanceof DistributedArray && !root.followers.has(target)) return target.remap(placement);
  root.layout = placement.place(root.lower, root.shape).root.layout;
  for (const follower of [...root.followers]) follower.follow();
}
