// The loops of a partitioned nest, and the indices of an array axis that their iterations reach.
import { temporary } from "../fortran/allocation";
import { type FortranArray, tripCount } from "../fortran/array";
import { INTEGER4 } from "../fortran/elements";
import { nth, progression, type Sequence } from "./sequence";

let loopsMade = 0;

export class Loop {
  /** Less for an outer loop. */
  order = loopsMade++;
  /** The nest sets these: this processor's iterations, and the loop's axis in the nest's iteration space. */
  mine: Sequence;
  axis = 0;

  constructor(readonly all: Sequence) {
    this.mine = all;
  }

  /** `first` to `last` are this processor's iterations if the home's axis is BLOCK. */
  get first(): number {
    return this.mine.first;
  }

  get last(): number {
    return this.mine.first + (this.mine.count - 1) * this.all.step;
  }

  get count(): number {
    return this.mine.count;
  }

  /** For any mapping: the index of each local iteration, by position from 0. */
  get indices(): FortranArray<number> {
    const { mine } = this;
    const indices = temporary(INTEGER4, [0, mine.count - 1]);
    const { numbers } = indices;
    const { first, step, count, list } = mine;
    if (list) numbers.set(list);
    else for (let k = 0; k < count; k++) numbers[k] = first + k * step;
    return indices;
  }

  /** For a step of 1: by index, up to one past the last, how many local iterations come before it. */
  get preceding(): FortranArray<number> {
    const { all, mine } = this;
    const preceding = temporary(INTEGER4, [all.first, all.first + all.count]);
    const { numbers } = preceding;
    for (let k = 0, before = 0; k <= all.count; k++) {
      numbers[k] = before;
      if (before < mine.count && nth(mine, before) === all.first + k) before++;
    }
    return preceding;
  }
}

export const loop = (first: number, last: number, step = 1): Loop =>
  new Loop(progression(first, tripCount(first, last, step), step));

/** From `scale * i + low` to `scale * i + high` over the local iterations of `loop`, or from `low` to `high`. */
export interface Reach {
  readonly loop: Loop | undefined;
  readonly scale: number;
  readonly low: number;
  readonly high: number;
  /** The local array is indexed by the iteration's position, from 0, instead of the global index. */
  readonly byPosition: boolean;
  /** Indices outside these bounds wrap round. Otherwise those outside the array are left out. */
  readonly period: readonly [number, number] | undefined;
}

const reach = (
  loop: Loop | undefined,
  scale: number,
  low: number,
  high: number,
  byPosition: boolean,
  period?: [number, number],
): Reach => ({ loop, scale, low, high, byPosition, period });

export const between = (low: number, high: number): Reach => reach(undefined, 0, low, high, false);
export const at = (index: number): Reach => between(index, index);
export const WHOLE = between(-(2 ** 31), 2 ** 31 - 1);
export const near = (loop: Loop, low = 0, high = 0, scale = 1): Reach => reach(loop, scale, low, high, false);
export const along = (loop: Loop, offset = 0, scale = 1): Reach => reach(loop, scale, offset, offset, true);
export const circular = ({ loop, scale, low, high, byPosition }: Reach, lower: number, upper: number): Reach =>
  reach(loop, scale, low, high, byPosition, [lower, upper]);
