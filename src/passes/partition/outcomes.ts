// How each scalar that a split nest defines gets one value on all processors again.
// Assumes, of a reduction or search: the nest does nothing else with its variables (`reductionOperator`, `searchFor`).
// Of a last value: the last iteration sets it if any does (`isSteady`, `assignedAlike`). Of an index: only its loop sets it.
import { binary, elemental, int, refer, rootOf, temporary } from "../../ir/build";
import type { Expr, VariableRef } from "../../ir/expressions";
import type { ReductionOperator } from "../../ir/mapping";
import type { NestOperand, OperandUse } from "../../ir/nests";
import { callsOf } from "../../ir/call-graph";
import type { Variable } from "../../ir/program";
import type { Do, Statement } from "../../ir/statements";
import { INTEGER, isNumeric, sameType } from "../../ir/types";
import { exprsOf, forEachStatement, mapBodies, someStatement } from "../../ir/walk";
import { isSameStorage, mayOverlap } from "../../analysis/aliasing";
import { stepOf } from "../../analysis/dependence";
import type { Effects } from "../../analysis/effects";
import { elementType, Emitter } from "../emitter";
import { isSurelyPositive, plus, times, tripCount } from "../../analysis/linear";
import { storedType } from "../scalarize/expressions";
import { hullOf } from "../../analysis/hull";
import type { NestFacts } from "../../analysis/accesses";
import type { Liveness } from "../../analysis/liveness";
import { assignedAlike, mentions, type Search, searchFor } from "../../analysis/scalars";
import type { Splitting } from "../../analysis/splitting";

/** The statements that set a variable, and the loops whose iteration they note as they do. */
interface Noted {
  setters: Statement[];
  loops: Do[];
}

export type Outcome =
  | { kind: "reduce"; operator: ReductionOperator }
  | { kind: "last" | "changed" }
  | { kind: "index"; loop: Do }
  | ({ kind: "search"; search: Search } & Noted)
  | ({ kind: "latest" } & Noted);

export type Outcomes = Map<Variable, Outcome>;

function settersOf(variable: Variable, body: Statement[], effects: Effects): Statement[] {
  const found: Statement[] = [];
  forEachStatement(body, (s) => effects.of([mapBodies(s, () => [])]).defines.has(variable) && found.push(s));
  return found;
}

/** Undefined unless all are assignments or DO statements within `loop`. */
function notedBy(variable: Variable, loop: Do, facts: NestFacts, effects: Effects): Noted | undefined {
  const setters = settersOf(variable, loop.body, effects);
  const isPlain = (s: Statement): boolean =>
    s.kind === "do"
      ? s.variable === variable
      : s.kind === "assign" && s.target.kind === "variable" && s.target.variable === variable;
  const loops = facts.loops.get(loop)!;
  const areCounted =
    !facts.repeated.has(loop) &&
    loops.every(
      (outer) => sameType(outer.variable.type, INTEGER) && [outer.first, stepOf(outer)].every(facts.isInvariant),
    );
  return areCounted && setters.every(isPlain) && setters.length === settersOf(variable, [facts.nest], effects).length
    ? { setters, loops }
    : undefined;
}

/** `innermost` is the innermost split loop, if any. A variable comes back if its final value cannot be had. */
export function outcomesOf(
  splitting: Splitting,
  innermost: Do | undefined,
  liveness: Liveness,
  effects: Effects,
): Outcomes | Variable {
  const { facts } = splitting;
  const outcomes: Outcomes = new Map();
  const isWanted = (variable: Variable): boolean =>
    variable.dimensions.length === 0 && !facts.isPrivate(variable) && liveness.isLiveAfter(variable, facts.nest);
  for (const variable of [...facts.summary.defines].filter(isWanted)) {
    if ([...outcomes].some(([other, { kind }]) => kind === "reduce" && isSameStorage(other, variable))) continue;
    if (variable.optional || variable.pointer || variable.type.base === "derived") return variable;
    if (!innermost) {
      outcomes.set(variable, { kind: "last" });
      continue;
    }
    const operator = splitting.reduction(variable);
    const search = operator ? undefined : searchFor([facts.nest], variable);
    const counted = facts.loops.get(innermost)!.find((loop) => loop.variable === variable);
    const isSteady = splitting.isSteady(innermost);
    const noted = (): Noted | undefined => notedBy(search?.extreme ?? variable, innermost, facts, effects);
    const defines = (s: Statement): boolean => effects.of([s]).defines.has(variable);
    if (counted) {
      const followsFromBounds =
        sameType(variable.type, INTEGER) &&
        splitting.isAlwaysReached(counted) &&
        facts.loops.get(counted)!.every((loop) => hullOf(loop, facts)) &&
        settersOf(variable, [facts.nest], effects).length === 1;
      if (!followsFromBounds) return variable;
      outcomes.set(variable, { kind: "index", loop: counted });
      continue;
    }
    // The statements round a split loop run on several processors, or on none.
    if (splitting.round(innermost).defines.has(variable)) return variable;
    if (operator) outcomes.set(variable, { kind: "reduce", operator });
    else if (search && noted()) outcomes.set(search.extreme, { kind: "search", search, ...noted()! });
    else if (search) return variable;
    else if (isSteady && assignedAlike(innermost.body, variable, facts.isInvariant, defines))
      outcomes.set(variable, { kind: "last" });
    else if (noted()) outcomes.set(variable, { kind: "latest", ...noted()! });
    else if (facts.isAsserted(innermost)) outcomes.set(variable, { kind: "changed" });
    else return variable;
  }
  return outcomes;
}

/** The loop with another body, and none of its directives or comments. */
export function bare({ location, variable, first, last, step }: Do, body: Statement[]): Do {
  return { kind: "do", location, target: {}, variable, first, last, step, body };
}

