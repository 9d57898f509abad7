// Who runs which iterations of a nest.
import { machine } from "../parallel/machine";
import type { Layout } from "./layout";
import { idOf, Memo, newId } from "./memo";
import type { Loop } from "./reach";
import { nth, pick, type Sequence } from "./sequence";

const known = new Memo<Iterations>(true);

export class Iterations {
  readonly id = newId();
  private readonly shares: (Sequence[] | undefined)[] = [];

  /** `layout` has an axis for each of the loops, whose indices are `all`. */
  private constructor(
    readonly layout: Layout,
    readonly all: readonly Sequence[],
  ) {}

  static of(layout: Layout, loops: readonly Loop[]): Iterations {
    const key = [layout.id, idOf(machine.active)];
    for (let axis = 0; axis < loops.length; axis++) {
      const { first, step, count } = loops[axis].all;
      key.push(first, step, count);
    }
    return known.recall(
      key,
      () =>
        new Iterations(
          layout,
          loops.map(({ all }) => all),
        ),
    );
  }

  /** By loop: the indices that the processor runs. */
  of(rank: number): Sequence[] {
    return (this.shares[rank] ??= this.all.map((indices, axis) =>
      pick(indices, this.layout.owned(axis, indices, rank)),
    ));
  }

  /** Whether the processor has any iteration. */
  has(rank: number): boolean {
    return this.layout.holds(rank) && this.of(rank).every(({ count }) => count > 0);
  }

  /** Of several processors with the same iterations, the results of one count. */
  static counts(layout: Layout, rank: number): boolean {
    return layout.serves(rank, machine.active[0]);
  }

  /** One processor for each set of iterations, earlier iterations first. */
  executors(loops: readonly Loop[]): number[] {
    const executors = machine.active.filter((rank) => this.has(rank) && Iterations.counts(this.layout, rank));
    if (executors.length < 2) return executors;
    const outermostFirst = [...loops].sort((a, b) => a.order - b.order);
    const end = ({ axis, all }: Loop, rank: number): number =>
      Math.sign(all.step) * nth(this.of(rank)[axis], this.of(rank)[axis].count - 1);
    return executors.sort((a, b) => outermostFirst.map((loop) => end(loop, a) - end(loop, b)).find(Boolean) ?? 0);
  }
}
