// The reductions of all the turns of a loop share one collective, if none needs what the loop does with the others:
//     DO k: s = 0; DO i: s = s + W(i,k); T(k) = s / 4
//       =>   sums = 0;  DO k: DO i: sums(k) = sums(k) + W(i,k);  DO k: s = sums(k); T(k) = s / 4
// Assumes: every turn comes to the inner loop, which reads nothing that the outer one defines but its indices, does nothing
// with its scalars but accumulate (`reductionOperator`), and defines nothing else that is read (`Liveness`).
import { binary, index, int, refer, rootOf, temporary } from "../../ir/build";
import { isEditable, presentValueOf, writtenValueOf } from "../../ir/constants";
import type { Designator, Expr, Literal } from "../../ir/expressions";
import type { ReductionOperator } from "../../ir/mapping";
import type { Variable } from "../../ir/program";
import type { Do, Statement } from "../../ir/statements";
import { INTEGER, sameType } from "../../ir/types";
import { exprsOf, mapAllExprs, mapBodies, mapOperands, someStatement } from "../../ir/walk";
import type { NestFacts } from "../../analysis/accesses";
import { stepOf } from "../../analysis/dependence";
import type { Effects } from "../../analysis/effects";
import { keyOf, tripCount, withoutBounds } from "../../analysis/linear";
import { exposedReads, type Liveness } from "../../analysis/liveness";
import { applyOperator, identityOf } from "../../analysis/reduction-operators";
import { mentions, reductionOperator } from "../../analysis/scalars";
import { Emitter, runtime } from "../emitter";
import { bare } from "./outcomes";
import type { Plan } from "./plan";

/** So few collectives are not worth the longer text. */
const FEW_TURNS = 3;

/** A scalar, and the array that gets its terms, by turn. */
interface Total {
  scalar: Variable;
  operator: ReductionOperator;
  element: Designator;
  array: Variable;
}

/** An inner loop that can run ahead, and the nest that does so for all turns. */
interface Batch {
  inner: Do;
  totals: Total[];
  nest: Do;
}

const isExtremeOfReals = ({ scalar, operator }: Total): boolean =>
  scalar.type.base === "real" && (operator === "max" || operator === "min");

/** An element may be the infinity, so an extreme starts there. */
function startOf(total: Total): Expr {
  const { scalar, operator } = total;
  const start = identityOf(operator, scalar.type);
  return isExtremeOfReals(total) ? ({ ...start, value: operator === "max" ? -Infinity : Infinity } as Expr) : start;
}

const unscoped = (body: Statement[]): Statement[] => body.flatMap((s) => (s.kind === "scope" ? unscoped(s.body) : s));

export class Batching {
  /** The perfectly nested loops whose turns are batched. */
  readonly loops: Do[];

  constructor(
    private readonly facts: NestFacts,
    private readonly effects: Effects,
    private readonly liveness: Liveness,
  ) {
    const isCounted = (loop: Statement): loop is Do =>
      loop.kind === "do" &&
      !loop.home &&
      sameType(loop.variable.type, INTEGER) &&
      Boolean(writtenValueOf(stepOf(loop))) &&
      exprsOf(loop).every((bound) => (loop === facts.nest ? facts.isInvariant(bound) : facts.isSafeEarly(bound)));
    this.loops = [];
    for (let body: Statement[] = [facts.nest]; body.length === 1 && isCounted(body[0]);) {
      this.loops.push(body[0]);
      body = body[0].body.filter(({ kind }) => kind !== "nothing");
    }
  }

  candidates(): Batch[] {
    const { facts, loops } = this;
    const turns = loops.reduce(
      (all, l) => all * (presentValueOf(tripCount(l.first, l.last, stepOf(l))) ?? Infinity),
      1,
    );
    const mayEnd = (s: Statement): boolean =>
      s.kind === "stop" ||
      s.kind === "region" ||
      ("target" in s && loops.some((l) => l !== s && l.target === s.target));
    const { summary } = facts;
    if (turns <= FEW_TURNS || facts.escapes || summary.callsUnknown || (facts.makesCalls && summary.needsAll))
      return [];
    if (facts.changesStructure || someStatement([facts.nest], mayEnd)) return [];
    return unscoped(loops.at(-1)!.body).flatMap((s) => (s.kind === "do" && this.batchOf(s)) || []);
  }

