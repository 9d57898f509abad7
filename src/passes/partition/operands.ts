// Gives each array reference of a planned nest a local array to use, and writes the communication that fills it.
// Assumes: a read that gets a copy apart from the stores needs none of them (`missesWrites`, `comesBeforeStore`, or INDEPENDENT).
import { bool, int, isMappedArray, refer, temporary } from "../../ir/build";
import type { Expr, VariableRef } from "../../ir/expressions";
import type { NestOperand, OperandUse } from "../../ir/nests";
import type { Variable } from "../../ir/program";
import { isSameStorage } from "../../analysis/aliasing";
import { neverMeet, presentDistance, stepOf } from "../../analysis/dependence";
import { type Emitter, member, runtime } from "../emitter";
import { linearKey, toExpr } from "../../analysis/linear";
import { type Access, formAt, type NestFacts, subscriptAt } from "../../analysis/accesses";
import { allOf, existenceTests, mayBeMissing } from "../../analysis/preconditions";
import type { Keeping } from "./keeping";
import { liesWithHome } from "./likeness";
import { followsHome, isOwned, requestShadows, staysInPlace } from "./locality";
import { isSameReach, isWhole, type Notation, wrapsAtEnds } from "./notation";
import type { Plan } from "./plan";
import { groupKey, isExact, type Reach, ReachFinder, union } from "./reach";
import { byFixedIndex, inClusters } from "./sections";
import { comesBeforeStore } from "../../analysis/sections";
import type { Splitting } from "../../analysis/splitting";
import { distributedAxes, isReplicated, staticMapping } from "../../analysis/static-mapping";

/** The references of a stencil that wraps round are fetched together if they lie no further apart than this. */
const WIDEST_STENCIL = 4;
const PLAIN: OperandUse<Expr> = { use: "plain" };

export interface Replacement {
  access: Access;
  local: VariableRef;
  /** None if the local array takes the reference's own subscripts. */
  reaches: Reach[];
  /** By axis: whether the reference wraps round, which the local array spares it. */
  wraps: boolean[];
  /** On this axis the subscript is an element of a renumbered index array, plus a number. */
  renumbered?: { axis: number; element: Replacement; offset: number };
}

export class OperandWriter {
  readonly replacements = new Map<Expr, Replacement>();
  /** What moves, in words. */
  readonly traffic = new Set<string>();
  readonly all: NestOperand<Expr, Variable>[] = [];
  private readonly finder: ReachFinder;
  private readonly facts: NestFacts;

  constructor(
    private readonly splitting: Splitting,
    private readonly plan: Plan,
    private readonly out: Emitter,
    private readonly notation: Notation,
    private readonly keeping: Keeping,
  ) {
    this.facts = splitting.facts;
    this.finder = new ReachFinder(this.facts, plan.splits, plan.boundsShifts);
  }

  /** For all but the references that the `Executor` sees to. */
  write(indirect: Set<Access>): void {
    const { facts, plan } = this;
    const isNamed = (array: Variable, among: Variable[]): boolean => among.some((other) => isSameStorage(other, array));

    // Arrays that called procedures define must still come out alike everywhere.
    const defined =
      plan.runs === "everywhere"
        ? []
        : [...facts.calleeDefines].filter((array) => array.dimensions.length > 0 && !facts.isPrivate(array));
    for (const [k, array] of defined.entries()) {
      const operator = plan.splits.length > 0 && this.splitting.reduction(array);
      if (isNamed(array, defined.slice(0, k))) continue;
      const axes = array.dimensions.map(() => undefined);
      this.add(
        array,
        operator ? { use: "accumulateInPlace", operator } : { use: "merge", reach: { axes } },
        `_${array.name}`,
      );
    }
    const writtenFirst = facts.arrays.toSorted((a, b) => Number(facts.isWritten(b)) - Number(facts.isWritten(a)));
    for (const array of writtenFirst) {
      const accesses = facts.accessesOf(array).filter((access) => !indirect.has(access));
      if (accesses.length > 0 && !facts.inner.has(array) && !isNamed(array, defined)) this.localize(array, accesses);
    }
  }

