// Who runs which iterations of a nest.
import { machine } from "../parallel/machine";
import type { Layout } from "./layout";
import type { Loop } from "./reach";
import { isEmpty, nth, type Sequence } from "./sequence";

export class Iterations {
  private readonly shares: (Sequence[] | undefined)[] = [];

  /** `layout` has an axis for each of the loops. */
  constructor(
    readonly layout: Layout,
    private readonly loops: readonly Loop[],
  ) {}

  /** By loop: the indices that the processor runs. */
  of(rank: number): Sequence[] {
    const known = this.shares[rank];
    if (known) return known;
    const { loops, layout } = this;
    const shares = new Array<Sequence>(loops.length);
    for (let axis = 0; axis < loops.length; axis++) shares[axis] = layout.ownedOf(axis, loops[axis].all, rank);
    return (this.shares[rank] = shares);
  }

  /** Whether the processor has any iteration. */
  has(rank: number): boolean {
    return this.layout.holds(rank) && !isEmpty(this.of(rank));
  }

  /** Of several processors with the same iterations, the results of one count. */
  static counts(layout: Layout, rank: number): boolean {
    return layout.serves(rank, machine.active[0]);
  }

  /** One processor for each set of iterations, earlier iterations first. */
  executors(): number[] {
    const executors = machine.active.filter((rank) => this.has(rank) && Iterations.counts(this.layout, rank));
    if (executors.length < 2) return executors;
    const outermostFirst = [...this.loops].sort((a, b) => a.order - b.order);
    const end = ({ axis, all }: Loop, rank: number): number =>
      Math.sign(all.step) * nth(this.of(rank)[axis], this.of(rank)[axis].count - 1);
    return executors.sort((a, b) => outermostFirst.map((loop) => end(loop, a) - end(loop, b)).find(Boolean) ?? 0);
  }
}
