// A partitioned loop nest. Every processor makes the same calls with the same arguments.
import { temporary } from "../fortran/allocation";
import { FortranArray } from "../fortran/array";
import { type ElementType, INTEGER4 } from "../fortran/elements";
import { allReduce } from "../parallel/collectives";
import { machine } from "../parallel/machine";
import { bufferFor, storedPart } from "./copy";
import { combineEverywhere, combineInto, deliver, fillWithIdentity, takeChanges } from "./delivery";
import { type AnyArray, DistributedArray } from "./distributed-array";
import { Iterations } from "./iterations";
import type { Kept } from "./kept";
import { liesWith, ownView } from "./local-view";
import { BLOCK, distribute, Layout, replicated, type Target, type Tie } from "./mapping";
import { Memo } from "./memo";
import { Operand } from "./operand";
import type { Loop, Reach } from "./reach";
import { combiner, identity, type ReductionOperator } from "./reductions";
import { pick } from "./sequence";
import { shareArray, shareValue } from "./values";

/** The arrays that a nest hands out are the operand's own memory wherever that serves, and otherwise temporaries. */
export class Nest {
  /** Whether this processor has any iteration. */
  readonly active: boolean;
  private afterwards?: (() => void)[];
  private planned?: Iterations;
  private winner?: number;

  /** `layout` is that of the iteration space, with an axis for each loop. */
  constructor(
    private readonly layout: Layout,
    private readonly loops: readonly Loop[],
  ) {
    let active = layout.holds(machine.rank);
    for (let axis = 0; axis < loops.length; axis++) {
      const loop = loops[axis];
      const link = layout.linkOf(axis);
      loop.axis = axis;
      // Progressions are sooner worked out than looked up.
      if (link?.dealing.isRegular) loop.mine = pick(loop.all, layout.owned(axis, loop.all, machine.rank));
      else if (link) loop.mine = this.iterations.of(machine.rank)[axis];
      active &&= loop.mine.count > 0;
    }
    this.active = active;
  }

  private get iterations(): Iterations {
    return (this.planned ??= Iterations.of(this.layout, this.loops));
  }

  private later(action: () => void): void {
    (this.afterwards ??= []).push(action);
  }

  /** The array's own memory, if it takes no plan to see that this will do. */
  private atHand<T>(array: DistributedArray<T>, reaches: Reach[], writes: boolean): FortranArray<T> | undefined {
    if (!liesWith(this.layout, array.layout, reaches, writes)) return undefined;
    return this.active ? ownView(array, reaches) : array.local;
  }

  private fetch<T>(operand: AnyArray<T>, reaches: Reach[]): FortranArray<T> {
    const array = DistributedArray.of(operand);
    return this.atHand(array, reaches, false) ?? Operand.of(array, reaches, this.iterations).read(array);
  }

  read<T>(array: AnyArray<T>, ...reaches: Reach[]): FortranArray<T> {
    return this.fetch(array, reaches);
  }

  /** `read`, where the compiler has provided shadow cells. */
  exchangeShadows<T>(array: AnyArray<T>, ...reaches: Reach[]): FortranArray<T> {
    return this.fetch(array, reaches);
  }

  /** `read` or `exchangeShadows`, for an array that has not changed since `kept` was made. */
  readOnce<T>(kept: Kept, operand: AnyArray<T>, ...reaches: Reach[]): FortranArray<T> {
    const array = DistributedArray.of(operand);
    const own = this.atHand(array, reaches, false);
    if (own) return own;
    const bounds = reaches.flatMap(({ low, high, period = [] }) => [low, high, ...period]);
    for (const { all } of this.loops) bounds.push(all.first, all.step, all.count);
    return kept.read(array, this.layout, bounds, () => Operand.of(array, reaches, this.iterations));
  }

  /** As `read`; `finish` stores it back to every copy. Different iterations reach different elements. */
  update<T>(array: AnyArray<T>, ...reaches: Reach[]): FortranArray<T> {
    return this.updatePart(array, reaches, reaches);
  }

