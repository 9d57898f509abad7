// Finds the references of a planned nest that an inspector is to follow, and groups those that can share a local array.
// Assumes: `Replays` can work out their subscripts before the nest, and `probeFor` that doing so cannot fault.
import { isMappedArray } from "../../ir/build";
import { hasValue } from "../../ir/constants";
import type { Expr, Index } from "../../ir/expressions";
import type { ReductionOperator } from "../../ir/mapping";
import type { Variable } from "../../ir/program";
import { INTEGER, sameType } from "../../ir/types";
import { exprsOf } from "../../ir/walk";
import type { Access, NestFacts } from "../../analysis/accesses";
import type { Effects } from "../../analysis/effects";
import { linear } from "../../analysis/linear";
import { mayBeMissing } from "../../analysis/preconditions";
import { Replays } from "../../analysis/replay";
import { mentions } from "../../analysis/scalars";
import { distributedAxes } from "../../analysis/static-mapping";
import { formulasOf, type Probe, probeFor } from "./inspector";
import type { Plan } from "./plan";
import { ReachFinder } from "./reach";

/** A subscript that is an element of an index array, plus a number. */
export interface IndexElement {
  element: Access;
  offset: number;
  /** The element is written in the subscript itself, and not in the assignment of a scalar. */
  isInline: boolean;
}

export interface IndirectGroup {
  array: Variable;
  accesses: Access[];
  probes: Probe[];
  use: { use: "read" } | { use: "merge"; overwrites: boolean } | { use: "accumulate"; operator: ReductionOperator };
  /** Its inspector reads only groups of a lower level. */
  level: number;
  /** Set if the local array may close its gaps on one axis, because index arrays give all the subscripts there. */
  renumbering?: { axis: number; subscripts: Map<Access, IndexElement> };
}

/** Whether it may go on past its bounds, as legacy code has it, so that a copy within them would miss something. */
export const isOpenEnded = (array: Variable): boolean =>
  !isMappedArray(array) && (array.shape === "assumedSize" || hasValue(array.dimensions.at(-1)?.upper, 1));

export class Indirection {
  private knownReplays?: Replays;
  private readonly probes = new Map<Access, Probe | undefined>();
  private readonly finder: ReachFinder;

  constructor(
    private readonly facts: NestFacts,
    private readonly plan: Plan,
    private readonly effects: Effects,
  ) {
    this.finder = new ReachFinder(facts, plan.splits, plan.boundsShifts);
  }

  /** A condition on data that changes, or that must itself be inspected, would cost more than it saves. */
  get replays(): Replays {
    const isCostly = (read: Access): boolean =>
      this.isIrregular(read) || !["integer", "logical"].includes(read.array.type.base);
    return (this.knownReplays ??= new Replays(this.facts, this.effects, isCostly));
  }

  /** `seesOldValues` tells whether a read of a written array may have a copy apart from the stores. */
  groups(seesOldValues: (read: Access) => boolean): IndirectGroup[] {
    const { facts } = this;
    const arrays = new Set(facts.mapped.filter((access) => this.isIrregular(access)).map(({ array }) => array));
    const groups = [...arrays].flatMap((array) => (this.suits(array) ? this.groupsOf(array, seesOldValues) : []));
    // An inspector reads an index array by its own subscripts.
    const inputs = new Set(groups.flatMap(({ probes }) => this.replays.readsOf(probes.flatMap(formulasOf))));
    for (const group of groups)
      if (!group.accesses.some((access) => inputs.has(access))) group.renumbering = this.renumbering(group);
    return groups.sort((a, b) => a.level - b.level);
  }

  /** Whether a distributed axis has a subscript that no formula of the loop indices bounds. */
  private isIrregular(access: Access): boolean {
    const { facts, plan } = this;
    const varies = (expr: Expr): boolean =>
      [...linear(expr).terms.values()].some(({ expr: term }) => {
        const loop = access.loops.find(({ variable }) => term.kind === "variable" && term.variable === variable);
        if (!loop) return !facts.isSafeEarly(term);
        const bounds = plan.splits.some((split) => split.loop === loop) ? [] : exprsOf(loop);
        return bounds.some((bound) => !mentions(bound, loop.variable) && varies(bound));
      });
    return distributedAxes(access.array).some((axis) => {
      const subscript = access.subscripts?.[axis];
      const ends = subscript?.kind === "triplet" ? [subscript.lower, subscript.upper] : [subscript];
      return ends.some((end) => end && varies(end)) && !this.finder.of(access, axis, !access.writes);
    });
  }

