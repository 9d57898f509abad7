// Whether an array assignment or FORALL reads elements that it also stores, and so needs a temporary.
import { declarationOf, index, int, isDesignator, refer, rootOf, temporary } from "../ir/build";
import { anyHolds, writtenValueOf } from "../ir/constants";
import { isElementwise } from "../ir/elemental";
import { stepsOf, subscriptsOf } from "../ir/designators";
import type { Call, Component, Designator, Expr, Index } from "../ir/expressions";
import type { Variable } from "../ir/program";
import { isSaved } from "../ir/lifetimes";
import { INTEGER } from "../ir/types";
import { operands, someExpr } from "../ir/walk";
import { mayOverlap } from "./aliasing";
import { relationOf } from "./allocated-pointers";
import { neverMeet, type Range, separatesIterations, type Sweep } from "./dependence";
import type { Effects } from "./effects";
import { keyOf, linear, linearKey } from "./linear";
import { boundOf } from "../ir/bounds";
import { isOpaqueCall } from "./evaluation";

/** Whether the function may read the variable, other than by being given it. */
export function callMayRead(effects: Effects, { callee }: Call, variable: Variable): boolean {
  const summary = effects.summary(callee);
  if (summary?.uses.overlaps(variable)) return true;
  const isInReach = isSaved(variable) || Boolean(variable.target ?? variable.pointer);
  return isInReach && (summary ? summary.callsUnknown : callee.dummy !== undefined);
}

/** Whether `read` may see what a pointer component points at, in any record. */
export function readsAssociation(read: Expr, pointer: Designator): boolean {
  const component = declarationOf(pointer);
  return someExpr(read, (part) => part.kind === "call" || declarationOf(part) === component);
}

function asSection(array: Designator): Index | undefined {
  if (array.kind === "index") return array;
  const dimensions = array.kind === "variable" || array.base.rank === 0 ? declarationOf(array)?.dimensions : undefined;
  return (
    dimensions &&
    index(
      array,
      dimensions.map(() => ({ kind: "triplet" })),
    )
  );
}

/** Equal for subscripts that run alike. The shapes conform, so triplets that start and step alike are the same. */
function walkOf({ base, subscripts }: Index, axis: number): string {
  const subscript = subscripts[axis];
  if (subscript.kind !== "triplet") return subscript.rank > 0 ? keyOf(subscript) : "";
  return [subscript.lower ?? boundOf(base, axis, "lower"), subscript.stride ?? int(1)]
    .map((part) => linearKey(linear(part)))
    .join(":");
}

/** The axes of the array along which those of the section run. */
const axesOf = ({ subscripts }: Index): number[] =>
  subscripts.flatMap((subscript, axis) => (subscript.kind === "triplet" || subscript.rank > 0 ? axis : []));

export class Conflicts {
  /** Stands for the index that runs along a triplet. */
  private readonly position: Variable;

  /** `indices` are those of the FORALL headers round the assignment to `target`. */
  constructor(
    private readonly effects: Effects,
    private readonly target: Designator,
    private readonly indices: readonly Range[] = [],
  ) {
    this.position = temporary("position", INTEGER, rootOf(target)!.location);
  }

  /**
   * Whether one value of the FORALL's indices may read what another stores. No two store the same element, so the target
   * itself is safe to read `asItStores`. A mask is not: the values that it rejects may name that element too.
   */
  acrossIndices(read: Expr, asItStores: boolean): boolean {
    const isTarget = (other: Designator): boolean => asItStores && keyOf(other) === keyOf(this.target);
    return this.reaches(read, (other) => isTarget(other) || this.meetsOnlyInStep(other));
  }

  /** Whether an array operand may show an element other than the one being stored. Scalars are evaluated beforehand. */
  acrossElements(read: Expr, inStep: boolean): boolean {
    if (read.rank === 0 || (read.kind === "intrinsic" && read.category === "inquiry")) return false;
    if (isDesignator(read) && rootOf(read)) {
      if (subscriptsOf(read).some((subscript) => this.acrossElements(subscript, false))) return true;
      return !(inStep && this.isSameOrApart(read)) && this.touches(read);
    }
    // A function that is not elemental is evaluated beforehand too, but a pointer result is no copy.
    const called = read.kind === "call" ? (read.callee.view ?? read.callee.procedure) : undefined;
    if (read.kind === "call" && !called?.elemental)
      return Boolean(called?.result?.pointer) && mayOverlap(called!.result!, rootOf(this.target)!);
    const keepsStep = inStep && !(read.kind === "intrinsic" && read.category === "transformational");
    return this.callReads(read) || operands(read).some((operand) => this.acrossElements(operand, keepsStep));
  }

  /** Whether an operand may show an element that is stored at another position along this axis of the assignment. */
  acrossAxis(read: Expr, axis: number): boolean {
    if (!this.acrossElements(read, false)) return false;
    if (isDesignator(read)) {
      const sections = this.sectionsOfOneArray(read);
      if (!sections || subscriptsOf(read).some((subscript) => this.acrossElements(subscript, false))) return true;
      const [mine, theirs] = sections.map((section) => axesOf(section)[axis]);
      return mine === undefined || mine !== theirs || walkOf(sections[0], mine) !== walkOf(sections[1], mine);
    }
    if (read.kind === "intrinsic" && (read.name === "cshift" || read.name === "eoshift")) {
      const [array, ...others] = operands(read);
      const dim = writtenValueOf(read.args[read.name === "cshift" ? 2 : 3] ?? int(1)) ?? axis + 1;
      return dim === axis + 1 || this.acrossAxis(array, axis) || others.some((arg) => this.acrossElements(arg, false));
    }
    return !isElementwise(read) || read.kind === "call" || operands(read).some((part) => this.acrossAxis(part, axis));
  }