  /** Equal for reads of one array that are best fetched together. */
  reachKey(access: Access, reaches = this.reachesOf(access, false)): string {
    const { axes } = staticMapping(access.array);
    return reaches.map((reach, axis) => groupKey(reach, axes[axis].format === "collapsed")).join("|");
  }

  /** An operand that states what the reads reach, even if the array is at hand. */
  readInFull(group: Access[]): NestOperand<Expr, Variable> {
    const [[{ array }], reaches] = [group, this.cover(group)];
    if (isMappedArray(array) && !group.every((access) => staysInPlace(access, this.plan)))
      this.read(array, group, reaches);
    else this.substitute(group, { use: "read", reach: { axes: this.notation.axes(reaches) } }, reaches);
    return this.all.at(-1)!;
  }

  private localize(array: Variable, accesses: Access[]): void {
    const { facts, plan } = this;
    const [written, mapped, treatment] = [facts.isWritten(array), isMappedArray(array), plan.treatments.get(array)];
    const rank = array.dimensions.length;
    const ownPart = member(refer(array), "local", undefined, array.type, rank);
    if (treatment?.kind === "private" && treatment.keepsLast)
      this.add(array, { use: "fromLastIteration" }, `_${array.name}`);
    if (!mapped && (!written || treatment?.kind === "private" || plan.runs === "everywhere")) return;
    if (
      plan.guarded?.has(array) ||
      (!written && isReplicated(array) && accesses.every(({ startsSequence }) => !startsSequence))
    )
      return this.substitute(accesses, PLAIN, [], ownPart);
    if (accesses.some(({ startsSequence }) => startsSequence) && mapped) {
      this.traffic.add(`gathers '${array.spelling}' whole, for sequence association`);
      this.out.allocates = true;
      return this.substitute(accesses, PLAIN, [], runtime("gathered", [refer(array), bool(written)], array.type, rank));
    }
    if (treatment?.kind === "private") return this.substitute(accesses, { use: "scratch" }, []);
    if (treatment?.kind === "reduced") {
      const reaches = this.cover(accesses).map((reach) => (reach?.split?.consecutive === false ? undefined : reach));
      this.traffic.add(
        array.storage.class === "temporary"
          ? "one reduction for all its partial results"
          : `reduction into '${array.spelling}'`,
      );
      const reach = { axes: this.notation.axes(reaches) };
      return this.substitute(accesses, { use: "accumulate", operator: treatment.operator, reach }, []);
    }
    const groups = new Map<string, Access[]>();
    const reads = accesses.filter((access) => !written || (mapped && this.seesOldValues(access)));
    const reachesOf = this.wrappingAlike(array, reads);
    for (const access of accesses) {
      const key = reads.includes(access) ? this.reachKey(access, reachesOf(access)) : "";
      groups.set(key, [...(groups.get(key) ?? []), access]);
    }
    const sectionsOf = (key: string, group: Access[]): Access[][] => {
      if (!plan.separatesSections || group.every((access) => isOwned(access, plan))) return [group];
      return key ? inClusters(group, reachesOf) : byFixedIndex(group, facts, plan.separatesSections.tests);
    };
    const sections = [...groups].flatMap(([key, all]) => sectionsOf(key, all).map((group) => ({ key, group })));
    for (const { key, group } of sections) {
      if (group.every((access) => isOwned(access, plan))) {
        const reaches = this.notation.widened(array, this.cover(group), true);
        if (this.notation.axes(reaches).length > 0) this.substitute(group, PLAIN, [], ownPart);
        else this.substitute(group, { use: "read", reach: { axes: [] } }, []);
      } else if (key) this.read(array, group, this.cover(group, reachesOf));
      else if (group.some(({ writes }) => writes)) this.update(array, group);
      else this.read(array, group, this.cover(group));
    }
  }

