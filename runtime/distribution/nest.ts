// A partitioned loop nest. Every processor makes the same calls with the same arguments.
import { temporary } from "../fortran/allocation";
import type { FortranArray } from "../fortran/array";
import { type ElementType, INTEGER4 } from "../fortran/elements";
import { enterScope, leaveScope } from "../fortran/scope";
import { allReduce, broadcastValue } from "../parallel/collectives";
import { machine } from "../parallel/machine";
import {
  bufferFor,
  copyRegion,
  ownedPositions,
  partOf,
  picked,
  receiveRegion,
  type Region,
  sendRegion,
  storedPart,
  wholeOf,
} from "./copy";
import { type AnyArray, DistributedArray } from "./distributed-array";
import { Layout, replicated, type Tie } from "./mapping";
import { Operand } from "./operand";
import { type Loop, type Reach, WHOLE } from "./reach";
import { combiner, identity, type ReductionOperator } from "./reductions";
import { nth } from "./sequence";

/** The arrays that a nest hands out are the operand's own memory wherever that serves, and otherwise temporaries. */
export class Nest {
  private readonly activity: boolean[] = [];
  private readonly afterwards: (() => void)[] = [];

  /** `iterations` is the layout of the iteration space, an axis for each loop. */
  constructor(
    private readonly iterations: Layout,
    private readonly loops: Loop[],
  ) {}

  private readonly isActive = (rank: number): boolean =>
    (this.activity[rank] ??= this.iterations.holds(rank) && this.loops.every((loop) => loop.share(rank).count > 0));

  /** Whether this processor has any iteration. */
  get active(): boolean {
    return this.isActive(machine.rank);
  }

  /** One processor for each set of iterations, earlier iterations first. */
  private executors(): number[] {
    const ranks = Array.from({ length: machine.size }, (_, rank) => rank).filter(
      (rank) => this.isActive(rank) && this.iterations.serves(rank, 0),
    );
    const loops = [...this.loops].sort((a, b) => a.order - b.order);
    const end = (loop: Loop, rank: number): number => nth(loop.share(rank), loop.share(rank).count - 1);
    return ranks.sort((a, b) => loops.map((loop) => end(loop, a) - end(loop, b)).find(Boolean) ?? 0);
  }

  private operand<T>(array: AnyArray<T>, reaches: readonly Reach[]): Operand<T> {
    return new Operand(DistributedArray.of(array), reaches, this.isActive);
  }

  read<T>(array: AnyArray<T>, ...reaches: Reach[]): FortranArray<T> {
    const operand = this.operand(array, reaches);
    const own = this.active ? operand.inPlace() : undefined;
    const local = this.active ? (own ?? operand.buffer()) : undefined;
    operand.fill(local, own !== undefined);
    return local ?? operand.array.local;
  }

  /** `read`, where the compiler has provided shadow cells. */
  exchangeShadows<T>(array: AnyArray<T>, ...reaches: Reach[]): FortranArray<T> {
    return this.read(array, ...reaches);
  }

  /** As `read`; `finish` stores it back to every copy. Different iterations reach different elements. */
  update<T>(array: AnyArray<T>, ...reaches: Reach[]): FortranArray<T> {
    return this.updatePart(array, reaches, reaches);
  }

  updatePart<T>(array: AnyArray<T>, reaches: Reach[], written: Reach[]): FortranArray<T> {
    const local = this.read(array, ...reaches);
    const operand = this.operand(array, written);
    const { rank, size } = machine;
    const target = operand.array;
    this.afterwards.push(() => {
      const mine = operand.box(rank);
      const results = mine && operand.regionIn(local);
      for (let turn = 0; turn < size; turn++) {
        const [to, from] = [(rank + turn) % size, (rank - turn + size) % size];
        const outgoing = this.iterations.serves(rank, to) && ownedPositions(target, mine, to);
        if (outgoing && turn > 0) sendRegion(to, partOf(results!, outgoing));
        const theirs = this.iterations.serves(from, rank) ? operand.box(from) : undefined;
        const incoming = ownedPositions(target, theirs, rank);
        if (!incoming) continue;
        const place = storedPart(target, picked(theirs!, incoming));
        if (turn > 0) receiveRegion(from, place);
        else if (local.block !== target.local.block) copyRegion(place, partOf(results!, incoming));
      }
    });
    return local;
  }

