// Gives each array reference of a planned nest a local array to use, and writes the communication that fills it.
// Assumes: a read that gets a copy apart from the stores needs none of them (`missesWrites`, or INDEPENDENT).
import { bool, constantOf, int, isMappedArray, refer, text } from "../../ir/build";
import type { Expr, VariableRef } from "../../ir/expressions";
import type { Variable } from "../../ir/program";
import { opaque } from "../../ir/types";
import { isSameStorage } from "../../analysis/aliasing";
import { distance, stepOf } from "../../analysis/dependence";
import { type Emitter, list, member, runtime } from "../emitter";
import { keyOf, linearKey, toExpr } from "../../analysis/linear";
import { type Access, formAt, type NestFacts, subscriptAt } from "../../analysis/accesses";
import { allOf, existenceTests, mayBeMissing } from "../../analysis/preconditions";
import type { Keeping } from "./keeping";
import { followsHome, isOwned, requestShadows } from "./locality";
import type { Plan, Split } from "./plan";
import { groupKey, isExact, type Reach, ReachFinder, union } from "./reach";
import type { Splitting } from "../../analysis/splitting";
import { distributedAxes, isReplicated, staticMapping } from "../../analysis/static-mapping";

const REACH = opaque("Reach");

export interface Replacement {
  access: Access;
  local: VariableRef;
  /** None if the local array takes the reference's own subscripts. */
  reaches: Reach[];
}

/** Gives the runtime's loop. */
export type Ranges = (split: Split) => Expr;

/** The runtime's description of a reach. */
export function describe(reach: Reach, ranges: Ranges): Expr {
  if (!reach) return runtime("WHOLE", undefined, REACH);
  const { split, scale, period } = reach;
  if (period)
    return runtime(
      "circular",
      [describe({ ...reach, period: undefined }, ranges), toExpr(period.lower), toExpr(period.upper)],
      REACH,
    );
  const [low, high] = [toExpr(reach.low), toExpr(reach.high)];
  if (!split) return isExact(reach) ? runtime("at", [low], REACH) : runtime("between", [low, high], REACH);
  const offsets = split.consecutive ? [low, high] : [low];
  const rest =
    scale !== 1 ? [...offsets, int(scale)] : offsets.every((offset) => constantOf(offset) === 0) ? [] : offsets;
  return runtime(split.consecutive ? "near" : "along", [ranges(split), ...rest], REACH);
}

export class OperandWriter {
  readonly replacements = new Map<Expr, Replacement>();
  /** What moves, in words. */
  readonly traffic = new Set<string>();
  storesBack = false;
  private readonly finder: ReachFinder;
  private readonly facts: NestFacts;

  constructor(
    private readonly splitting: Splitting,
    private readonly plan: Plan,
    private readonly out: Emitter,
    private readonly nest: VariableRef,
    private readonly ranges: Ranges,
    private readonly keeping: Keeping,
  ) {
    this.facts = splitting.facts;
    this.finder = new ReachFinder(this.facts, plan.splits);
  }

