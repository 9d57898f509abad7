// The operands that a nest reads, or updates with each element in the hands of one processor.
import { type AnyArray, DistributedArray } from "../distribution/distributed-array";
import { Footprint } from "../distribution/footprint";
import type { Kept } from "../distribution/kept";
import { type AxisView, liesWith, ownViews, viewOf } from "../distribution/local-view";
import { circular, near, type Reach } from "../distribution/reach";
import { newArray, temporary } from "../fortran/allocation";
import type { Bounds, FortranArray } from "../fortran/array";
import { machine } from "../parallel/machine";
import type { Key } from "./key";
import { Operand, type OperandPlan, type Traffic } from "./operand";
import { trafficOf } from "./parcels";
import { type AxisReach, describeReaches, resolved } from "./reaches";
import type { IterationSpace } from "./space";

type Given = DistributedArray<unknown> | { readonly array: DistributedArray<unknown> };

const AS_STORED: readonly AxisView[] = [];

/** The local array is the operand's own memory if that has room for all that this processor reaches, or else a temporary. */
export class ArrayPlan implements OperandPlan<Given> {
  stored: Traffic | undefined = undefined;
  /** The last view, and what it is of. They are in the heap, whose memory no reference keeps in use. */
  private view: FortranArray<unknown> | undefined = undefined;
  private viewed: FortranArray<unknown> | undefined = undefined;

  /** `footprint` is absent where it took no schedule to see that the array's own memory will do. */
  private constructor(
    private readonly views: readonly (AxisView | undefined)[] | undefined,
    private readonly bounds?: readonly Bounds[],
    readonly fetched?: Traffic,
    readonly footprint?: Footprint,
  ) {}

  static reading(array: DistributedArray<unknown>, reaches: readonly Reach[], space: IterationSpace): ArrayPlan {
    return ArrayPlan.atHand(array, reaches, space, false) ?? ArrayPlan.fetching(array, reaches, space);
  }

  static atHand(
    array: DistributedArray<unknown>,
    reaches: readonly Reach[],
    space: IterationSpace,
    writes: boolean,
  ): ArrayPlan | undefined {
    if (!(writes && machine.size === 1) && !liesWith(space.layout, array.layout, reaches, writes)) return undefined;
    const views = space.isActive ? ownViews(array, reaches) : AS_STORED;
    return views && new ArrayPlan(views);
  }

  static fetching(array: DistributedArray<unknown>, reaches: readonly Reach[], space: IterationSpace): ArrayPlan {
    const footprint = Footprint.of(array, reaches, space.iterations);
    const { views, bounds, steps } = footprint.reading(array);
    return new ArrayPlan(views, bounds, trafficOf(steps, array.type), footprint);
  }

  static updating(
    array: DistributedArray<unknown>,
    read: readonly Reach[],
    written: readonly Reach[],
    space: IterationSpace,
  ): ArrayPlan {
    const own = ArrayPlan.atHand(array, read, space, true);
    if (own) return own;
    const plan = ArrayPlan.reading(array, read, space);
    const known = written === read ? plan.footprint : undefined;
    const steps = (known ?? Footprint.of(array, written, space.iterations)).writing(array);
    plan.stored = trafficOf(plan.views ? steps.filter(({ to }) => to !== machine.rank) : steps, array.type);
    return plan;
  }

  get isTemporary(): boolean {
    return !this.views;
  }

  open(given: Given, allocate = temporary): FortranArray<unknown> {
    const array = given instanceof DistributedArray ? given : given.array;
    const { views } = this;
    const { local } = array;
    if (!views) return allocate(array.type, ...this.bounds!);
    if (views.length === 0) return local;
    if (local === this.viewed) return this.view!;
    const view = viewOf(array, views);
    if (local.block?.inHeap) {
      this.view = view;
      this.viewed = local;
    }
    return view;
  }
}

/** What the iterations reach of an array. */
export abstract class Reached<T> extends Operand<FortranArray<T>> {
  declare readonly array: DistributedArray<T>;

  constructor(array: AnyArray<T>) {
    super();
    this.array = DistributedArray.of(array);
  }

  abstract reaches(space: IterationSpace): readonly Reach[];

  plan(space: IterationSpace): OperandPlan<this> {
    return ArrayPlan.reading(this.array, this.reaches(space), space);
  }

  /** Afterwards this part goes back to every copy of the array. Different iterations reach different elements of it. */
  storing(...written: AxisReach[]): Operand<FortranArray<T>> {
    return new Updated(this, written);
  }
}

class Fetched<T> extends Reached<T> {
  constructor(
    array: AnyArray<T>,
    private readonly axes: readonly AxisReach[],
  ) {
    super(array);
  }

