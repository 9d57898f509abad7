// The processor grid and the template's blocks, as the local library reports them.
import type { DistributedArray } from "../distribution/distributed-array";
import { machine } from "../parallel/machine";

/** The arrangement in use, which is smaller than the declared one if that was folded. Coordinates count from 0. */
export interface Grid {
  shape: readonly number[];
  processorAt(coordinates: readonly number[]): number;
  /** Undefined for a processor outside the grid. */
  placeOf(processor: number): number[] | undefined;
}

export function arrangementOf<T>({ root }: DistributedArray<T>): Grid {
  const { grid: shape, ranks } = root.distribution?.onto ?? { grid: [], ranks: [machine.rank] };
  const weights = shape.map((_, axis) => shape.slice(0, axis).reduce((a, b) => a * b, 1));
  return {
    shape,
    processorAt: (coordinates) =>
      ranks[coordinates.reduce((place, coordinate, axis) => place + coordinate * weights[axis], 0)],
    placeOf: (processor) =>
      ranks.includes(processor)
        ? shape.map((extent, axis) => Math.floor(ranks.indexOf(processor) / weights[axis]) % extent)
        : undefined,
  };
}

/** Numbers the template's blocks along one axis of the array, by index. Only CYCLIC gives a processor adjacent ones. */
export function blockNumbering<T>({ root, ties }: DistributedArray<T>, axis: number): (index: number) => number {
  const along = ties.findIndex((tie) => tie.axis === axis);
  const format = root.distribution?.axes[along];
  if (format?.kind !== "cyclic") return () => 0;
  const { stride, offset = 0 } = ties[along];
  return (index) => Math.floor((stride * index + offset - root.lower[along]) / format.blockSize);
}