  updatePart<T>(operand: AnyArray<T>, reaches: Reach[], written: Reach[]): FortranArray<T> {
    const array = DistributedArray.of(operand);
    const own = machine.size === 1 ? ownView(array, reaches) : this.atHand(array, reaches, true);
    if (own) return own;
    const reached = Operand.of(array, reaches, this.iterations);
    const stored = written === reaches ? reached : Operand.of(array, written, this.iterations);
    const local = reached.read(array);
    this.later(() => stored.write(array, local));
    return local;
  }

  /** As `read`; `finish` stores back the elements that changed. Later iterations win. */
  merge<T>(operand: AnyArray<T>, ...reaches: Reach[]): FortranArray<T> {
    const array = DistributedArray.of(operand);
    if (machine.size === 1) return ownView(array, reaches)!;
    const reached = Operand.of(array, reaches, this.iterations);
    const local = reached.read(array);
    const snapshot = (): FortranArray<T> | undefined =>
      this.active ? bufferFor({ array: local, box: reached.subscripts }, true) : undefined;
    const before = snapshot();
    this.later(() => deliver(array, reached, this.iterations.executors(this.loops), [before, snapshot()], takeChanges));
    return local;
  }

  /** An array of the operator's identity; `finish` combines those of all iterations into the operand. */
  accumulate<T>(operand: AnyArray<T>, operator: ReductionOperator, ...reaches: Reach[]): FortranArray<T> {
    const array = DistributedArray.of(operand);

    if (machine.size === 1) return ownView(array, reaches)!;
    const { type } = array;
    const reached = Operand.of(array, reaches, this.iterations);
    const isAlike = array.layout.isEverywhere && reaches.every(({ loop }) => !loop);
    const box = reached.subscripts;
    const partial = temporary(
      type,
      ...box.map(({ first, count }) => [first, first + (this.active || isAlike ? count : 0) - 1] as const),
    );
    fillWithIdentity(partial, operator);
    const apply = (total: FortranArray<T>, [part]: FortranArray<T>[]): void => combineInto(total, part, operator);
    this.later(() => {
      if (!isAlike) return deliver(array, reached, this.iterations.executors(this.loops), [partial], apply);
      if (!this.counts(machine.rank)) fillWithIdentity(partial, operator);
      combineEverywhere(storedPart(array, box), partial, operator);
    });
    return partial;
  }

  /** As `accumulate`, for an unmapped array that called procedures add to. */
  accumulateInPlace<T>(array: FortranArray<T>, operator: ReductionOperator): void {
    const { type, data } = array;
    array.forEachOffset((at) => type.store(data, at, this.start(type, operator, type.load(data, at))));
    this.later(() =>
      array.forEachOffset((at) => type.store(data, at, this.reduce(type, operator, type.load(data, at)))),
    );
  }

  /** For a mapped array that is NEW: a whole one of this processor's own. */
  scratch<T>(array: DistributedArray<T>): FortranArray<T> {
    return temporary(array.type, ...array.bounds);
  }

  /** For a work array that each iteration fills anew: `finish` gives everyone that of the last iteration. */
  keepLast<T>(array: FortranArray<T>): void {
    if (machine.size > 1) this.later(() => shareArray(this.lastExecutor(), array));
  }

  /** Until `leave`, clocks and the procedures that the iterations call are this processor's own. */
  enter(): void {
    machine.aloneDepth++;
  }

  leave(): void {
    machine.aloneDepth--;
  }

  finish(): void {
    if (this.afterwards) for (const action of this.afterwards) action();
  }

  private counts(rank: number): boolean {
    return Iterations.counts(this.layout, rank);
  }

  private lastExecutor(): number {
    return this.iterations.executors(this.loops).at(-1) ?? machine.active[0];
  }

