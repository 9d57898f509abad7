// How a nest's list says what its iterations reach of an array.
import { along, at, between, circular, near, type Reach, WHOLE } from "../distribution/reach";
import type { Key } from "./key";
import type { IterationSpace } from "./space";

/** The subscripts from `scale * i + low` to `scale * i + high`, over this processor's share of a split loop. */
export class LoopReach {
  period: readonly [number, number] | undefined = undefined;

  /** `dim` is the dimension of the home that the loop drives, from 1. */
  constructor(
    readonly dim: number,
    readonly low: number,
    readonly high: number,
    readonly scale: number,
  ) {}

  /** Subscripts outside these bounds wrap round. */
  wrapping(lower: number, upper: number): this {
    this.period = [lower, upper];
    return this;
  }
}

export const mine = (dim: number, low = 0, high = low, scale = 1): LoopReach => new LoopReach(dim, low, high, scale);

/** One index, the indices between two, `[]` for all, or those that follow a loop. */
export type AxisReach = number | readonly [number, number] | readonly [] | LoopReach;

export function describeReaches(reaches: readonly AxisReach[], key: Key): void {
  for (let axis = 0; axis < reaches.length; axis++) {
    const reach = reaches[axis];
    if (typeof reach === "number") key.add(reach);
    else if (reach instanceof LoopReach) {
      key.add(reach.low);
      key.add(reach.high);
      if (reach.period) describeReaches([reach.period], key);
    } else for (let k = 0; k < reach.length; k++) key.add(reach[k]);
  }
}

/** An axis that has no reach of its own has the home's, or is reached whole if the nest has no home. */
export function resolved(reaches: readonly AxisReach[], rank: number, { section }: IterationSpace): readonly Reach[] {
  if (reaches.length === 0 && rank === section.length) return section;
  const all = new Array<Reach>(rank);
  for (let axis = 0; axis < rank; axis++) {
    const reach = reaches[axis] as AxisReach | undefined;
    if (reach === undefined) all[axis] = section[axis] ?? WHOLE;
    else if (typeof reach === "number") all[axis] = at(reach);
    else if (reach instanceof LoopReach) {
      const { dim, low, high, scale, period } = reach;
      const { loop, byPosition } = section[dim - 1];
      const plain = byPosition ? along(loop!, low, scale) : near(loop!, low, high, scale);
      all[axis] = period ? circular(plain, ...period) : plain;
    } else all[axis] = reach.length === 0 ? WHOLE : between(reach[0], reach[1]);
  }
  return all;
}