  /** A reference within the array may as well wrap round at its ends, and so be fetched with those nearby that do. */
  private wrappingAlike(array: Variable, reads: Access[]): (access: Access) => Reach[] {
    const all = new Map(reads.map((access) => [access, this.reachesOf(access, true)]));
    const wrapping = array.dimensions.map((_, axis) =>
      [...all.values()].map((reaches) => reaches[axis]).filter((reach) => wrapsAtEnds(array, axis, reach)),
    );
    return (access) =>
      all.get(access)!.map((reach, axis) => {
        if (!reach?.split?.consecutive || reach.period) return reach;
        const isNear = (other: Reach): boolean =>
          other!.split === reach.split &&
          other!.scale === reach.scale &&
          Math.abs(presentDistance(other!.low, reach.low) ?? Infinity) <= WIDEST_STENCIL;
        return { ...reach, period: wrapping[axis].find(isNear)?.period };
      });
  }

  /** Whether a read of a written array needs no more than the values from before the nest, and lies elsewhere than the writes. */
  seesOldValues(read: Access): boolean {
    const all = this.facts.accessesOf(read.array);
    const writes = all.filter((access) => access.writes);
    const differs = (write: Access, axis: number): boolean => {
      const [mine, theirs] = [formAt(read, axis), formAt(write, axis)];
      return !mine || !theirs || linearKey(mine) !== linearKey(theirs);
    };
    if (read.writes || !writes.every((write) => distributedAxes(read.array).some((axis) => differs(write, axis))))
      return false;
    const { home, splits, separatesSections } = this.plan;
    if (home && separatesSections && writes.every((write) => comesBeforeStore(read, write, this.facts))) return true;
    if (splits.length === 0) return false;
    if (this.splitting.missesWrites(read)) return true;
    // Other iterations of an asserted loop cannot interfere, so only this one's writes count.
    const isAsserted = ({ loops }: Access): boolean => loops.every((loop) => loop.independent) && !this.facts.hasWhile;
    const isElsewhere = (write: Access): boolean =>
      this.plan.splits.every(({ loop }) => this.facts.isAsserted(loop)) &&
      this.plan.splits.some(({ loop }) =>
        read.array.dimensions.some((_, axis) => {
          const [mine, theirs] = [read, write].map((access) =>
            this.splitting.affineIn(formAt(access, axis), loop.variable),
          );
          return (
            mine &&
            theirs &&
            mine.scale === theirs.scale &&
            neverMeet({ form: mine.offset, ranges: [] }, { form: theirs.offset, ranges: [] }, () => true)
          );
        }),
      );
    return writes.every(
      (write) =>
        isElsewhere(write) || (isAsserted(read) && isAsserted(write) && all.indexOf(read) < all.indexOf(write)),
    );
  }

  private reachesOf(access: Access, mayWrap: boolean): Reach[] {
    return staticMapping(access.array).axes.map(({ format }, axis) =>
      this.finder.of(access, axis, mayWrap && format !== "collapsed"),
    );
  }

  private cover(group: Access[], reachesOf = (access: Access): Reach[] => this.reachesOf(access, false)): Reach[] {
    const all = group.map(reachesOf);
    return all[0].map((_, axis) => {
      const reach = union(all.map((reaches) => reaches[axis]));
      if (!reach?.split || reach.split.consecutive) return reach;
      // A local array indexed by position needs one plain subscript.
      return isExact(reach) && group.every((access) => subscriptAt(access, axis)) ? reach : undefined;
    });
  }

  private read(array: Variable, group: Access[], reaches: Reach[]): void {
    const hasShadows = requestShadows(array, reaches, this.plan);
    const moves = hasShadows || (distributedAxes(array).length > 0 && !followsHome(array, reaches, this.plan));
    const kept = moves ? this.keeping.holderFor(array, this.boundsBehind(reaches)) : undefined;
    const rest = kept ? ", the first time only" : "";
    if (hasShadows) this.traffic.add(`shadow exchange for '${array.spelling}'${rest}`);
    else this.noteCopy(array, reaches, rest);
    const reach = this.notation.of(array, this.widened(group, reaches));
    this.substitute(group, { use: "read", reach, holder: kept }, reaches);
  }

