// The iterations of a nest, and who runs them.
import { Iterations } from "../distribution/iterations";
import { BLOCK, distribute, Layout, replicated, type Target, type Tie } from "../distribution/mapping";
import { Memo } from "../distribution/memo";
import { along, at, type Loop, loop, near, type Reach, WHOLE } from "../distribution/reach";
import { machine } from "../parallel/machine";
import { asSplitLoop, type HomeSubscript, Share, SplitLoop } from "./section";

const leaders = new Memo<Layout>();

export class IterationSpace {
  /** Whether this processor has any iteration. */
  readonly isActive: boolean;
  /** By split loop, in the order of the home's axes. */
  readonly shares: Share[];
  readonly iterations: Iterations;
  private knownToCount: boolean | undefined = undefined;
  private knownExecutors: number[] | undefined = undefined;

  /**
   * `layout` has an axis for each of the `loops`. `section` is what the iterations reach of the home. In a nest that
   * `runsEverywhere`, each processor adds only the terms that lie with it to a reduction, so all of them count.
   */
  private constructor(
    readonly layout: Layout,
    readonly loops: readonly Loop[],
    readonly section: readonly Reach[],
    readonly runsEverywhere = false,
  ) {
    this.iterations = new Iterations(layout, loops);
    const mine = this.iterations.of(machine.rank);
    let isActive = runsEverywhere || layout.holds(machine.rank);
    for (let axis = 0; axis < loops.length; axis++) {
      const split = loops[axis];
      split.axis = axis;
      split.mine = mine[axis];
      isActive &&= split.mine.count > 0;
    }
    this.isActive = isActive;
    this.shares = new Array<Share>(loops.length);
    for (let axis = 0; axis < section.length; axis++) {
      const { loop: split, byPosition } = section[axis];
      if (split) this.shares[split.axis] = new Share(split, byPosition);
    }
  }

  /** An iteration runs where its element of `home` is. On an axis that follows no loop, the first index reached decides. */
  static onHome(home: Target, section: readonly Reach[]): IterationSpace {
    const loops: Loop[] = [];
    const ties = new Array<Tie>(section.length);
    for (let axis = 0; axis < section.length; axis++) {
      const { loop: split, scale, low, high } = section[axis];
      // A single index may lie outside the home, and yet within an array that is aligned with it.
      ties[axis] = split
        ? { axis: loops.push(split) - 1, stride: scale, offset: low }
        : { axis: undefined, stride: 0, offset: low === high ? low : Math.max(low, home.lower[axis]) };
    }
    return new IterationSpace(home.layout.through(ties), loops, section);
  }

  static evenly(split: Loop): IterationSpace {
    const { first, step, count } = split.all;
    const lowest = Math.min(first, first + step * (count - 1));
    const { layout } = distribute([BLOCK]).place([lowest], [Math.max(1, Math.abs(step) * count)]).root;
    return new IterationSpace(layout, [split], [near(split)]);
  }

  static serially(): IterationSpace {
    const [leader] = machine.active;
    const layout = leaders.recall([leader], () => new Layout([], [leader]));
    return new IterationSpace(layout, [], []);
  }

  static everywhere(): IterationSpace {
    return new IterationSpace(replicated(), [], [], true);
  }

  /** One processor for each set of iterations, earlier iterations first. */
  get executors(): number[] {
    return (this.knownExecutors ??= this.iterations.executors());
  }

  get lastExecutor(): number {
    return this.executors.at(-1) ?? machine.active[0];
  }

  /** Of several processors with the same iterations, the results of one count. */
  counts(rank: number): boolean {
    return this.runsEverywhere || Iterations.counts(this.layout, rank);
  }

  get countsHere(): boolean {
    return (this.knownToCount ??= this.counts(machine.rank));
  }

  /** Whether this is the one processor whose share of a reduction goes on from the old value. */
  get startsReductions(): boolean {
    return machine.size === 1 || machine.rank === machine.active.find((rank) => this.counts(rank));
  }
}

function reachOf(subscript: HomeSubscript, axis: number): Reach {
  if (typeof subscript === "number") return at(subscript);
  if (!(subscript instanceof SplitLoop) && subscript.length === 0) return WHOLE;
  const { first, last, step, scale, offset, depth, byPosition } = asSplitLoop(subscript);
  const split = loop(first, last, step);
  split.order = depth || 0 - axis;
  return byPosition ? along(split, offset, scale) : near(split, offset, offset, scale);
}

export const sectionOf = (subscripts: readonly HomeSubscript[]): Reach[] => subscripts.map(reachOf);
