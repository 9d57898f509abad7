// Decides which loops of a nest are split among the processors, and by which reference.
import { constantOf, int, isMappedArray, refer } from "../../ir/build";
import type { Expr } from "../../ir/expressions";
import type { ReductionOperator } from "../../ir/mapping";
import type { Variable } from "../../ir/program";
import type { Do } from "../../ir/statements";
import { INTEGER, sameType } from "../../ir/types";
import { exprsOf, mapBodies } from "../../ir/walk";
import { mayOverlap } from "../aliasing";
import type { Effects } from "../effects";
import { combine, factorOf, type Linear, linear, linearKey, toExpr } from "../linear";
import type { Access, NestFacts } from "./accesses";
import { assignedAlike, exposedReads, type Liveness, reductionOperator } from "./scalars";
import { staticMapping } from "./static-mapping";

/** A loop whose index drives an axis of the home, as `scale * index + offset`. */
export interface Split {
  loop: Do;
  axis: number;
  scale: number;
  offset: Linear;
  /** A processor's iterations are consecutive, so the loop keeps its index and only its bounds change. */
  consecutive: boolean;
}

/** How a variable gets one value on all processors again. */
export type Outcome =
  { kind: "reduce"; operator: ReductionOperator } | { kind: "last" | "changed" } | { kind: "index"; loop: Do };

export interface Plan {
  /** "home": iterations run where `home` is. The others are the fallback for a nest that cannot be split. */
  runs: "home" | "serially" | "everywhere";
  home?: Access;
  splits: Split[];
  /** No distributed axis of the home varies but by a split loop, so the home's elements are all local. */
  ownsHome: boolean;
  outcomes: Map<Variable, Outcome>;
}

export function subscriptAt({ expr }: Access, axis: number): Expr | undefined {
  const subscript = expr.kind === "index" ? expr.subscripts[axis] : undefined;
  return subscript?.kind === "triplet" ? undefined : subscript;
}

export class Planner {
  constructor(
    private readonly facts: NestFacts,
    private readonly effects: Effects,
    private readonly liveness: Liveness,
  ) {}

  /** The owner-computes plan that splits most loops, if any reference will serve as the home. */
  parallel(): Plan | undefined {
    const { facts } = this;
    if (facts.opaque || facts.escapes || facts.changesStructure || facts.summary.collective) return undefined;
    const distributed = facts.mapped.filter(({ array }) =>
      staticMapping(array).axes.some((axis) => axis.format !== "collapsed"),
    );
    const shared = distributed.filter(({ array }) => !facts.fresh.has(array) && !this.arrayReduction(array));
    const written = shared.filter((access) => access.writes);
    const seen = new Set<string>();
    const plans = [...written, ...shared.filter((access) => !access.writes)].flatMap((home) => {
      const key = this.homeKey(home);
      return seen.has(key) ? [] : (seen.add(key), this.around(home) ?? []);
    });
    const merit = ({ home, splits, ownsHome }: Plan): number => {
      if (splits.length === 0) return ownsHome && (home!.writes || written.length === 0) ? 1 : 0;
      return 2 * splits.length + (home!.writes ? 16 : 0);
    };
    const writesApart = new Set(written.map((access) => this.homeKey(access, false))).size > 1;
    const best = plans.reduce<Plan | undefined>((a, b) => (merit(b) > (a ? merit(a) : 0) ? b : a), undefined);
    return best?.splits.length === 0 && writesApart ? undefined : best;
  }

  /** Fetch what the nest touches once, and run it in order. */
  fallback(): Plan | undefined {
    const { facts } = this;
    const storesMapped = facts.mapped.some((access) => access.writes);
    if (facts.opaque || (facts.escapes && storesMapped) || this.overlapsWritten(facts.mapped)) return undefined;
    const alone = storesMapped && !facts.summary.collective && !facts.changesStructure && !facts.makesCalls;
    const outcomes =
      alone && facts.accesses.every(({ array, writes }) => !writes || isMappedArray(array)) && this.outcomes([]);
    return { runs: outcomes ? "serially" : "everywhere", splits: [], ownsHome: false, outcomes: outcomes || new Map() };
  }

