// How each scalar that a split nest defines gets one value on all processors again.
import { binary, constantOf, elemental, int, refer, text } from "../../ir/build";
import type { Expr, VariableRef } from "../../ir/expressions";
import type { ReductionOperator } from "../../ir/mapping";
import type { Variable } from "../../ir/program";
import type { Do, Statement } from "../../ir/statements";
import { INTEGER, sameType } from "../../ir/types";
import { forEachStatement, mapBodies } from "../../ir/walk";
import { isSameStorage } from "../../analysis/aliasing";
import { stepOf } from "../../analysis/dependence";
import type { Effects } from "../../analysis/effects";
import { elementType, Emitter, member, runtime } from "../emitter";
import { plus, times, tripCount } from "../../analysis/linear";
import { storedType } from "../scalarize/expressions";
import type { NestFacts } from "../../analysis/accesses";
import type { Liveness } from "../../analysis/liveness";
import { assignedAlike, type Search, searchFor } from "../../analysis/scalars";
import type { Splitting } from "../../analysis/splitting";

/** The statements that set a variable, and the loops whose iteration they note as they do. */
interface Noted {
  setters: Statement[];
  loops: Do[];
}

export type Outcome =
  /** `owned`: every processor runs the nest, and adds the terms that lie with it. */
  | { kind: "reduce"; operator: ReductionOperator; owned?: boolean }
  | { kind: "last" | "changed" }
  | { kind: "index"; loop: Do }
  | ({ kind: "search"; search: Search } & Noted)
  | ({ kind: "latest" } & Noted);

export type Outcomes = Map<Variable, Outcome>;

/** Undefined unless all are assignments or DO statements within `loop`. */
function notedBy(variable: Variable, loop: Do, facts: NestFacts, effects: Effects): Noted | undefined {
  const settersIn = (body: Statement[]): Statement[] => {
    const found: Statement[] = [];
    forEachStatement(body, (s) => effects.of([mapBodies(s, () => [])]).defines.has(variable) && found.push(s));
    return found;
  };
  const setters = settersIn(loop.body);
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
  return areCounted && setters.every(isPlain) && setters.length === settersIn([facts.nest]).length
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
    // The statements round a split loop run on several processors, or on none.
    if (!counted && splitting.round(innermost).defines.has(variable)) return variable;
    if (operator) outcomes.set(variable, { kind: "reduce", operator });
    else if (search && noted()) outcomes.set(search.extreme, { kind: "search", search, ...noted()! });
    else if (search) return variable;
    else if (counted && isSteady && sameType(variable.type, INTEGER))
      outcomes.set(variable, { kind: "index", loop: counted });
    else if (isSteady && assignedAlike(innermost.body, variable, facts.isInvariant))
      outcomes.set(variable, { kind: "last" });
    else if (noted()) outcomes.set(variable, { kind: "latest", ...noted()! });
    else if (facts.isAsserted(innermost)) outcomes.set(variable, { kind: "changed" });
    else return variable;
  }
  return outcomes;
}

/** Writes what starts the partial results before the nest, what notes them within it, and what settles them after. */
export class OutcomeWriter {
  readonly after: Emitter;
  /** What must go just before a statement of the nest. */
  readonly notes = new Map<Statement, Statement[]>();

  constructor(
    private readonly out: Emitter,
    private readonly nest: VariableRef,
    private readonly facts: NestFacts,
  ) {
    this.after = new Emitter(out.location);
  }

  write(variable: Variable, outcome: Outcome): void {
    const { out, after } = this;
    const self = refer(variable);
    switch (outcome.kind) {
      case "last":
        return after.assign(self, this.settle("last", self, self));
      case "changed":
        return after.assign(self, this.settle("changed", self, self, out.bind(`${variable.name}Before`, self)));
      case "index":
        return this.finishIndex(outcome.loop);
      case "latest":
        after.evaluate(
          this.settle("extreme", int(0), text("max"), text("last"), int(0), ...this.note(variable, outcome)),
        );
        return after.assign(self, this.settle("found", self, self));
      case "search": {
        const { operator, ties, locations } = outcome.search;
        after.assign(
          self,
          this.settle("extreme", self, text(operator), text(ties), self, ...this.note(variable, outcome)),
        );
        for (const location of locations.map(refer)) after.assign(location, this.settle("found", location, location));
        return;
      }
      case "reduce": {
        const { operator, owned } = outcome;
        const args = [elementType(variable.type), text(operator), self];
        const startsEmpty = variable.storage.class === "temporary" && this.facts.nest.independent?.derived;
        // One processor goes on from the old value, so that a single one rounds as the serial loop does.
        if (!startsEmpty)
          out.assign(
            self,
            owned ? runtime("startOfReduction", args, variable.type) : member(this.nest, "start", args, variable.type),
          );
        return after.assign(
          self,
          owned ? runtime("combined", args, variable.type) : member(this.nest, "reduce", args, variable.type),
        );
      }
    }
  }

  private settle(method: string, like: Expr, ...args: Expr[]): Expr {
    return member(this.nest, method, [elementType(storedType(like)), ...args], like.type);
  }

  /** Counters that say in which iteration the variable was last set here. */
  private note(variable: Variable, { setters, loops }: Noted): Expr[] {
    const counters = loops.map((loop) =>
      this.out.bind(`${variable.name}When${loop.variable.name.toUpperCase()}`, int(-1)),
    );
    const note = (into: Emitter): void =>
      loops.forEach((loop, k) => into.assign(counters[k], tripCount(loop.first, refer(loop.variable), stepOf(loop))));
    for (const setter of setters) this.notes.set(setter, [...(this.notes.get(setter) ?? []), ...this.out.nested(note)]);
    return counters;
  }

  /** The index as the serial loop leaves it: untouched if an outer loop has no iteration. */
  private finishIndex(loop: Do): void {
    const { after } = this;
    const trips = (counted: Do): Expr => tripCount(counted.first, counted.last, stepOf(counted));
    const count =
      constantOf(trips(loop)) === undefined
        ? elemental("max", int(0), trips(loop))
        : int(Math.max(0, constantOf(trips(loop))!));
    const value = plus(loop.first, times(stepOf(loop), count));
    const conditions = this.facts.loops
      .get(loop)!
      .slice(0, -1)
      .filter((outer) => !((constantOf(trips(outer)) ?? 0) > 0))
      .map((outer) => binary(">", trips(outer), int(0)));
    const assign = (into: Emitter): void => into.assign(refer(loop.variable), value);
    if (conditions.length === 0) assign(after);
    else
      after.when(
        conditions.reduce((a, b) => binary("and", a, b)),
        after.nested(assign),
      );
  }
}
