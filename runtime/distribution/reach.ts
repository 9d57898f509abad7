// The loops of a partitioned nest, and the indices of an array axis that their iterations reach.
import { temporary } from "../fortran/allocation";
import { type FortranArray, tripCount } from "../fortran/array";
import { INTEGER4 } from "../fortran/elements";
import { machine } from "../parallel/machine";
import { nth, pick, progression, type Sequence } from "./sequence";

let loopsMade = 0;

export class Loop {
  /** Outer loops are made first. */
  readonly order = loopsMade++;
  /** Which of the iterations a processor runs. `partition` sets it. */
  share: (rank: number) => Sequence = () => progression(0, this.all.count);

  constructor(readonly all: Sequence) {}

  of(rank: number): Sequence {
    return pick(this.all, this.share(rank));
  }

  /** `first` to `last` are this processor's iterations if the home's axis is BLOCK. */
  get first(): number {
    return this.of(machine.rank).first;
  }

  get last(): number {
    return this.first + (this.count - 1) * this.all.step;
  }

  get count(): number {
    return this.share(machine.rank).count;
  }

  /** For any mapping: the index of each local iteration, by position from 0. */
  get indices(): FortranArray<number> {
    const mine = this.of(machine.rank);
    const indices = temporary(INTEGER4, [0, mine.count - 1]);
    for (let k = 0; k < mine.count; k++) indices.numbers[k] = nth(mine, k);
    return indices;
  }
}

export const loop = (first: number, last: number, step = 1): Loop =>
  new Loop(progression(first, tripCount(first, last, step), step));

/** From `scale * i + low` to `scale * i + high` over the local iterations of `loop`, or from `low` to `high`. */
export interface Reach {
  readonly loop?: Loop;
  readonly scale: number;
  readonly low: number;
  readonly high: number;
  /** The local array is indexed by the iteration's position, from 0, instead of the global index. */
  readonly byPosition?: boolean;
  /** Indices outside these bounds wrap round. Otherwise those outside the array are left out. */
  readonly period?: readonly [number, number];
}

export const between = (low: number, high: number): Reach => ({ scale: 0, low, high });
export const at = (index: number): Reach => between(index, index);
export const WHOLE = between(-Infinity, Infinity);
export const near = (loop: Loop, low = 0, high = 0, scale = 1): Reach => ({ loop, scale, low, high });
export const along = (loop: Loop, offset = 0, scale = 1): Reach => ({
  loop,
  scale,
  low: offset,
  high: offset,
  byPosition: true,
});
export const circular = (reach: Reach, lower: number, upper: number): Reach => ({ ...reach, period: [lower, upper] });