type Rule = Omit<Extract<OperandUse<Expr>, { use: "outcome" }>, "use" | "elementType">;

/** Hands each outcome to the body of the nest under a name of its own, and takes it back as a result. */
export class OutcomeWriter {
  readonly operands: NestOperand<Expr, Variable>[] = [];
  readonly results: (Expr | undefined)[] = [];
  /** The variables whose names the body uses in place of the outcomes'. */
  readonly standIns = new Map<Variable, Variable>();
  /** What must go just before a statement of the nest. */
  readonly notes = new Map<Statement, Statement[]>();
  readonly after: Emitter;
  /** The outcomes that stay in their own storage while the body runs, each after its parameter. */
  private readonly inPlace: [VariableRef, VariableRef][] = [];

  constructor(
    private readonly out: Emitter,
    private readonly facts: NestFacts,
  ) {
    this.after = new Emitter(out.location);
  }

  write(variable: Variable, outcome: Outcome): void {
    switch (outcome.kind) {
      case "last":
        return this.pass(variable, { rule: "lastValue" });
      case "changed":
        return this.pass(variable, { rule: "changedValue" });
      case "index":
        return this.finishIndex(outcome.loop);
      case "latest":
        this.pass(variable, { rule: "latestValue" });
        return this.note(outcome);
      case "search": {
        const { operator, ties, locations } = outcome.search;
        this.pass(variable, { rule: "extreme", operator, ties });
        for (const location of new Set(locations)) this.pass(location, { rule: "foundWith" });
        return this.note(outcome);
      }
      case "reduce":
        return this.pass(variable, { rule: "reduction", operator: outcome.operator });
    }
  }

  /** The body of the nest, given its loops. */
  round(loops: Statement[]): Statement[] {
    const body = new Emitter(this.out.location);
    for (const [parameter, self] of this.inPlace) body.assign(self, parameter);
    body.add(...loops);
    for (const [parameter, self] of this.inPlace) body.assign(parameter, self);
    return body.statements;
  }

  private pass(variable: Variable, rule: Rule): void {
    const self = refer(variable);
    const type = storedType(self);
    const parameter = { ...temporary(variable.name, type, this.out.location), spelling: variable.spelling };
    this.operands.push({ use: "outcome", ...rule, elementType: elementType(type), value: self, variable: parameter });
    if (this.isOnlyAssigned(variable)) this.standIns.set(variable, parameter);
    else this.inPlace.push([refer(parameter), self]);
    // A record must stay the same object.
    const result = type.base === "derived" ? this.out.bind(`${variable.name}Settled`, self) : self;
    this.results.push(result);
    if (result !== self) this.after.assign(self, result);
  }

  /** Whether the nest reaches the number by this name alone, and defines it by nothing but assignments. */
  private isOnlyAssigned(variable: Variable): boolean {
    const { facts } = this;
    const needsStorage = (s: Statement): boolean =>
      (s.kind === "do" && s.variable === variable) ||
      callsOf(s).some(({ args }) => args.some((arg) => arg && rootOf(arg) === variable)) ||
      (["io", "intrinsicCall", "pointerAssign", "allocate", "deallocate"].includes(s.kind) &&
        exprsOf(s).some((expr) => mentions(expr, variable)));
    return (
      isNumeric(variable.type) &&
      !facts.calleesUse(variable) &&
      !facts.calleeDefines.overlaps(variable) &&
      ![...facts.summary.uses, ...facts.summary.defines].some(
        (other) => other !== variable && mayOverlap(other, variable),
      ) &&
      !someStatement([facts.nest], needsStorage)
    );
  }

  /** Counters that say in which iteration the variable was last set here. */
  private note({ setters, loops }: Noted): void {
    const counters = loops.map(({ variable: { name }, location }) => {
      const variable = temporary(`${name}Found`, INTEGER, location);
      this.operands.push({
        use: "outcome",
        rule: "foundWhen",
        elementType: elementType(INTEGER),
        value: int(-1),
        variable,
      });
      this.results.push(undefined);
      return refer(variable);
    });
    const note = (into: Emitter): void =>
      loops.forEach((loop, k) => into.assign(counters[k], tripCount(loop.first, refer(loop.variable), stepOf(loop))));
    for (const setter of setters) this.notes.set(setter, [...(this.notes.get(setter) ?? []), ...this.out.nested(note)]);
  }

  /** The index as the serial loop leaves it: untouched if an outer loop has no iteration. */
  private finishIndex(loop: Do): void {
    const { after } = this;
    const trips = (counted: Do): Expr => tripCount(counted.first, counted.last, stepOf(counted));
    const count = isSurelyPositive(trips(loop)) ? trips(loop) : elemental("max", int(0), trips(loop));
    const value = plus(loop.first, times(stepOf(loop), count));
    const assign = (into: Emitter): void => into.assign(refer(loop.variable), value);
    const loops = this.facts.loops.get(loop)!;
    if (!loops.flatMap(exprsOf).every(this.facts.isInvariant)) {
      // In a triangular nest the outer loops run again, with nothing else in them.
      const round = (body: Statement[], outer: Do): Statement[] => [bare(outer, body)];
      return after.add(...loops.slice(0, -1).reduceRight(round, after.nested(assign)));
    }
    const conditions = loops
      .slice(0, -1)
      .filter((outer) => !isSurelyPositive(trips(outer)))
      .map((outer) => binary(">", trips(outer), int(0)));
    if (conditions.length === 0) assign(after);
    else
      after.when(
        conditions.reduce((a, b) => binary("and", a, b)),
        after.nested(assign),
      );
  }
}