  /** Whether a batch's plan shares the terms out, and its results are less to move than what `rival` would fetch. */
  pays(plan: Plan | undefined, rival: Plan | undefined): boolean {
    const turns = this.loops.map(({ variable }) => variable);
    if (!plan?.ownsHome || plan.splits.every(({ loop }) => turns.includes(loop.variable))) return false;
    const { loops, subscripts = [] } = plan.home!;
    const driving = loops.filter(({ variable }) =>
      subscripts.some((s) => s.kind !== "triplet" && mentions(s, variable)),
    );
    return driving.length > turns.length || (turns.length === 1 && !rival?.splits.length);
  }

  /** `lower` gets the statements that replace the nest. */
  write(batches: Batch[], lower: (body: Statement[]) => Statement[]): Statement[] {
    const { loops } = this;
    const { nest } = this.facts;
    const [out, starts] = [new Emitter(nest.location), new Emitter(nest.location)];
    const bounds = loops.toReversed().map(({ first, last, step }) => {
      const [lower, upper] = writtenValueOf(step ?? int(1))! > 0 ? [first, last] : [last, first];
      return { lower, upper };
    });
    for (const total of batches.flatMap(({ totals }) => totals)) {
      const { array: variable, element } = total;
      variable.dimensions = bounds;
      const value: Expr = { kind: "newArray", type: variable.type, rank: bounds.length, bounds };
      out.add({ kind: "let", location: nest.location, variable, value });
      const start = startOf(total) as Literal;
      if (start.value === 0) out.evaluate(runtime("clear", [refer(variable)]));
      else starts.assign(element, start);
    }
    const rest = this.round(this.withResults(loops.at(-1)!.body, batches), (loop, body) => ({
      ...loop,
      body,
      comments: undefined,
    }));
    this.liveness.standsFor(rest, nest);
    if (starts.statements.length > 0) out.add(this.round(starts.statements, bare));
    for (const batch of batches) out.add(...withScalarTotals(lower([batch.nest]), batch.totals, loops.length));
    out.add(...lower([rest]));
    out.allocates = true;
    return out.finish(nest.comments);
  }

  private round(body: Statement[], copy: (loop: Do, body: Statement[]) => Do): Do {
    return this.loops.reduceRight((inner, loop) => [copy(loop, inner)], body)[0] as Do;
  }

  private batchOf(inner: Do): Batch | undefined {
    const { facts, effects, loops } = this;
    const own = effects.of([inner]);
    if (!own.touchesMapped || own.collective) return undefined;
    const exposed = exposedReads(mapAllExprs([inner], withoutBounds), effects);
    const totals: Total[] = [];
    for (const scalar of own.defines) {
      const hasOneName = !facts.calleesUse(scalar) && !facts.summary.uses.findOverlapping(scalar, (v) => v !== scalar);
      if (scalar.dimensions.length > 0 || scalar.optional || scalar.pointer || !hasOneName) return undefined;
      const operator = exposed.has(scalar) ? reductionOperator([inner], scalar) : undefined;
      if (operator) totals.push(this.totalFor(scalar, operator));
      else if (exposed.has(scalar) || !this.isPrivate(scalar, inner)) return undefined;
    }
    const isAtHand = (variable: Variable): boolean =>
      !facts.summary.defines.overlaps(variable) ||
      loops.some((loop) => loop.variable === variable) ||
      totals.some(({ scalar }) => scalar === variable);
    const isDeclaredWithin = (variable: Variable): boolean => facts.inner.has(variable) && !own.defines.has(variable);
    const hidden = [...own.uses].filter((variable) => isDeclaredWithin(variable) && !isAtHand(variable));
    if (totals.length === 0 || hidden.length > 0 || ![...exposed].every(isAtHand)) return undefined;
    const nest = this.round([this.intoArrays(inner, totals)], (loop, body) => ({
      ...bare(loop, body),
      independent: loop.independent && { ...loop.independent, reductions: [] },
    }));
    this.liveness.standsFor(nest, facts.nest);
    return { inner, totals, nest };
  }

  /** Whether the inner loop may define the scalar at any time, and where its declaration may be out of sight. */
  private isPrivate(scalar: Variable, inner: Do): boolean {
    const declares = (s: Statement): boolean => (s.kind === "let" || s.kind === "do") && s.variable === scalar;
    if (scalar.storage.class === "temporary") return someStatement([inner], declares);
    return !this.liveness.isLiveAfter(scalar, inner) && !exposedReads([this.facts.nest], this.effects).has(scalar);
  }

