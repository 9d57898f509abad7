// What a nest fetched of an array that a loop round it does not change.
import { newArray } from "../fortran/allocation";
import type { FortranArray } from "../fortran/array";
import { freeBlock } from "../fortran/memory";
import { defer } from "../fortran/scope";
import type { DistributedArray } from "./distributed-array";
import type { Layout } from "./layout";
import type { Operand } from "./operand";

export class Kept {
  private fetched?: { storage: FortranArray<unknown>; home: string; bounds: number[]; local: FortranArray<unknown> };

  /** It fetches again after a remapping, or for other `bounds`. All processors see those alike. */
  read<T>(array: DistributedArray<T>, home: Layout, bounds: number[], operand: () => Operand): FortranArray<T> {
    const old = this.fetched;
    if (old?.storage === array.local && old.home === home.key && old.bounds.every((bound, k) => bound === bounds[k]))
      return old.local as FortranArray<T>;
    this.release();
    const local = operand().read(array, newArray);
    this.fetched = { storage: array.local, home: home.key, bounds, local };
    return local;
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