  private widened(group: Access[], reaches: Reach[]): Reach[] {
    const [{ array }] = group;
    const movesNothing = group.every((access) => staysInPlace(access, this.plan));
    const plain = reaches.map((reach, axis) => (isWhole(array, axis, reach) ? undefined : reach));
    return isMappedArray(array) ? this.notation.widened(array, plain, movesNothing) : plain;
  }

  /** All that decides which elements the reaches stand for, the mappings aside. */
  private boundsBehind(reaches: Reach[]): Expr[] {
    const ends = reaches.flatMap((reach) =>
      reach ? [reach.low, reach.high, ...Object.values(reach.period ?? {})] : [],
    );
    const loops = this.plan.splits.flatMap(({ loop, hull }) => [hull.first, hull.last, stepOf(loop)]);
    return [...ends.map(toExpr), ...loops];
  }

  private update(array: Variable, group: Access[]): void {
    const reaches = this.cover(group);
    if (requestShadows(array, reaches, this.plan)) this.traffic.add(`shadow exchange for '${array.spelling}'`);
    else if (!group.every((access) => staysInPlace(access, this.plan)))
      this.noteCopy(array, reaches, ", and its return");
    const stores = this.cover(group.filter((access) => access.writes)).map((reach, axis) =>
      reaches[axis] || reach?.split?.consecutive !== false ? reach : undefined,
    );
    const apart = this.plan.splits.every((split) => stores.some((reach) => reach?.split === split && isExact(reach)));
    const { notation } = this;
    if (!apart) return this.substitute(group, { use: "merge", reach: { axes: notation.axes(reaches) } }, reaches);
    const read = this.widened(group, reaches);
    // No more can be stored than was fetched.
    const stored = this.widened(group, stores).map((reach, axis) => (read[axis] ? stores[axis] : reach));
    const use: OperandUse<Expr> = stored.every((reach, axis) => isSameReach(reach, read[axis]))
      ? { use: "update", reach: { axes: notation.axes(read) } }
      : { use: "update", reach: notation.of(array, read), stores: notation.axes(stored) };
    this.substitute(group, use, reaches);
  }

  private noteCopy(array: Variable, reaches: Reach[], rest = ""): void {
    const { spelling } = array;
    if (!isMappedArray(array))
      this.traffic.add(`sends what it stores in '${spelling}', which is not mapped, to all processors`);
    else if (distributedAxes(array).length === 0 && !rest) return;
    else if (distributedAxes(array).some((axis) => !reaches[axis])) this.traffic.add(`gather of '${spelling}'${rest}`);
    else {
      const isAtHome = liesWithHome(array, reaches, this.plan);
      const doubt = isAtHome === undefined ? ", unless it lies with the home" : "";
      if (!isAtHome) this.traffic.add(`section copy of '${spelling}'${rest}${doubt}`);
    }
  }

  private add(
    array: Variable,
    use: OperandUse<Expr>,
    name = array.name,
    value: Expr = refer(array),
  ): NestOperand<Expr, Variable> {
    const variable = temporary(name, array.type, this.out.location, array.dimensions.length);
    if (name === array.name) variable.spelling = array.spelling;
    this.all.push({ ...use, value, variable });
    return this.all.at(-1)!;
  }

  substitute(group: Access[], use: OperandUse<Expr>, reaches: Reach[], value?: Expr): void {
    const [{ array }] = group;
    const operand = this.add(array, use, array.name, value);
    // An array that may be absent or unallocated is touched only where the nest's own tests allow.
    if (mayBeMissing(array) && group.every(({ path }) => path.some(Array.isArray))) {
      const bounds = array.dimensions.map(() => ({ lower: int(1), upper: int(0) }));
      const standIn: Expr = { kind: "newArray", type: array.type, rank: bounds.length, bounds };
      operand.guard = { condition: allOf(existenceTests(refer(array))), standIn };
      this.out.allocates = true;
    }
    for (const access of group) {
      const wraps = reaches.map((reach, axis) => Boolean(reach?.period && this.finder.of(access, axis, true)?.period));
      this.replacements.set(access.expr, { access, local: refer(operand.variable), reaches, wraps });
    }
  }
}