  /** As `read`; `finish` stores back the elements that changed. Later iterations win. */
  merge<T>(array: AnyArray<T>, ...reaches: Reach[]): FortranArray<T> {
    const local = this.read(array, ...reaches);
    if (machine.size === 1 && local.block === DistributedArray.of(array).local.block) return local;
    const operand = this.operand(array, reaches);
    const before = this.active ? wholeOf(bufferFor(operand.regionIn(local), true)) : undefined;
    this.afterwards.push(() => {
      const after = before && wholeOf(bufferFor(operand.regionIn(local), true));
      this.deliver(operand, [before, after], (current, [old, changed]) => {
        const { slots } = current.type;
        for (let at = 0; at < current.size * slots; at++) {
          if (Object.is(old.data[at], changed.data[at])) continue;
          for (let slot = at - (at % slots), end = slot + slots; slot < end; slot++)
            current.data[slot] = changed.data[slot];
        }
      });
    });
    return local;
  }

  /** An array of the operator's identity; `finish` combines those of all iterations into `array`. */
  accumulate<T>(array: AnyArray<T>, operator: ReductionOperator): FortranArray<T> {
    const operand = this.operand(
      array,
      array.shape.map(() => WHOLE),
    );
    const { type } = array;
    const partial = temporary(type, ...operand.array.bounds);
    const [start, combine] = [identity(type, operator), combiner(type, operator)];
    partial.forEachOffset((at) => type.store(partial.data, at, start));
    this.afterwards.push(() =>
      this.deliver(operand, [wholeOf(partial)], (total, [part]) =>
        total.forEachOffset((at) =>
          type.store(total.data, at, combine(type.load(total.data, at), type.load(part.data, at))),
        ),
      ),
    );
    return partial;
  }

  /** Sends each executor's `versions` of what it reached to the owners, who `apply` them in the order of the iterations. */
  private deliver<T>(
    operand: Operand<T>,
    versions: (Region<T> | undefined)[],
    apply: (current: FortranArray<T>, versions: FortranArray<T>[]) => void,
  ): void {
    const { rank, size } = machine;
    const executors = this.executors();
    for (let to = 0; to < size && executors.includes(rank); to++) {
      const positions = to !== rank && ownedPositions(operand.array, operand.box(rank), to);
      if (positions) for (const version of versions) sendRegion(to, partOf(version!, positions));
    }
    for (const from of executors) {
      const positions = ownedPositions(operand.array, operand.box(from), rank);
      if (!positions) continue;
      const scope = enterScope();
      const place = storedPart(operand.array, picked(operand.box(from)!, positions));
      const parts = versions.map((version) => {
        if (from === rank) return bufferFor(partOf(version!, positions), true);
        const part = bufferFor(place, false);
        receiveRegion(from, wholeOf(part));
        return part;
      });
      const current = bufferFor(place, true);
      apply(current, parts);
      copyRegion(place, wholeOf(current));
      leaveScope(scope);
    }
  }

  finish(): void {
    for (const action of this.afterwards.splice(0)) action();
  }

  /** Combines partial results, counting each iteration once. */
  reduce<T>(type: ElementType<T>, operator: ReductionOperator, partial: T): T {
    if (machine.size === 1) return partial;
    return allReduce(
      type,
      this.iterations.serves(machine.rank, 0) ? partial : identity(type, operator),
      combiner(type, operator),
    );
  }

  /** The value on the processor that ran the last iteration. */
  last<T>(type: ElementType<T>, value: T): T {
    return broadcastValue(type, this.executors().at(-1) ?? 0, value);
  }

  /** The value on a processor that changed it, later iterations first. */
  changed<T>(type: ElementType<T>, value: T, before: T): T {
    const executors = this.executors();
    const latest = allReduce(INTEGER4, Object.is(value, before) ? -1 : executors.indexOf(machine.rank), Math.max);
    return latest < 0 ? before : broadcastValue(type, executors[latest], value);
  }
}

/** An iteration runs where its element of `home` is. On an axis that follows no loop, the first index reached decides. */
export function partition<T>(home: DistributedArray<T>, ...reaches: Reach[]): Nest {
  const loops: Loop[] = [];
  const ties = reaches.map(({ loop, scale, low }, axis): Tie =>
    loop
      ? { axis: loops.push(loop) - 1, stride: scale, offset: low }
      : { stride: 0, offset: Math.max(low, home.lower[axis]) },
  );
  const iterations = home.layout.through(ties);
  loops.forEach((loop, axis) => {
    const shares: ReturnType<Loop["share"]>[] = [];
    loop.share = (rank) => (shares[rank] ??= iterations.owned(axis, loop.all, rank));
  });
  return new Nest(iterations, loops);
}

/** The fallback: processor 0 runs the whole nest. */
export const serially = (): Nest => new Nest(new Layout([]), []);

/** The fallback for a nest with I/O or calls: every processor runs all of it. */
export const everywhere = (): Nest => new Nest(replicated(), []);
