// May these two variables overlap? They may through pointers, as TARGET dummies, or by their places in COMMON or EQUIVALENCE.
import { firstWhere } from "../base/search";
import { constantOf } from "../ir/build";
import type { StorageBlock, Variable } from "../ir/program";
import { isNumeric, type Type } from "../ir/types";

/** The bytes of a block that a member covers. All the units that declare a member alike share one. */
interface Interval {
  block: StorageBlock;
  start: number;
  end: number;
}

const intervalsByBlock = new WeakMap<StorageBlock, Map<string, Interval>>();
const intervals = new WeakMap<Variable, Interval>();

/** Infinite where the size is not plain to see. */
function elementBytes(type: Type): number {
  if (isNumeric(type)) return type.kind * (type.base === "complex" ? 2 : 1);
  return (type.base === "character" ? constantOf(type.length) : undefined) ?? Infinity;
}

/** Undefined for a variable that is an object of its own, as mapped arrays, pointers and records in COMMON are. */
function intervalOf(variable: Variable): Interval | undefined {
  const { storage, type, dimensions } = variable;
  if (storage.class !== "block" || storage.primary) return undefined;
  if (!intervals.has(variable)) {
    const { block, offset: start } = storage;
    const bytes = dimensions.reduce(
      (size, { lower, upper }) => size * Math.max(1, (constantOf(upper) ?? Infinity) - (constantOf(lower) ?? 1) + 1),
      elementBytes(type),
    );
    const key = [start, bytes, type.base, elementBytes(type), dimensions.length].join();
    const known = intervalsByBlock.get(block) ?? new Map<string, Interval>();
    if (!known.has(key)) known.set(key, { block, start, end: start + bytes });
    intervalsByBlock.set(block, known);
    intervals.set(variable, known.get(key)!);
  }
  return intervals.get(variable);
}

/** One object for all the names of one variable, such as the declarations of a member of COMMON in several units. */
export function storageOf(variable: Variable): object {
  const { storage } = variable;
  return storage.class === "block" ? (storage.primary ?? intervalOf(variable)!) : variable;
}

export const isSameStorage = (a: Variable, b: Variable): boolean => storageOf(a) === storageOf(b);

export const holdsPointers = ({ pointer, type }: Variable): boolean => Boolean(pointer) || hasPointerComponent(type);

/** At any depth. */
export function hasPointerComponent(type: Type): boolean {
  return type.base === "derived" && type.definition.components.some(holdsPointers);
}

/** Whether it is, or has at any depth, a pointer or an allocatable. */
export function holdsAddresses({ pointer, allocatable, type }: Variable): boolean {
  return (
    Boolean(pointer || allocatable) || (type.base === "derived" && type.definition.components.some(holdsAddresses))
  );
}

/** Whether it may lead to a target of another name. A dummy with TARGET may (Fortran 95 section 12.4.1.6). */
const leadsToTargets = (variable: Variable): boolean =>
  holdsPointers(variable) || (Boolean(variable.target) && variable.storage.class === "dummy");

export const isOrHoldsTarget = (variable: Variable): boolean => Boolean(variable.target) || holdsPointers(variable);

/** Whether two variables may share memory. */
export function mayOverlap(a: Variable, b: Variable): boolean {
  if (isSameStorage(a, b)) return true;
  if ((leadsToTargets(a) && isOrHoldsTarget(b)) || (leadsToTargets(b) && isOrHoldsTarget(a))) return true;
  const [x, y] = [intervalOf(a), intervalOf(b)];
  return x !== undefined && x.block === y?.block && x.start < y.end && y.start < x.end;
}

/** The members of one block, by where they start. `reach` is the furthest end of the entry and those before it. */
type SortedMembers = { interval: Interval; members: Variable[]; reach: number }[];

class OverlapIndex {
  private readonly byStorage = new Map<object, Variable[]>();
  private readonly byBlock = new Map<StorageBlock, SortedMembers>();
  private readonly targets: Variable[];
  private readonly leads: Variable[];

  constructor(variables: Variable[]) {
    this.targets = variables.filter(isOrHoldsTarget);
    this.leads = this.targets.filter(leadsToTargets);
    for (const variable of variables) {
      const members = this.byStorage.get(storageOf(variable)) ?? [];
      if (members.push(variable) > 1) continue;
      this.byStorage.set(storageOf(variable), members);
      const interval = intervalOf(variable);
      if (!interval) continue;
      if (!this.byBlock.has(interval.block)) this.byBlock.set(interval.block, []);
      this.byBlock.get(interval.block)!.push({ interval, members, reach: interval.end });
    }
    for (const sorted of this.byBlock.values()) {
      sorted.sort((a, b) => a.interval.start - b.interval.start);
      for (let k = 1; k < sorted.length; k++) sorted[k].reach = Math.max(sorted[k].reach, sorted[k - 1].reach);
    }
  }

  *overlapping(variable: Variable): Generator<Variable> {
    const interval = intervalOf(variable);
    if (!interval) yield* this.byStorage.get(storageOf(variable)) ?? [];
    else {
      const sorted = this.byBlock.get(interval.block) ?? [];
      const after = firstWhere(sorted, (entry) => entry.interval.start >= interval.end);
      for (let k = after - 1; k >= 0 && sorted[k].reach > interval.start; k--)
        if (sorted[k].interval.end > interval.start) yield* sorted[k].members;
    }
    if (isOrHoldsTarget(variable)) yield* leadsToTargets(variable) ? this.targets : this.leads;
  }
}

/** A set that answers `mayOverlap` for all its members at once, without trying each. Members are only ever added. */
export class VariableSet extends Set<Variable> {
  private indexed?: { size: number; index: OverlapIndex };

  /** A member that may overlap `variable`, and passes `test`. */
  findOverlapping(variable: Variable, test: (member: Variable) => boolean = () => true): Variable | undefined {
    if (this.has(variable) && test(variable)) return variable;
    if (variable.storage.class !== "block" && !isOrHoldsTarget(variable)) return undefined;
    if (this.indexed?.size !== this.size) this.indexed = { size: this.size, index: new OverlapIndex([...this]) };
    for (const member of this.indexed.index.overlapping(variable)) if (test(member)) return member;
    return undefined;
  }

  overlaps(variable: Variable): boolean {
    return this.findOverlapping(variable) !== undefined;
  }

  overlapsAny(variables: Iterable<Variable>): boolean {
    return [...variables].some((variable) => this.overlaps(variable));
  }
}

const membersByBlock = new WeakMap<StorageBlock, VariableSet>();

/** Whether some unit has another name for any part of this member of COMMON or EQUIVALENCE. */
export function hasOtherName(member: Variable, block: StorageBlock): boolean {
  if (!membersByBlock.has(block)) {
    const names = new Map<object, Map<string, Variable>>();
    for (const other of block.members)
      names.set(storageOf(other), (names.get(storageOf(other)) ?? new Map()).set(other.name, other));
    membersByBlock.set(block, new VariableSet([...names.values()].flatMap((byName) => [...byName.values()])));
  }
  const isOther = (other: Variable): boolean =>
    other.name !== member.name || intervalOf(other)?.start !== intervalOf(member)?.start;
  return membersByBlock.get(block)!.findOverlapping(member, isOther) !== undefined;
}
