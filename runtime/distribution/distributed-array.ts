import { newArray, temporary, unsetArray } from "../fortran/allocation";
import { type Bounds, extents, FortranArray, lowerBounds, type Triplet, tripCount } from "../fortran/array";
import { type ElementType, loadElement } from "../fortran/elements";
import { Fault } from "../fortran/fault";
import { releaseArray } from "../fortran/records";
import { machine } from "../parallel/machine";
import { copiesOf } from "./copies";
import { assignArray } from "./copy";
import {
  composeTies,
  type Layout,
  type Placement,
  REPLICATE,
  type Root,
  type Shadows,
  type Target,
  type Tie,
} from "./mapping";
import { idOf, Memo, newId } from "./memo";
import { affine, positionsIn, progression, type Sequence, span } from "./sequence";
import { shareValue } from "./values";

export type AnyArray<T> = FortranArray<T> | DistributedArray<T>;

/** In a remapping. "dead": nothing will read them. "changing": they are about to be defined, so no kept copy will do. "unused": nothing will read or define them. */
type Values = "live" | "dead" | "changing" | "unused";

/** An axis stored without gaps: index `i` is where `stride * i + offset` stands in `owned`. */
interface Packing {
  owned: Sequence;
  stride: number;
  offset: number;
}

/** The cells of `local` beyond the owned ones, on one axis. */
export interface Room {
  below: number;
  above: number;
  /** Those past the ends of the array are spare too. For a section they may be elements of the whole. */
  pastEnds: boolean;
}

const NO_ROOM: Room = { below: 0, above: 0, pastEnds: false };
const signatures = new Memo<number>();

/** How this processor stores its part of an array. */
interface Storage {
  bounds: readonly Bounds[];
  packings: readonly (Packing | undefined)[];
  rooms: readonly Room[];
  shadows: Shadows;
  signature: number;
}

const storages = new Memo<Storage>();

/** Remembered, since a procedure makes the same arrays in each call. */
function storageFor(layout: Layout, lower: readonly number[], shape: readonly number[], given?: Shadows): Storage {
  const key = [layout.id, machine.rank];
  for (let axis = 0; axis < shape.length; axis++)
    key.push(lower[axis], shape[axis], given ? given[axis][0] : 0, given ? given[axis][1] : 0);
  return storages.recall(key, () => {
    const shadows = given ?? shape.map(() => [0, 0] as const);
    const holds = layout.holds(machine.rank);
    const packings: (Packing | undefined)[] = [];
    const rooms = shadows.map(([below, above]) => ({ below, above, pastEnds: true }));
    const bounds = shape.map((extent, axis): Bounds => {
      const owned = holds ? layout.ownedIndices(axis, lower[axis], extent, machine.rank) : progression(1, 0);
      const link = layout.linkOf(axis);
      packings.push(link && !link.dealing.starts ? { owned, stride: 1, offset: 0 } : undefined);
      if (packings[axis] || owned.count === 0) return [0, owned.count - 1];
      return [owned.first - rooms[axis].below, owned.first + owned.count - 1 + rooms[axis].above];
    });
    return { bounds, packings, rooms, shadows, signature: 0 };
  });
}

/** A mapped array, or a section of one. Whatever may communicate is called by all active processors together. */
export class DistributedArray<T> implements Target {
  /** False for a section, a temporary, and a dummy that uses its actual's storage. */
  ownsStorage = false;
  private knownSignature = 0;

  private constructor(
    readonly type: ElementType<T>,
    readonly lower: readonly number[],
    readonly shape: readonly number[],
    public layout: Layout,
    public root: Root,
    public ties: readonly Tie[],
    /** This processor's part with its shadows. It has global indices on every axis that is not packed. */
    public local: FortranArray<T>,
    public packings: readonly (Packing | undefined)[],
    public rooms: readonly Room[],
    /** As the array was made with. Absent for a section. */
    public shadows: Shadows | undefined,
  ) {}