  private suits(array: Variable): boolean {
    const { facts } = this;
    const accesses = facts.accessesOf(array);
    return (
      array.type.base !== "derived" &&
      this.plan.treatments.get(array)?.kind !== "private" &&
      !facts.inner.has(array) &&
      !facts.calleeDefines.overlaps(array) &&
      !accesses.some(({ startsSequence }) => startsSequence) &&
      !(mayBeMissing(array) && accesses.every(({ path }) => path.some(Array.isArray)))
    );
  }

  private probe(access: Access): Probe | undefined {
    if (!this.probes.has(access)) {
      const replay = this.replays.of(access);
      this.probes.set(access, replay && probeFor(access, replay, this.plan.splits, this.facts));
    }
    return this.probes.get(access);
  }

  private levelOf(access: Access): number {
    const inputs = this.replays.readsOf(formulasOf(this.probe(access)!));
    return (
      1 + Math.max(0, ...inputs.map((read) => (this.isIrregular(read) && this.probe(read) ? this.levelOf(read) : 0)))
    );
  }

  private groupsOf(array: Variable, seesOldValues: (read: Access) => boolean): IndirectGroup[] {
    const all = this.facts.accessesOf(array);
    const treatment = this.plan.treatments.get(array);
    const reads = !this.facts.isWritten(array) ? all : treatment ? [] : all.filter(seesOldValues);
    const group = (accesses: Access[], use: IndirectGroup["use"]): IndirectGroup => ({
      array,
      accesses,
      use,
      probes: accesses.map((access) => this.probe(access)!),
      level: Math.max(...accesses.map((access) => this.levelOf(access))),
    });
    const indirect = reads.filter((access) => this.isIrregular(access) && this.probe(access));
    const groups = [...new Set(indirect.map((access) => this.levelOf(access)))].map((level) =>
      group(
        indirect.filter((access) => this.levelOf(access) === level),
        { use: "read" },
      ),
    );
    const rest = all.filter((access) => !reads.includes(access));
    if (!rest.some((access) => this.isIrregular(access)) || !rest.every((access) => this.probe(access))) return groups;
    if (treatment?.kind === "reduced") return [group(rest, { use: "accumulate", operator: treatment.operator })];
    const overwrites = rest.every((access) => access.overwrites && this.probe(access)!.isExact);
    return [...groups, group(rest, { use: "merge", overwrites })];
  }

  private renumbering({ array, accesses }: IndirectGroup): IndirectGroup["renumbering"] {
    for (const axis of distributedAxes(array).toReversed()) {
      const found = accesses.map((access) => [access, this.indexElement(access, axis)] as const);
      if (found.every(([, element]) => element))
        return { axis, subscripts: new Map(found as [Access, IndexElement][]) };
    }
    return undefined;
  }

  private indexElement(access: Access, axis: number): IndexElement | undefined {
    const { facts, replays } = this;
    const subscript = replays.of(access)!.subscripts[axis];
    if (subscript.kind === "triplet") return undefined;
    const { terms, constant: offset } = linear(subscript);
    const [only, other] = terms.values();
    const element = only?.factor === 1 && !other ? replays.originOf(only.expr) : undefined;
    if (!element || !sameType(element.array.type, INTEGER) || isOpenEnded(element.array)) return undefined;
    const written = (access.expr as Index).subscripts[axis] as Expr;
    const isInline = [...linear(written).terms.values()].some(({ expr }) => expr === element.expr);
    // Elsewhere than where it is written, the element must still be the same one.
    const isFixed = (expr: Expr): boolean =>
      facts.isInvariant(expr) ||
      (expr.kind === "variable" && element.loops.some(({ variable }) => variable === expr.variable)) ||
      (expr.kind === "binary" && isFixed(expr.left) && isFixed(expr.right));
    const wraps = element.array.dimensions.some((_, k) => this.finder.of(element, k, true)?.period);
    const canMove = isInline || ((element.expr as Index).subscripts as Expr[]).every(isFixed);
    return canMove && !wraps ? { element, offset, isInline } : undefined;
  }
}
