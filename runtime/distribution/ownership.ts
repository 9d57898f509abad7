// For a loop that every processor runs, where each statement asks whether its element is here.
import { temporary } from "../fortran/allocation";
import type { FortranArray } from "../fortran/array";
import { INTEGER4 } from "../fortran/elements";
import { machine } from "../parallel/machine";
import type { DistributedArray } from "./distributed-array";
import { nth, progression, type Sequence } from "./sequence";

/** Dimensions count from 1. */
export class Ownership {
  constructor(
    private readonly array: DistributedArray<unknown>,
    /** Whether this processor has a part at all. */ readonly holds: boolean,
  ) {}

  private owned(dim: number): Sequence {
    return this.holds ? this.array.ownedIndices(dim - 1, machine.rank) : progression(1, 0);
  }

  /** `first` to `last` are the indices here, of a BLOCK dimension. */
  first(dim: number): number {
    return this.owned(dim).first;
  }

  last(dim: number): number {
    return this.first(dim) + this.owned(dim).count - 1;
  }

  /** For any dimension: by index, its subscript in the local array, or ELSEWHERE. */
  places(dim: number): FortranArray<number> {
    const owned = this.owned(dim);
    const stored = this.array.stored(dim - 1, owned);
    const places = temporary(INTEGER4, this.array.bounds[dim - 1]);
    const { numbers, origin } = places;
    numbers.fill(ELSEWHERE, 0, places.size);
    for (let k = 0; k < owned.count; k++) numbers[origin + nth(owned, k)] = nth(stored, k);
    return places;
  }
}

export const ELSEWHERE = -(2 ** 31) + 1;

/** Every copy of an element counts as owned. */
export const ownership = <T>(array: DistributedArray<T>): Ownership =>
  new Ownership(array, array.layout.holds(machine.rank));
/** Only one copy does, as a reduction needs. */
export const soleOwnership = <T>(array: DistributedArray<T>): Ownership =>
  new Ownership(array, array.layout.serves(machine.rank, machine.active[0]));
