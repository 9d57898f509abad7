// What needs no nest, since it treats all of an array's part alike.
import type { DistributedArray } from "../distribution/distributed-array";
import { fill as fillPart } from "../library/parts";

/** For an array that is not a section or a dummy. Its shadows are filled too. */
export function fill<T>({ local }: DistributedArray<T>, value: T): void {
  fillPart(local, value);
}