  /** Whether the iterations of every loop could run in any order, with no scalar flowing between statements. */
  isSeparable(): boolean {
    const { facts } = this;
    const indices = facts.loops.map(({ loop }) => loop.variable);
    const onlyArrays = [...facts.summary.defines].every((v) => v.dimensions.length > 0 || indices.includes(v));
    return onlyArrays && !facts.makesCalls && facts.loops.every(({ loop }) => this.keepsElementsApart(loop));
  }

  arrayReduction(array: Variable): ReductionOperator | undefined {
    const { nest } = this.facts;
    const listed = nest.independent?.reductions.some(({ variable }) => variable === array);
    return listed ? reductionOperator([nest], array) : undefined;
  }

  /** `scale * index + offset`, if the subscript is that with an invariant offset. */
  affineIn(subscript: Expr | undefined, index: Variable): { scale: number; offset: Linear } | undefined {
    if (!subscript) return undefined;
    const form = linear(subscript);
    const scale = factorOf(form, index);
    const offset = combine(form, linear(refer(index)), -scale);
    return scale !== 0 && this.facts.isInvariant(toExpr(offset)) ? { scale, offset } : undefined;
  }

  private homeKey(access: Access, withArray = true): string {
    const { axes } = staticMapping(access.array);
    const subscripts = axes.map(({ format }, axis) => {
      const subscript = subscriptAt(access, axis);
      return format === "collapsed" ? "" : subscript ? linearKey(linear(subscript)) : ":";
    });
    const depth = access.loops.map((loop) => this.facts.loops.findIndex((entry) => entry.loop === loop));
    return withArray ? `${access.array.name}(${subscripts})${depth}` : subscripts.filter(Boolean).join();
  }

  private around(home: Access): Plan | undefined {
    const splits: Split[] = [];
    let ownsHome = true;
    staticMapping(home.array).axes.forEach(({ format }, axis) => {
      const subscript = subscriptAt(home, axis);
      if (format === "collapsed" || (subscript && this.facts.isInvariant(subscript))) return;
      const loop = home.loops.find((candidate) => this.affineIn(subscript, candidate.variable));
      if (!loop || splits.some((split) => split.loop === loop) || !this.canSplit(loop)) ownsHome = false;
      else splits.push({ loop, axis, ...this.affineIn(subscript, loop.variable)!, consecutive: format === "block" });
    });
    splits.sort((a, b) => home.loops.indexOf(a.loop) - home.loops.indexOf(b.loop));
    if (this.overlapsWritten(this.facts.accesses) && !this.facts.nest.independent) return undefined;
    const outcomes = this.outcomes(splits);
    return outcomes && { runs: "home", home, splits, ownsHome, outcomes };
  }

  /** Whether a written array is also reached under another name. */
  private overlapsWritten(accesses: Access[]): boolean {
    const arrays = [...new Set(accesses.map(({ array }) => array))];
    return accesses.some(
      ({ array, writes }) => writes && arrays.some((other) => other !== array && mayOverlap(other, array)),
    );
  }

  private isPrivate(variable: Variable): boolean {
    return this.facts.inner.has(variable) || this.facts.fresh.has(variable);
  }

  private sharedWrites(): Variable[] {
    const arrays = this.facts.accesses.filter((access) => access.writes).map((access) => access.array);
    return [...new Set(arrays)].filter((array) => !this.isPrivate(array) && !this.arrayReduction(array));
  }

  private loopsTo(loop: Do): Do[] {
    return [...this.facts.loops.find((entry) => entry.loop === loop)!.around, loop];
  }

  private isAsserted(loop: Do): boolean {
    return this.loopsTo(loop).every((outer) => outer.independent);
  }

  /** Whether each written array has an axis on which all its references follow `loop` alike. */
  private keepsElementsApart(loop: Do): boolean {
    return this.sharedWrites().every((array) => {
      const accesses = this.facts.accesses.filter((access) => access.array === array);
      return array.dimensions.some((_, axis) => {
        const subscripts = accesses.map((access) => subscriptAt(access, axis));
        if (!subscripts.every((subscript) => this.affineIn(subscript, loop.variable))) return false;
        return new Set(subscripts.map((subscript) => linearKey(linear(subscript!)))).size === 1;
      });
    });
  }

