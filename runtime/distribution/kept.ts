// What a nest fetched of an array that a loop round it does not change.
import type { FortranArray } from "../fortran/array";
import { freeBlock } from "../fortran/memory";
import { defer } from "../fortran/scope";
import type { DistributedArray } from "./distributed-array";

export class Kept {
  private fetched?: { storage: FortranArray<unknown>; home: string; bounds: number[]; local: FortranArray<unknown> };

  /** Undefined after a remapping, or for another `home` or other `bounds`. All processors see those alike. */
  find(array: DistributedArray<unknown>, home: string, bounds: number[]): FortranArray<unknown> | undefined {
    const old = this.fetched;
    if (old?.storage !== array.local || old.home !== home) return undefined;
    return old.bounds === bounds || old.bounds.every((bound, k) => bound === bounds[k]) ? old.local : undefined;
  }

  keep(
    array: DistributedArray<unknown>,
    home: string,
    bounds: number[],
    make: () => FortranArray<unknown>,
  ): FortranArray<unknown> {
    this.release();
    this.fetched = { storage: array.local, home, bounds, local: make() };
    return this.fetched.local;
  }

  release(): void {
    const block = this.fetched?.local.block;
    if (block && block !== this.fetched!.storage.block) freeBlock(block);
  }
}

/** Lives until the scope ends. */
export function kept(): Kept {
  const holder = new Kept();
  defer(() => holder.release());
  return holder;
}
