// The copies of an array under the mappings that it has had, kept for as long as the program leaves its values alone.
import type { Block } from "../fortran/memory";
import { defer } from "../fortran/scope";
import { machine } from "../parallel/machine";
import type { DistributedArray } from "./distributed-array";
import type { Layout } from "./layout";

/** Each takes as much memory as the array does. */
const MOST_COPIES = 3;

const byBlock = new Map<Block | undefined, Copies>();

/** All active processors hold the same list, so they agree on whether anything must move. */
class Copies {
  readonly active = machine.active;
  private readonly all: DistributedArray<unknown>[] = [];

  /** The storage stays with the list. */
  find<T>(layout: Layout, lower: readonly number[]): DistributedArray<T> | undefined {
    const found = this.all.find((copy) => copy.layout.key === layout.key && copy.lower.join() === lower.join());
    return found?.alias() as DistributedArray<T> | undefined;
  }

  /** Takes over the array's present storage, if there is room. */
  add(array: DistributedArray<unknown>): void {
    if (this.all.length === MOST_COPIES) return;
    this.all.push(Object.assign(array.alias(), { ownsStorage: array.ownsStorage }));
    array.ownsStorage = false;
    byBlock.set(array.local.block, this);
  }

  /** Frees all storage but that which `array` uses now. */
  release(array: DistributedArray<unknown>): void {
    for (const copy of this.all) {
      byBlock.delete(copy.local.block);
      if (copy.local.block === array.local.block) array.ownsStorage = copy.ownsStorage;
      else copy.release();
    }
  }
}

/** Undefined for a section, and on a subset of the processors that keep them. */
export function copiesOf({ local, shadows }: DistributedArray<unknown>): Copies | undefined {
  const copies = shadows && byBlock.get(local.block);
  return copies?.active === machine.active ? copies : undefined;
}

/** Promises that the arrays keep their values until the scope ends. A remapping that repeats another then moves nothing. */
export function keepCopies(...arrays: (DistributedArray<unknown> | undefined)[]): void {
  for (const array of arrays) {
    if (!array?.shadows || !array.local.block || byBlock.has(array.local.block)) continue;
    const copies = new Copies();
    copies.add(array);
    defer(() => copies.release(array));
  }
}