  describe(key: Key): void {
    key.addArray(this.array);
    describeReaches(this.axes, key);
  }

  reaches(space: IterationSpace): readonly Reach[] {
    return resolved(this.axes, this.array.rank, space);
  }
}

/** A pair for all the split axes, or one for each. */
type Offsets = readonly [low: number, high: number] | readonly (readonly [low: number, high: number])[];

class Shadowed<T> extends Reached<T> {
  constructor(
    array: AnyArray<T>,
    private readonly offsets: Offsets,
    private readonly wraps: boolean,
  ) {
    super(array);
  }

  describe(key: Key): void {
    key.addArray(this.array);
    describeReaches(this.offsets, key);
  }

  reaches(space: IterationSpace): readonly Reach[] {
    const { array, offsets } = this;
    return resolved([], array.rank, space).map((home, axis) => {
      if (!home.loop) return home;
      const [low, high] = (typeof offsets[0] === "number" ? offsets : offsets[home.loop.axis]) as readonly number[];
      if (low === 0 && high === 0) return home;
      const reach = near(home.loop, home.low + low, home.high + high, home.scale);
      return this.wraps ? circular(reach, array.lower[axis], array.upper(axis)) : reach;
    });
  }
}

/** An operand that does more with what it reaches than to read it. */
export abstract class Derived<T> extends Operand<FortranArray<T>> {
  declare readonly array: DistributedArray<T>;

  constructor(readonly read: Reached<T>) {
    super();
    this.array = read.array;
  }

  describe(key: Key): void {
    this.read.describe(key);
  }
}

export class Updated<T> extends Derived<T> {
  /** If `written` is undefined, all that is read is. */
  constructor(
    read: Reached<T>,
    private readonly written?: readonly AxisReach[],
  ) {
    super(read);
  }

  override describe(key: Key): void {
    this.read.describe(key);
    if (this.written) describeReaches(this.written, key);
  }

  reachesIn(space: IterationSpace): [read: readonly Reach[], written: readonly Reach[]] {
    const reaches = this.read.reaches(space);
    return [reaches, this.written ? resolved(this.written, this.array.rank, space) : reaches];
  }

  plan(space: IterationSpace): OperandPlan<this> {
    return ArrayPlan.updating(this.array, ...this.reachesIn(space), space);
  }
}

class FetchedOnce<T> extends Derived<T> {
  constructor(
    readonly holder: Kept,
    read: Reached<T>,
  ) {
    super(read);
  }

  plan(space: IterationSpace): OperandPlan<this> {
    const reaches = this.read.reaches(space);
    const plan = ArrayPlan.reading(this.array, reaches, space);
    if (!plan.footprint) return plan;
    const bounds = reaches.flatMap(({ low, high, period = [] }) => [low, high, ...period]);
    for (const { all } of space.loops) bounds.push(all.first, all.step, all.count);
    return new KeepingPlan(plan, space.layout.key, bounds);
  }
}

class KeepingPlan implements OperandPlan<FetchedOnce<unknown>> {
  fetched: Traffic | undefined = undefined;

  constructor(
    private readonly first: ArrayPlan,
    private readonly home: string,
    private readonly bounds: number[],
  ) {}

  refresh({ holder, array }: FetchedOnce<unknown>): boolean {
    const before = this.fetched;
    this.fetched = holder.find(array, this.home, this.bounds) ? undefined : this.first.fetched;
    return this.fetched !== before;
  }

  open({ holder, array }: FetchedOnce<unknown>): FortranArray<unknown> {
    const { home, bounds, first } = this;
    return holder.find(array, home, bounds) ?? holder.keep(array, home, bounds, () => first.open(array, newArray));
  }
}

/** For reading. A mapped array that is listed by itself is fetched with no reaches, which stands for the home's. */
export const fetched = <T>(array: AnyArray<T>, ...reaches: AxisReach[]): Reached<T> => new Fetched(array, reaches);

/** For reading: the home's section, widened along its split axes. */
export const shadows = <T>(array: AnyArray<T>, ...offsets: Offsets): Reached<T> => new Shadowed(array, offsets, false);

/** As `shadows`, wrapping round at the ends of the array as CSHIFT does. */
export const wrapped = <T>(array: AnyArray<T>, ...offsets: Offsets): Reached<T> => new Shadowed(array, offsets, true);

/** It is fetched, and all of it is stored back. */
export const updated = <T>(array: AnyArray<T>, ...reaches: AxisReach[]): Operand<FortranArray<T>> =>
  new Updated(new Fetched(array, reaches));

/** For an array that has not changed since `holder` was made: it is fetched the first time only. */
export const once = <T>(holder: Kept, read: Reached<T>): Operand<FortranArray<T>> => new FetchedOnce(holder, read);