  write(): void {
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

      this.storesBack = true;
      this.out.evaluate(
        member(this.nest, operator ? "accumulateInPlace" : "merge", [
          refer(array),
          ...(operator ? [text(operator)] : this.whole(array)),
        ]),
      );
    }
    for (const array of facts.arrays)
      if (!facts.inner.has(array) && !isNamed(array, defined)) this.localize(array, facts.accessesOf(array));
  }

  private whole(array: Variable): Expr[] {
    return array.dimensions.map(() => describe(undefined, this.ranges));
  }

  private localize(array: Variable, accesses: Access[]): void {
    const { facts, plan } = this;
    const [written, mapped, treatment] = [facts.isWritten(array), isMappedArray(array), plan.treatments.get(array)];
    const rank = array.dimensions.length;
    if (treatment?.kind === "private" && treatment.keepsLast) {
      this.storesBack = true;
      this.out.evaluate(member(this.nest, "keepLast", [refer(array)]));
    }
    if (!mapped && (!written || treatment?.kind === "private" || plan.runs === "everywhere")) return;
    if (
      plan.guarded?.has(array) ||
      (!written && isReplicated(array) && accesses.every(({ startsSequence }) => !startsSequence))
    )
      return this.substitute(accesses, member(refer(array), "local", undefined, array.type, rank), []);
    if (accesses.some(({ startsSequence }) => startsSequence) && mapped) {
      this.traffic.add(`gathers '${array.spelling}' whole, for sequence association`);
      return this.substitute(accesses, runtime("gathered", [refer(array), bool(written)], array.type, rank), []);
    }
    if (treatment?.kind === "private")
      return this.substitute(accesses, member(this.nest, "scratch", [refer(array)], array.type, rank), []);
    if (treatment?.kind === "reduced") {
      const reaches = this.cover(accesses, false).map((reach) =>
        reach?.split?.consecutive === false ? undefined : reach,
      );
      this.traffic.add(`reduction into '${array.spelling}'`);
      return this.fetch(
        accesses,
        "accumulate",
        [text(treatment.operator), ...reaches.map((reach) => describe(reach, this.ranges))],
        [],
      );
    }
    const { axes } = staticMapping(array);
    const groups = new Map<string, Access[]>();
    for (const access of accesses) {
      const isRead = !written || (mapped && this.seesOldValues(access));
      const key = isRead
        ? this.reachesOf(access, true)
            .map((reach, axis) => groupKey(reach, axes[axis].format === "collapsed"))
            .join("|")
        : "";
      groups.set(key, [...(groups.get(key) ?? []), access]);
    }
    for (const [key, group] of groups) {
      if (group.every((access) => isOwned(access, plan)))
        this.substitute(group, member(refer(array), "local", undefined, array.type, rank), []);
      else if (key) this.read(array, group);
      else this.update(array, group);
    }
  }

  /** Whether a read of a written array needs no more than the values from before the nest, and lies elsewhere than the writes. */
  private seesOldValues(read: Access): boolean {
    const all = this.facts.accessesOf(read.array);
    const writes = all.filter((access) => access.writes);
    const differs = (write: Access, axis: number): boolean => {
      const [mine, theirs] = [formAt(read, axis), formAt(write, axis)];
      return !mine || !theirs || linearKey(mine) !== linearKey(theirs);
    };
    if (
      read.writes ||
      this.plan.splits.length === 0 ||
      !writes.every((write) => distributedAxes(read.array).some((axis) => differs(write, axis)))
    )
      return false;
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
          return mine && theirs && mine.scale === theirs.scale && distance(mine.offset, theirs.offset);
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

  private cover(group: Access[], mayWrap: boolean): Reach[] {
    const all = group.map((access) => this.reachesOf(access, mayWrap));
    return all[0].map((_, axis) => {
      const reach = union(all.map((reaches) => reaches[axis]));
      if (!reach?.split || reach.split.consecutive) return reach;
      // A local array indexed by position needs one plain subscript.
      return isExact(reach) && group.every((access) => subscriptAt(access, axis)) ? reach : undefined;
    });
  }

  private read(array: Variable, group: Access[]): void {
    const reaches = this.cover(group, true);
    const hasShadows = requestShadows(array, reaches, this.plan);
    const moves = hasShadows || (distributedAxes(array).length > 0 && !followsHome(array, reaches, this.plan));
    const kept = moves ? this.keeping.holderFor(array, this.boundsBehind(reaches)) : undefined;
    const rest = kept ? ", the first time only" : "";
    if (hasShadows) this.traffic.add(`shadow exchange for '${array.spelling}'${rest}`);
    else this.noteCopy(array, reaches, rest);
    const args = [refer(array), ...reaches.map((reach) => describe(reach, this.ranges))];
    const method = kept ? "readOnce" : hasShadows ? "exchangeShadows" : "read";
    const local = member(this.nest, method, kept ? [kept, ...args] : args, array.type, array.dimensions.length);
    this.substitute(group, local, reaches);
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
    const reaches = this.cover(group, false);
    if (requestShadows(array, reaches, this.plan)) this.traffic.add(`shadow exchange for '${array.spelling}'`);
    else if (array !== this.plan.home?.array || !this.plan.ownsHome) this.noteCopy(array, reaches, ", and its return");
    const stores = this.cover(
      group.filter((access) => access.writes),
      false,
    ).map((reach, axis) => (reaches[axis] || reach?.split?.consecutive !== false ? reach : undefined));
    const apart = this.plan.splits.every((split) => stores.some((reach) => reach?.split === split && isExact(reach)));
    const [described, stored] = [reaches, stores].map((all) => all.map((reach) => describe(reach, this.ranges)));
    if (!apart) this.fetch(group, "merge", described, reaches);
    else if (stored.map(keyOf).join() === described.map(keyOf).join()) this.fetch(group, "update", described, reaches);
    else this.fetch(group, "updatePart", [list(described), list(stored)], reaches);
  }

  private noteCopy(array: Variable, reaches: Reach[], rest = ""): void {
    const { spelling } = array;
    if (!isMappedArray(array))
      this.traffic.add(`sends what it stores in '${spelling}', which is not mapped, to all processors`);
    else if (distributedAxes(array).length === 0 && !rest) return;
    else if (distributedAxes(array).some((axis) => !reaches[axis])) this.traffic.add(`gather of '${spelling}'${rest}`);
    else
      this.traffic.add(
        `section copy of '${spelling}'${rest}${followsHome(array, reaches, this.plan) ? ", unless it lies with the home" : ""}`,
      );
  }

  /** For what `finish` stores back. */
  private fetch(group: Access[], method: string, args: Expr[], reaches: Reach[]): void {
    const [{ array }] = group;
    this.storesBack = true;
    this.substitute(
      group,
      member(this.nest, method, [refer(array), ...args], array.type, array.dimensions.length),
      reaches,
    );
  }

  private substitute(group: Access[], value: Expr, reaches: Reach[]): void {
    const [{ array }] = group;
    // An array that may be absent or unallocated is touched only where the nest's own tests allow.
    const local = this.out.bind(
      `${array.name}Local`,
      mayBeMissing(array) && group.every(({ path }) => path.some(Array.isArray)) ? ifThere(array, value) : value,
    );
    for (const access of group) this.replacements.set(access.expr, { access, local, reaches });
  }
}

function ifThere(array: Variable, value: Expr): Expr {
  const whenFalse: Expr = {
    kind: "newArray",
    type: value.type,
    rank: value.rank,
    bounds: array.dimensions.map(() => ({ lower: int(1), upper: int(0) })),
  };
  return {
    kind: "conditional",
    type: value.type,
    rank: value.rank,
    condition: allOf(existenceTests(refer(array))),
    whenTrue: value,
    whenFalse,
  };
}
