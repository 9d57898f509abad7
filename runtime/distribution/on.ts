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

export interface Home {
  ranks: readonly number[];
  /** What it is a part of. */
  of?: Target | Arrangement;
}

/** The processors that own any of an array or template, or of its part with these subscripts. */
export function home(of?: Target | Arrangement | FortranArray<unknown>, ...subscripts: (number | Triplet)[]): Home {
  if (!of || of instanceof FortranArray) return { ranks: activeProcessors() };
  return {
    of,
    ranks:
      of instanceof Arrangement
        ? (subscripts.length > 0 ? of.section(...subscripts) : of).ranks
        : ownersOf(of, subscripts),
  };
}

function ownersOf(home: Target, subscripts: (number | Triplet)[] = []): number[] {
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
export function on({ ranks }: Home): void {
  const outer = named;
  named = narrowedTo(ranks);
  defer(() => (named = outer));
}

/** A block that its own processors run while the others go on. */
export class Task {
  constructor(
    readonly ranks: readonly number[],
    private readonly isApart: boolean,
  ) {}

  /** Whether this processor runs the block, which lasts until the scope ends. */
  enter(): boolean {
    const outer = { active: machine.active, place: machine.place };
    if (!this.isApart) return (on(this), true);
    if (!this.ranks.includes(machine.rank)) return false;
    on(this);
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

/** RESIDENT was written for the arrangements as declared: it may not hold of ones that were folded, or left to the compiler. */
function isAsDeclared({ root }: Target, { of }: Home): boolean {
  const { onto, isNamed } = root.distribution ?? {};
  const isWhole = of instanceof Arrangement ? !of.isFolded : !of?.root.distribution?.onto.isFolded;
  return (
    onto !== undefined &&
    !onto.isFolded &&
    isWhole &&
    (isNamed || (of !== undefined && "root" in of && of.root === root))
  );
}

/** It runs apart if the mapped arrays that it `needs` lie wholly on its processors, and those `resident` can be trusted to. */
export function task(where: Home, needs: AnyArray<unknown>[], resident: AnyArray<unknown>[]): Task {
  const ranks = narrowedTo(where.ranks);
  const liesWithin = (array: AnyArray<unknown>): boolean =>
    !(array instanceof DistributedArray) || ownersOf(array).every((rank) => ranks.includes(rank));
  const isTrusted = (array: AnyArray<unknown>): boolean => liesWithin(array) || isAsDeclared(array as Target, where);
  return new Task(ranks, ranks.length < machine.active.length && needs.every(liesWithin) && resident.every(isTrusted));
}
