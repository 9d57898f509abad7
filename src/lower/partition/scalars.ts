// How scalars flow through a loop: which are private to an iteration, which are reductions, which outlive it.
import { refer, rootOf } from "../../ir/build";
import type { Expr } from "../../ir/expressions";
import type { ReductionOperator } from "../../ir/mapping";
import type { Procedure, Variable } from "../../ir/program";
import type { Do, Statement } from "../../ir/statements";
import { isNumeric } from "../../ir/types";
import { bodiesOf, exprsOf, forEachExpr, forEachStatement, mapBodies, someExpr, someStatement } from "../../ir/walk";
import type { Effects } from "../effects";
import { keyOf } from "../linear";

const mentions = (expr: Expr, variable: Variable): boolean =>
  someExpr(expr, (inner) => inner.kind === "variable" && inner.variable === variable);

const jumps = (body: Statement[]): boolean => someStatement(body, (s) => s.kind === "exit" || s.kind === "cycle");

/** The variables that `body` may read before it assigns them. `assigned` gains those that it surely assigns. */
export function exposedReads(
  body: Statement[],
  effects: Effects,
  assigned = new Set<Variable>(),
  exposed = new Set<Variable>(),
): Set<Variable> {
  for (const statement of body) {
    const whole =
      statement.kind === "assign" && statement.target.kind === "variable" ? statement.target.variable : undefined;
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

/** Whether every pass through `body` assigns `variable`, or none does. */
export function assignedAlike(body: Statement[], variable: Variable, isInvariant: (expr: Expr) => boolean): boolean {
  for (const statement of body) {
    if (statement.kind === "assign" && statement.target.kind === "variable" && statement.target.variable === variable)
      return true;
    if (statement.kind === "do" && statement.variable === variable) return true;
    const steady = statement.kind === "scope" || (statement.kind === "do" && exprsOf(statement).every(isInvariant));
    if (steady && assignedAlike(statement.body, variable, isInvariant)) return true;
    if (jumps([statement])) return false;
  }
  return false;
}

/** The operator by which `value` folds something into `target`, as in `s + a - b` or `MAX(a, s)`. */
function foldOperator(value: Expr, target: Expr): ReductionOperator | undefined {
  const variable = rootOf(target)!;
  const folds = (part: Expr, operator: ReductionOperator): boolean =>
    keyOf(part) === keyOf(target) || foldOperator(part, target) === operator;
  const among = (parts: Expr[], operator: ReductionOperator): ReductionOperator | undefined => {
    const using = parts.filter((part) => mentions(part, variable));
    return using.length === 1 && folds(using[0], operator) ? operator : undefined;
  };
  if (value.kind === "intrinsic" && ["max", "min", "iand", "ior", "ieor"].includes(value.name)) {
    return among(
      value.args.filter((arg) => arg !== undefined),
      value.name as ReductionOperator,
    );
  }
  if (value.kind !== "binary") return undefined;
  const { operator, left, right } = value;
  if (operator === "-") return mentions(right, variable) ? undefined : among([left], "+");
  return ["+", "*", "and", "or", "eqv", "neqv"].includes(operator)
    ? among([left, right], operator as ReductionOperator)
    : undefined;
}

/** `IF (x > m) m = x`. */
function extremeOperator(statement: Statement, variable: Variable): ReductionOperator | undefined {
  if (statement.kind !== "if" || statement.branches.length !== 1 || statement.otherwise.length > 0) return undefined;
  const { condition, body } = statement.branches[0];
  const [update] = body;
  if (body.length !== 1 || update.kind !== "assign" || condition.kind !== "binary") return undefined;
  if (!/^[<>]/.test(condition.operator) || keyOf(update.target) !== keyOf(refer(variable))) return undefined;
  if (mentions(update.value, variable)) return undefined;
  const sides = [condition.left, condition.right].map(keyOf).join();
  const [candidate, best] = [update.value, update.target].map(keyOf);
  const greater = condition.operator.startsWith(">");
  if (sides === `${candidate},${best}`) return greater ? "max" : "min";
  if (sides === `${best},${candidate}`) return greater ? "min" : "max";
  return undefined;
}

/** The one operator with which `body` accumulates into `variable`, if it does nothing else with it. */
export function reductionOperator(body: Statement[], variable: Variable): ReductionOperator | undefined {
  if (!isNumeric(variable.type)) return undefined;
  const operators = new Set<ReductionOperator | undefined>();
  const visit = (statement: Statement): void => {
    const extreme = extremeOperator(statement, variable);
    if (extreme) return void operators.add(extreme);
    if (statement.kind === "assign" && rootOf(statement.target) === variable) {
      operators.add(foldOperator(statement.value, statement.target));
    } else if (
      exprsOf(statement).some((expr) => mentions(expr, variable)) ||
      ("variable" in statement && statement.variable === variable)
    ) {
      operators.add(undefined);
    }
    bodiesOf(statement).flat().forEach(visit);
  };
  body.forEach(visit);
  return operators.size === 1 ? [...operators][0] : undefined;
}

/** Tells whether the value that a loop leaves in a variable may be read. It errs towards yes. */
export class Liveness {
  private readonly exposed = new Map<Statement, Set<Variable>>();
  private readonly originals = new Map<Statement, Statement>();
  private readonly inDeclarations = new Set<Variable>();

  constructor(
    private readonly procedure: Procedure,
    private readonly effects: Effects,
  ) {
    for (const inner of procedure.contains) {
      for (const { lower, upper } of inner.variables.flatMap((variable) => variable.dimensions)) {
        for (const bound of [lower, upper]) {
          if (bound) forEachExpr(bound, (expr) => expr.kind === "variable" && this.inDeclarations.add(expr.variable));
        }
      }
    }
  }

  /** Notes that `part`, and the loops in it, were made from `loop`. */
  standsFor(part: Do, loop: Do): void {
    const original = this.originals.get(loop) ?? loop;
    forEachStatement([part], (inner) => void this.originals.set(inner, original));
  }

  outlives(variable: Variable, nest: Do): boolean {
    const loop = this.originals.get(nest) ?? nest;
    const isOwn =
      variable.storage.class === "temporary" ||
      (variable.storage.class === "local" && variable.owner === this.procedure);
    if (!isOwn || variable.target || this.inDeclarations.has(variable)) return true;
    const reads = (body: Statement[]): boolean =>
      body.some((statement) => {
        const encloses = statement !== loop && someStatement([statement], (inner) => inner === loop);
        if (!encloses) return this.exposedBy(statement).has(variable);
        return exprsOf(statement).some((expr) => mentions(expr, variable)) || bodiesOf(statement).some(reads);
      });
    return reads(this.procedure.body);
  }

  private exposedBy(statement: Statement): Set<Variable> {
    if (!this.exposed.has(statement)) this.exposed.set(statement, exposedReads([statement], this.effects));
    return this.exposed.get(statement)!;
  }
}
