// Whether the value that a construct leaves in a variable may be read afterwards. It errs towards yes.
import type { Expr } from "../ir/expressions";
import type { Procedure, Variable } from "../ir/program";
import type { Statement } from "../ir/statements";
import { bodiesOf, forEachExpr, forEachStatement, mapBodies, someStatement } from "../ir/walk";
import type { Effects } from "./effects";

/** The variables that `body` may read before it assigns them. `assigned` gains those that it surely assigns. */
export function exposedReads(
  body: Statement[],
  effects: Effects,
  assigned = new Set<Variable>(),
  exposed = new Set<Variable>(),
): Set<Variable> {
  for (const statement of body) {
    const whole =
      statement.kind === "assign" && statement.target.kind === "variable" && !statement.target.variable.pointer
        ? statement.target.variable
        : undefined;
    const own = mapBodies(
      statement.kind === "assign" && whole
        ? { kind: "evaluate", location: statement.location, value: statement.value }
        : statement,
      () => [],
    );
    for (const used of effects.of([own]).uses) if (!assigned.has(used)) exposed.add(used);
    if (whole) assigned.add(whole);
    if (statement.kind === "do" || statement.kind === "let") assigned.add(statement.variable);
    const outcomes = bodiesOf(statement).map((inner) => {
      const after = new Set(assigned);
      exposedReads(inner, effects, after, exposed);
      return after;
    });
    if (statement.kind === "if" || statement.kind === "select" || statement.kind === "scope") {
      for (const variable of outcomes[0]) if (outcomes.every((after) => after.has(variable))) assigned.add(variable);
    }
  }
  return exposed;
}

interface Flow {
  exposed: Set<Variable>;
  assigned: Set<Variable>;
  /** It may jump past what follows it. */
  jumps: boolean;
}

export class Liveness {
  private readonly flows = new Map<Statement, Flow>();
  private readonly places = new Map<Statement, { list: Statement[]; at: number; parent?: Statement }>();
  private readonly inDeclarations = new Set<Variable>();

  constructor(
    private readonly procedure: Procedure,
    private readonly effects: Effects,
  ) {
    const index = (list: Statement[], parent?: Statement): void =>
      list.forEach((statement, at) => {
        this.places.set(statement, { list, at, parent });
        for (const body of bodiesOf(statement)) index(body, statement);
      });
    index(procedure.body);
    const bounds = procedure.contains
      .flatMap(({ variables }) => variables)
      .flatMap(({ dimensions, type }) => [
        ...dimensions.flatMap(({ lower, upper }) => [lower, upper]),
        type.base === "character" ? type.length : undefined,
      ]);
    const note = (expr: Expr | undefined): void =>
      expr && forEachExpr(expr, (part) => part.kind === "variable" && this.inDeclarations.add(part.variable));
    bounds.forEach(note);
  }

  /** Notes that `part`, and the loops in it, were made from `original`. */
  standsFor(part: Statement, original: Statement): void {
    const place = this.places.get(original);
    if (place)
      forEachStatement(
        [part],
        (inner) =>
          void (
            this.places.has(inner) || this.places.set(inner, { ...place, at: inner === part ? place.at : place.at - 1 })
          ),
      );
  }

  outlives(variable: Variable, construct: Statement): boolean {
    const isOwn =
      variable.storage.class === "temporary" ||
      (variable.storage.class === "local" && variable.owner === this.procedure);
    if (!isOwn || variable.target || variable.pointer || this.inDeclarations.has(variable)) return true;
    let place = this.places.get(construct);
    if (!place) return true;
    let mayBeAssigned = !this.flowOf(construct).jumps;
    for (; place; place = place.parent && this.places.get(place.parent)) {
      for (const statement of place.list.slice(place.at + 1)) {
        const { exposed, assigned, jumps } = this.flowOf(statement);
        if (exposed.has(variable)) return true;
        mayBeAssigned &&= !jumps;
        if (mayBeAssigned && assigned.has(variable)) return false;
      }
      const { parent } = place;
      if ((parent?.kind === "do" || parent?.kind === "while") && this.flowOf(parent).exposed.has(variable)) return true;
    }
    return false;
  }

  jumpsOutOf(construct: Statement): boolean {
    return this.flowOf(construct).jumps || someStatement([construct], ({ kind }) => kind === "return");
  }

  private flowOf(statement: Statement): Flow {
    if (!this.flows.has(statement)) {
      const assigned = new Set<Variable>();
      const exposed = exposedReads([statement], this.effects, assigned);
      const own = new Set<object>();
      const jumps = someStatement([statement], (s) => {
        if (s.kind === "do" || s.kind === "while" || s.kind === "block") own.add(s.target);
        return (s.kind === "exit" || s.kind === "cycle") && !own.has(s.target);
      });
      this.flows.set(statement, { exposed, assigned, jumps });
    }
    return this.flows.get(statement)!;
  }
}
