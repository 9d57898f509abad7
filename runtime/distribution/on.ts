// ON and tasks (HPF 2.0 sections 9.1 to 9.4).
import { FortranArray, type Triplet } from "../fortran/array";
import type { ElementType } from "../fortran/elements";
import { defer } from "../fortran/scope";
import { machine } from "../parallel/machine";
import { type AnyArray, DistributedArray } from "./distributed-array";
import type { Target } from "./mapping";
import { Memo } from "./memo";
import { Arrangement } from "./processors";
import { progression } from "./sequence";
import { shareArray, shareValue } from "./values";

/** The set that ON has named, when more processors than those run the code. */
let named: readonly number[] | undefined;
const sets = new Memo<readonly number[]>();

/** What ACTIVE_NUM_PROCS counts. */
export const activeProcessors = (): readonly number[] => named ?? machine.active;

/** The processors that own any of the array or template, or of its part with these subscripts. */
export function ownersOf(
  home: Target | Arrangement | FortranArray<unknown>,
  ...subscripts: (number | Triplet)[]
): readonly number[] {
  if (home instanceof FortranArray) return activeProcessors();
  if (home instanceof Arrangement) return (subscripts.length > 0 ? home.section(...subscripts) : home).ranks;
  const box = home.shape.map((extent, axis) => {
    const subscript = subscripts[axis] ?? [];
    if (typeof subscript === "number") return progression(subscript, 1);
    const [first = home.lower[axis], last = home.lower[axis] + extent - 1, stride = 1] = subscript;
    return progression(first, Math.floor((last - first + stride) / stride), stride);
  });
  const owns = (rank: number): boolean =>
    home.layout.holds(rank) && box.every((indices, axis) => home.layout.owned(axis, indices, rank).count > 0);
  return Array.from({ length: machine.size }, (_, rank) => rank).filter(owns);
}

function narrowedTo(home: readonly number[]): readonly number[] {
  const outer = activeProcessors();
  const ranks = outer.filter((rank) => home.includes(rank));
  return ranks.length === 0 || ranks.length === outer.length ? outer : sets.recall(ranks, () => ranks);
}

/** Until the scope ends. All the processors still run the block, because it needs data or I/O that lies with others. */
export function on(home: readonly number[]): void {
  const outer = named;
  named = narrowedTo(home);
  defer(() => (named = outer));
}

/** A block that its own processors run while the others go on. */
export class Task {
  constructor(
    private readonly ranks: readonly number[],
    private readonly isApart: boolean,
  ) {}

  /** Whether this processor runs the block, which lasts until the scope ends. */
  enter(): boolean {
    const outer = { active: machine.active, place: machine.place };
    if (!this.isApart) return (on(this.ranks), true);
    if (!this.ranks.includes(machine.rank)) return false;
    on(this.ranks);
    Object.assign(machine, { active: this.ranks, place: this.ranks.indexOf(machine.rank) });
    defer(() => Object.assign(machine, outer));
    return true;
  }

  /** Afterwards, on all processors: a replicated variable as the block left it. */
  result<T>(type: ElementType<T>, value: T): T {
    return this.isApart ? shareValue(type, this.ranks[0], value) : value;
  }

  share<T>(array: FortranArray<T>): void {
    if (this.isApart) shareArray(this.ranks[0], array);
  }
}

/** It runs apart if the mapped arrays that it `needs` lie wholly on its processors. RESIDENT vouches for the others. */
export function task(home: readonly number[], ...needs: (AnyArray<unknown> | undefined)[]): Task {
  const ranks = narrowedTo(home);
  const isResident = (array: AnyArray<unknown> | undefined): boolean =>
    !(array instanceof DistributedArray) || ownersOf(array).every((rank) => ranks.includes(rank));
  return new Task(ranks, ranks.length < machine.active.length && needs.every(isResident));
}