  private canSplit(loop: Do): boolean {
    const { facts, effects } = this;
    if (!sameType(loop.variable.type, INTEGER) || !exprsOf(loop).every(facts.isInvariant)) return false;
    if (this.loopsTo(loop).some((outer) => facts.interrupted.has(outer))) return false;

    // Whatever lies outside the loop runs on several processors, so it must have no effect and see none.
    const hollow = (outer: Do): Do => {
      const strip = (body: Do["body"]): Do["body"] => body.filter((s) => s !== loop).map((s) => mapBodies(s, strip));
      return { ...outer, body: outer === loop ? [] : strip(outer.body) };
    };
    const [outside, inside] = [effects.of([hollow(facts.nest)]), effects.of(loop.body)];
    if ([...inside.defines].some((variable) => outside.uses.has(variable))) return false;
    if ([...outside.defines].some((variable) => variable.dimensions.length > 0 && !this.isPrivate(variable)))
      return false;
    if (loop !== facts.nest && outside.uses.has(loop.variable)) return false;

    const asserted = this.isAsserted(loop);
    const exposed = exposedReads(loop.body, effects);
    const carried = [...inside.defines].filter((variable) => variable.dimensions.length === 0 && exposed.has(variable));
    const reduces = (variable: Variable): boolean =>
      !facts.calleeUses.has(variable) && reductionOperator([facts.nest], variable) !== undefined;
    const listed = this.loopsTo(loop).flatMap(
      (outer) => outer.independent?.reductions.map(({ variable }) => variable) ?? [],
    );
    // An INDEPENDENT loop that plainly carries a scalar is not believed; one that may do so only on paper is.
    const excused = (variable: Variable): boolean =>
      !listed.includes(variable) &&
      (loop.independent?.fresh.includes(variable) || (asserted && facts.calleeDefines.has(variable)) || false);
    if (!carried.every((variable) => reduces(variable) || excused(variable))) return false;
    if (listed.some((variable) => variable.dimensions.length > 0 && !this.arrayReduction(variable))) return false;
    if (asserted) return true;
    const defined = [...facts.summary.defines];
    if (facts.calleeDefines.size > 0 || [...facts.calleeUses].some((used) => defined.some((v) => mayOverlap(v, used))))
      return false;
    const ownFresh = (array: Variable): boolean =>
      !facts.fresh.has(array) ||
      facts.loops.some(
        ({ loop: inner }) => inner.independent?.fresh.includes(array) && this.loopsTo(inner).includes(loop),
      );
    return facts.accesses.every(({ array, writes }) => !writes || ownFresh(array)) && this.keepsElementsApart(loop);
  }

  /** Undefined if some scalar's final value cannot be had. */
  private outcomes(splits: Split[]): Map<Variable, Outcome> | undefined {
    const { facts } = this;
    const innermost = splits.at(-1)?.loop;
    const outcomes = new Map<Variable, Outcome>();
    for (const variable of facts.summary.defines) {
      if (variable.dimensions.length > 0 || this.isPrivate(variable) || !this.liveness.outlives(variable, facts.nest))
        continue;
      if (variable.type.base === "derived" || variable.optional || variable.pointer) return undefined;
      if (!innermost) {
        outcomes.set(variable, { kind: "last" });
        continue;
      }
      const enclosing = this.loopsTo(innermost);
      const counted = enclosing.find((loop) => loop.variable === variable);
      const operator = reductionOperator([facts.nest], variable);
      const outerIsSteady = enclosing.every(
        (loop, depth) =>
          exprsOf(loop).every(facts.isInvariant) && (depth === 0 || enclosing[depth - 1].body.includes(loop)),
      );
      if (operator) outcomes.set(variable, { kind: "reduce", operator });
      else if (counted && outerIsSteady && sameType(variable.type, INTEGER))
        outcomes.set(variable, { kind: "index", loop: counted });
      else if (outerIsSteady && assignedAlike(innermost.body, variable, facts.isInvariant))
        outcomes.set(variable, { kind: "last" });
      else if (this.isAsserted(innermost)) outcomes.set(variable, { kind: "changed" });
      else return undefined;
    }
    return outcomes;
  }
}

export function stepOf(loop: Do): Expr {
  return loop.step ?? int(1);
}

export function isAscending(loop: Do): boolean | undefined {
  const step = constantOf(stepOf(loop));
  return step === undefined ? undefined : step > 0;
}