  private totalFor(scalar: Variable, operator: ReductionOperator): Total {
    const subscripts = this.loops.toReversed().map(({ variable }) => refer(variable));
    const array = temporary(`${scalar.name}ByTurn`, scalar.type, scalar.location, subscripts.length);
    return { scalar, operator, array, element: index(refer(array), subscripts) };
  }

  private intoArrays(inner: Do, totals: Total[]): Statement {
    const totalOf = (variable: Variable): Total | undefined => totals.find(({ scalar }) => scalar === variable);
    const replaced = (expr: Expr): Expr =>
      expr.kind === "variable" ? (totalOf(expr.variable)?.element ?? expr) : mapOperands(expr, replaced);
    const withClauses = (s: Statement): Statement => {
      const own = mapBodies(s, (body) => body.map(withClauses));
      if (own.kind !== "do" || !own.independent) return own;
      const reductions = own.independent.reductions.map((clause) => ({
        ...clause,
        variable: totalOf(clause.variable)?.array ?? clause.variable,
      }));
      return { ...own, independent: { ...own.independent, reductions } };
    };
    return withClauses(mapAllExprs([inner], replaced)[0]);
  }

  /** The body with each inner loop replaced by what takes up its results. */
  private withResults(body: Statement[], batches: Batch[]): Statement[] {
    const result: Statement[] = [];
    for (const s of body) {
      const batch = batches.find(({ inner }) => inner === s);
      if (!batch) result.push(s.kind === "scope" ? { ...s, body: this.withResults(s.body, batches) } : s);
      else for (const total of batch.totals) takeUp(total, result, s);
    }
    return result;
  }
}

/** Adds to `before` what folds a turn's result into its scalar. One that has just been given its start simply gets it. */
function takeUp(total: Total, before: Statement[], { location }: Statement): void {
  const { scalar, operator, element } = total;
  const self = refer(scalar);
  const at = before.findLastIndex(
    (s) => s.kind !== "let" || s.variable === scalar || !s.value || mentions(s.value, scalar),
  );
  const start = before[at];
  const setsIt =
    start?.kind === "let" ? start.variable === scalar : start?.kind === "assign" && keyOf(start.target) === keyOf(self);
  const value = setsIt && "value" in start ? start.value : undefined;
  const isIdentity =
    value?.kind === "literal" && !isEditable(value) && value.value === (startOf(total) as Literal).value;
  if (isIdentity) return void (before[at] = { ...start, value: element } as Statement);
  const out = new Emitter(location);
  if (!isExtremeOfReals(total)) out.assign(self, applyOperator(operator, self, element));
  else
    out.when(
      binary(operator === "max" ? ">" : "<", element, self),
      out.nested((better) => better.assign(self, element)),
    );
  before.push(...out.statements);
}

/** Within each turn, `depth` loops into the partitioned nest, the terms go to a scalar again, which can be vectorised. */
function withScalarTotals(body: Statement[], totals: Total[], depth: number): Statement[] {
  const inTurns = (list: Statement[], local: Variable, scalar: Variable, level: number): Statement[] => {
    if (level < depth)
      return list.map((s) => mapBodies(s, (inner) => inTurns(inner, local, scalar, level + Number(s.kind === "do"))));
    let element: Designator | undefined;
    const total = temporary(scalar.name, scalar.type, list[0]?.location ?? scalar.location);
    const replaced = (expr: Expr): Expr =>
      expr.kind === "index" && rootOf(expr) === local ? ((element = expr), refer(total)) : mapOperands(expr, replaced);
    return list.flatMap((s): Statement[] => {
      element = undefined;
      const [own] = mapAllExprs([s], replaced);
      if (!element) return [s];
      const { location } = s;
      return [
        { kind: "let", location, variable: total, value: element },
        own,
        { kind: "assign", location, target: element, value: refer(total) },
      ];
    });
  };
  return body.map((s) => {
    if (s.kind !== "nest") return mapBodies(s, (inner) => withScalarTotals(inner, totals, depth));
    return totals.reduce((nest, { array, scalar }) => {
      const local = s.operands.find(({ use, value }) => use === "accumulate" && rootOf(value) === array)?.variable;
      return local ? { ...nest, body: inTurns(nest.body, local, scalar, 0) } : nest;
    }, s);
  });
}