  /** Whether `read` may see any element of the target. */
  atAll(read: Expr): boolean {
    return this.reaches(read, () => false);
  }

  /** Whether `other` and the target name the same element only for the same values of the FORALL's indices. */
  meetsOnlyInStep(other: Designator): boolean {
    const pairs = this.pairedSteps(other).flatMap(([a, b]) =>
      a.kind === "index" && b.kind === "index" ? [[a.subscripts, b.subscripts]] : [],
    );
    return this.indices.every(({ variable }) =>
      pairs.some((pair) => separatesIterations(pair, variable, this.isInvariant)),
    );
  }

  private reaches(read: Expr, isHarmless: (other: Designator) => boolean): boolean {
    if (isDesignator(read) && rootOf(read))
      return (
        subscriptsOf(read).some((part) => this.reaches(part, isHarmless)) ||
        !anyHolds([() => !this.touches(read), () => isHarmless(read)])
      );
    // Only a store into a record can change a shape or an association.
    if (read.kind === "intrinsic" && read.category === "inquiry" && this.target.type.base !== "derived")
      return operands(read)
        .flatMap((operand) => (isDesignator(operand) ? subscriptsOf(operand) : operand))
        .some((part) => this.reaches(part, isHarmless));
    return this.callReads(read) || operands(read).some((operand) => this.reaches(operand, isHarmless));
  }

  private callReads(read: Expr): boolean {
    return read.kind === "call" && callMayRead(this.effects, read, rootOf(this.target)!);
  }

  private touches(read: Designator): boolean {
    if (!mayOverlap(rootOf(read)!, rootOf(this.target)!) || relationOf(read, this.target) === "apart") return false;
    return !this.pairedSteps(read).some(([a, b]) => {
      if (a.kind === "component" || b.kind === "component")
        return a.kind === "component" && b.kind === "component" && a.component !== b.component;
      return anyHolds(
        a.subscripts.map((_, axis) => () => {
          const [mine, theirs] = [this.sweepOf(a, axis), this.sweepOf(b, axis)];
          return Boolean(mine && theirs && neverMeet(mine, theirs, this.isInvariant));
        }),
      );
    });
  }

  /** The steps from the variable to `other` beside those to the target, as far as they are of one kind. A pointer may lead anywhere. */
  private pairedSteps(other: Designator): [Index | Component, Index | Component][] {
    if (other.kind === "index" && this.target.kind === "index" && relationOf(other, this.target) === "alike")
      return [[other, this.target]];
    const [mine, theirs] = [stepsOf(other), stepsOf(this.target)];
    if (
      rootOf(other) !== rootOf(this.target) ||
      [...mine, ...theirs].some((step) => step.kind === "component" && step.component.pointer)
    )
      return [];
    const pairs: [Index | Component, Index | Component][] = [];
    for (const [k, step] of mine.entries()) {
      if (step.kind !== theirs[k]?.kind) break;
      pairs.push([step, theirs[k]]);
      if (step.kind === "component" && step.component !== (theirs[k] as Component).component) break;
    }
    return pairs;
  }

  /** `a(i, :)` and `a(k, :)` are the same elements in the same order, or have none in common. */
  private isSameOrApart(read: Designator): boolean {
    if (keyOf(read) === keyOf(this.target)) return true;
    const sections = this.sectionsOfOneArray(read);
    return Boolean(
      sections?.[0].subscripts.every((_, axis) => walkOf(sections[0], axis) === walkOf(sections[1], axis)),
    );
  }

  /** `read` and the target, if they are sections of one array, or of two that are otherwise apart. */
  private sectionsOfOneArray(read: Designator): [Index, Index] | undefined {
    const [mine, theirs] = [read, this.target].map(asSection);
    if (!mine || !theirs) return undefined;
    const isOne = keyOf(mine.base) === keyOf(theirs.base) || relationOf(read, this.target) === "alike";
    return isOne ? [{ ...mine, base: theirs.base }, theirs] : undefined;
  }

  private sweepOf({ base, subscripts }: Index, axis: number): Sweep | undefined {
    const subscript = subscripts[axis];
    if (subscript.kind !== "triplet")
      return subscript.rank > 0 ? undefined : { form: linear(subscript), ranges: this.indices };
    const variable = this.position;
    const range = {
      variable,
      first: subscript.lower ?? boundOf(base, axis, "lower"),
      last: subscript.upper ?? boundOf(base, axis, "upper"),
      step: subscript.stride,
    };
    return { form: linear(refer(variable)), ranges: [...this.indices, range] };
  }

  private readonly isInvariant = (expr: Expr): boolean => {
    const varies = (part: Expr): boolean =>
      isOpaqueCall(part) ||
      (part.kind === "variable" &&
        (part.variable === this.position || this.indices.some(({ variable }) => variable === part.variable))) ||
      (part.kind === "index" && mayOverlap(rootOf(part) ?? rootOf(this.target)!, rootOf(this.target)!));
    return !someExpr(expr, varies);
  };
}