  /** What a reduction variable starts from: on one processor its old value, and on the others the identity. */
  start<T>(type: ElementType<T>, operator: ReductionOperator, old: T): T {
    const first = machine.size === 1 ? 0 : machine.active.find((rank) => this.counts(rank));
    return machine.rank === first ? old : identity(type, operator);
  }

  /** Combines partial results, counting each iteration once. */
  reduce<T>(type: ElementType<T>, operator: ReductionOperator, partial: T): T {
    if (machine.size === 1) return partial;
    return allReduce(type, this.counts(machine.rank) ? partial : identity(type, operator), combiner(type, operator));
  }

  /** The value on the processor that ran the last iteration. */
  last<T>(type: ElementType<T>, value: T): T {
    return machine.size === 1 ? value : shareValue(type, this.lastExecutor(), value);
  }

  /** The value on a processor that changed it, later iterations first. */
  changed<T>(type: ElementType<T>, value: T, before: T): T {
    if (machine.size === 1) return value;
    const executors = this.iterations.executors(this.loops);
    const latest = allReduce(INTEGER4, Object.is(value, before) ? -1 : executors.indexOf(machine.rank), Math.max);
    return latest < 0 ? before : shareValue(type, executors[latest], value);
  }

  /**
   * The greatest or least of the processors' values. `when` is the iteration at which each found its own, as counts from
   * the outermost loop in, the first being negative if it found none. `found` then gives what went with the winner.
   */
  extreme<T>(type: ElementType<T>, operator: "max" | "min", ties: "first" | "last", value: T, ...when: number[]): T {
    if (machine.size === 1) return value;
    const best = allReduce(type, value, combiner(type, operator));
    let competes = this.counts(machine.rank) && when[0] >= 0 && value === best;
    const [choose, worst] = ties === "first" ? [Math.min, 2 ** 31 - 1] : [Math.max, -1];
    for (const count of when) competes = allReduce(INTEGER4, competes ? count : worst, choose) === count && competes;
    this.winner = allReduce(INTEGER4, competes ? machine.rank : -1, Math.max);
    return best;
  }

  found<T>(type: ElementType<T>, value: T): T {
    return this.winner === undefined || this.winner < 0 ? value : shareValue(type, this.winner, value);
  }
}

/** A nest's local array that holds all of `array`, under just the bounds of that. */
export function asWhole<T>(local: FortranArray<T>, { lower, shape }: DistributedArray<T>): FortranArray<T> {
  return new FortranArray(local.type, local.block, local.data, local.origin, local.strides, lower, shape);
}

/** An iteration runs where its element of `home` is. On an axis that follows no loop, the first index reached decides. */
export function partition(home: Target, ...reaches: Reach[]): Nest {
  const loops: Loop[] = [];
  const ties: Tie[] = [];
  for (let axis = 0; axis < reaches.length; axis++) {
    const { loop, scale, low, high } = reaches[axis];
    // A fixed index outside the home still has an owner, with whom the elements of a longer aligned array lie.
    ties.push(
      loop
        ? { axis: loops.push(loop) - 1, stride: scale, offset: low }
        : { axis: undefined, stride: 0, offset: low === high ? low : Math.max(low, home.lower[axis]) },
    );
  }
  return new Nest(home.layout.through(ties), loops);
}

/** For a loop with no mapped array to follow: each processor gets one run of the iterations. */
export function partitionEvenly(loop: Loop): Nest {
  const { first, step, count } = loop.all;
  const lowest = Math.min(first, first + step * (count - 1));
  return new Nest(distribute([BLOCK]).place([lowest], [Math.max(1, Math.abs(step) * count)]).root.layout, [loop]);
}

const leaders = new Memo<Layout>();

/** The fallback: the first active processor runs the whole nest. */
export function serially(): Nest {
  const [leader] = machine.active;
  return new Nest(
    leaders.recall([leader], () => new Layout([], [leader])),
    [],
  );
}

/** The fallback for a nest with I/O or calls: every processor runs all of it. */
export const everywhere = (): Nest => new Nest(replicated(), []);