  static create<T>(
    type: ElementType<T>,
    placement: Placement,
    bounds: readonly Bounds[],
    allocate = newArray,
  ): DistributedArray<T> {
    const [lower, shape] = [lowerBounds(bounds), extents(bounds)];
    const { root, ties } = placement.place(lower, shape);
    const layout = root.layout.through(ties);
    const storage = storageFor(layout, lower, shape, placement.shadows);
    const { packings, rooms, shadows } = storage;
    const local = allocate(type, ...storage.bounds);
    const array = new DistributedArray(type, lower, shape, layout, root, ties, local, packings, rooms, shadows);
    array.knownSignature = storage.signature ||= array.signature;
    return array;
  }

  /** An unmapped array seen as a replicated one. */
  static of<T>(array: AnyArray<T>): DistributedArray<T> {
    if (array instanceof DistributedArray) return array;
    const { type, lower, shape } = array;
    const { root, ties } = REPLICATE.place(lower, shape);
    return new DistributedArray(
      type,
      lower,
      shape,
      root.layout,
      root,
      ties,
      array,
      shape.map(() => undefined),
      shape.map(() => NO_ROOM),
      undefined,
    );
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

  has(axis: number, index: number): boolean {
    return index >= this.lower[axis] && index <= this.upper(axis);
  }

  indices(axis: number): Sequence {
    return span(this.lower[axis], this.upper(axis));
  }

  ownedIndices(axis: number, rank: number): Sequence {
    return this.layout.ownedIndices(axis, this.lower[axis], this.shape[axis], rank);
  }

  /** The subscripts of `local` for indices that this processor stores. */
  stored(axis: number, indices: Sequence): Sequence {
    const packing = this.packings[axis];
    return packing ? positionsIn(packing.owned, affine(indices, packing.stride, packing.offset)) : indices;
  }

  /** Equal for arrays that are alike in all that a schedule depends on. */
  get signature(): number {
    return (this.knownSignature ||= signatures.recall(this.describe(), newId));
  }

  private describe(): number[] {
    const key = [this.layout.id];
    for (let axis = 0; axis < this.shape.length; axis++) {
      const packing = this.packings[axis];
      const room = this.rooms[axis];
      key.push(this.lower[axis], this.shape[axis]);
      if (!packing) key.push(room.below, room.above, Number(room.pastEnds));
      else
        key.push(
          packing.owned.list ? -1 - idOf(packing.owned.list) : -1,
          packing.owned.first,
          packing.owned.step,
          packing.stride,
          packing.offset,
        );
    }
    return key;
  }

  /** An element that this processor stores. */
  cell(subscripts: readonly number[]): FortranArray<T> {
    return this.local.cell(
      ...subscripts.map((index, axis) =>
        this.packings[axis] ? this.stored(axis, progression(index, 1)).first : index,
      ),
    );
  }

  /** The value of one. */
  storedValue(subscripts: readonly number[]): T {
    const { type, local } = this;
    return this.packings.some(Boolean)
      ? this.cell(subscripts).value
      : loadElement(type, local.data, local.offset(subscripts));
  }

  /** A record is a copy, except on its owner. */
  get(...subscripts: number[]): T {
    if (this.layout.isEverywhere) return loadElement(this.type, this.local.data, this.local.offset(subscripts));
    const { rank, active } = machine;
    const owner = this.layout.ownerOf(subscripts, active[0]);
    const isMine = this.layout.ownerOf(subscripts, rank) === rank;
    if (!active.includes(owner)) throw new Fault("an element that RESIDENT covers is not on the active processors");
    return shareValue(this.type, owner, isMine ? this.storedValue(subscripts) : this.type.create());
  }

  set(subscripts: readonly number[], value: T): void {
    if (this.layout.ownerOf(subscripts, machine.rank) !== machine.rank) return;
    if (this.packings.some(Boolean)) this.cell(subscripts).value = value;
    else this.local.set(subscripts, value);
  }

  section(...subscripts: (number | Triplet)[]): DistributedArray<T> {
    const shape: number[] = [];
    const ties = subscripts.map((subscript, axis): Tie => {
      if (typeof subscript === "number") return { axis: undefined, stride: 0, offset: subscript };
      const first = subscript[0] ?? this.lower[axis];
      const stride = subscript[2] ?? 1;
      return {
        axis: shape.push(tripCount(first, subscript[1] ?? this.upper(axis), stride)) - 1,
        stride,
        offset: first - stride,
      };
    });
    return this.view(
      shape.map(() => 1),
      shape,
      ties,
      undefined,
    );
  }

  /** Another object for the same elements, under these lower bounds. */
  rebased(...lower: number[]): DistributedArray<T> {
    if (lower.every((bound, axis) => bound === this.lower[axis])) {
      return this.alias();
    }
    return this.view(
      lower,
      this.shape,
      lower.map((bound, axis) => ({ axis, stride: 1, offset: this.lower[axis] - bound })),
      this.shadows,
    );
  }

  /** Another object for the same elements. */
  alias(): DistributedArray<T> {
    const { type, lower, shape, layout, root, ties, local, packings, rooms, shadows } = this;
    const alias = new DistributedArray(type, lower, shape, layout, root, ties, local, packings, rooms, shadows);
    alias.knownSignature = this.knownSignature;
    return alias;
  }

  private view(
    lower: readonly number[],
    shape: readonly number[],
    ties: Tie[],
    shadows: Shadows | undefined,
  ): DistributedArray<T> {
    const packings: (Packing | undefined)[] = [];
    const rooms: Room[] = [];
    const strides: number[] = [];
    let { origin } = this.local;
    ties.forEach(({ axis, stride, offset = 0 }, from) => {
      const [packing, step, room] = [this.packings[from], this.local.strides[from], this.rooms[from]];
      if (axis === undefined)
        return void (origin += step * (packing ? Math.floor(this.stored(from, progression(offset, 1)).first) : offset));
      packings.push(
        packing && {
          owned: packing.owned,
          stride: packing.stride * stride,
          offset: packing.stride * offset + packing.offset,
        },
      );
      strides.push(packing ? step : step * stride);
      rooms.push(
        stride !== 1
          ? NO_ROOM
          : shape[axis] === this.shape[from]
            ? room
            : { below: room.below, above: room.above, pastEnds: false },
      );
      if (!packing) origin += step * offset;
    });
    const local = new FortranArray(this.type, this.local.block, this.local.data, origin, strides, lower, shape);
    return new DistributedArray(
      this.type,
      lower,
      shape,
      this.layout.through(ties),
      this.root,
      composeTies(this.ties, ties),
      local,
      packings,
      rooms,
      shadows,
    );
  }

  /** A replicated copy, which lives until the scope ends. */
  gather(): FortranArray<T> {
    const whole = temporary(this.type, ...this.bounds);
    assignArray(whole, this);
    return whole;
  }

  /** Moves the elements, unless they are dead. The object stays the same. */
  remap(placement: Placement, shadows = this.shadows, values: Values = "live"): void {
    const { root, ties } = placement.place(this.lower, this.shape);
    const layout = root.layout.through(ties);
    this.root.followers.delete(this);
    if (layout !== this.layout && layout.key !== this.layout.key) {
      const copies = values === "live" ? copiesOf(this) : undefined;
      const moved =
        copies?.find<T>(layout, this.lower) ?? this.copyUnder({ place: () => ({ root, ties }), shadows }, values);
      this.release();
      Object.assign(this, moved);
      if (this.ownsStorage) copies?.add(this);
    }
    this.root = root;
    this.ties = ties;
    root.followers.add(this);
  }

  /** Dead values become zeros, so that the copies of a replicated element are still alike. */
  private copyUnder(placement: Placement, values: Values): DistributedArray<T> {
    const copy = DistributedArray.create(this.type, placement, this.bounds, values === "dead" ? newArray : unsetArray);
    if (values !== "dead" && values !== "unused") assignArray(copy, this);
    copy.ownsStorage = true;
    return copy;
  }

  /** Catches up with a redistributed align target. */
  follow(dead: readonly unknown[]): void {
    if (this.local.block?.freed) this.root.followers.delete(this);
    else this.remap({ place: () => this }, this.shadows, dead.includes(this) ? "dead" : "live");
  }

  /** Frees storage that this object allocated. */
  release(): void {
    this.root.followers.delete(this);
    if (this.ownsStorage) releaseArray(this.local);
  }
}
