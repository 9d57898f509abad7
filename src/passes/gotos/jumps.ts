// Finds, makes and replaces jumps.
import type { Location } from "../../base/diagnostics";
import { binary, not, refer } from "../../ir/build";
import type { Expr, VariableRef } from "../../ir/expressions";
import type { Comparison } from "../../base/operators";
import type { Procedure, Variable } from "../../ir/program";
import type { Statement, Target } from "../../ir/statements";
import type { Type } from "../../ir/types";
import { bodiesOf, mapBodies, someStatement } from "../../ir/walk";

/** Beyond the labels of the source and of ENTRY statements. */
const FIRST_MADE_LABEL = 200000;

/** Makes labels and variables for one procedure. */
export class Supply {
  private nextLabel = FIRST_MADE_LABEL;

  constructor(private readonly procedure: Procedure) {}

  label(): number {
    return this.nextLabel++;
  }

  /** A local of the whole procedure, since jumps may cross any smaller scope. */
  variable(name: string, type: Type, location: Location): VariableRef {
    const { procedure: owner } = this;
    const variable: Variable = {
      name,
      spelling: name,
      location,
      type,
      dimensions: [],
      storage: { class: "local" },
      owner,
    };
    owner.variables.push(variable);
    return refer(variable);
  }
}

/** What a loop or block that stands for a label is called. */
export const targetFor = (prefix: string, label: number): Target => ({
  name: label < FIRST_MADE_LABEL ? `${prefix}${label}` : prefix === "to" ? "done" : "again",
});

const knownTargets = new WeakMap<Statement, number[]>();

/** The label of each GO TO in the statement, at any depth. */
export function targetsOf(statement: Statement): number[] {
  if (statement.kind === "goto") return [statement.label];
  if (!knownTargets.has(statement)) knownTargets.set(statement, bodiesOf(statement).flat().flatMap(targetsOf));
  return knownTargets.get(statement)!;
}

export const labelsIn = (body: Statement[]): number[] => body.flatMap((s) => (s.kind === "label" ? [s.label] : []));

export function redirect(body: Statement[], label: number, replace: (jump: Statement) => Statement[]): Statement[] {
  return body.flatMap((s) => {
    if (!targetsOf(s).includes(label)) return s;
    return s.kind === "goto" ? replace(s) : mapBodies(s, (inner) => redirect(inner, label, replace));
  });
}

/** Makes each GO TO `label` an EXIT or CYCLE. */
export function jump(body: Statement[], label: number, kind: "exit" | "cycle", target: Target): Statement[] {
  return redirect(body, label, ({ location, comments }) => [{ kind, location, comments, target }]);
}

/** Replaces each EXIT and CYCLE of `target`. */
export function retarget(body: Statement[], target: Target, replace: (jump: Statement) => Statement): Statement[] {
  return body.map((s) =>
    (s.kind === "exit" || s.kind === "cycle") && s.target === target
      ? replace(s)
      : mapBodies(s, (inner) => retarget(inner, target, replace)),
  );
}

export function when(condition: Expr, body: Statement[], location: Location): Statement {
  return { kind: "if", location, branches: [{ condition, body }], otherwise: [] };
}

const OPPOSITES: Record<Comparison, Comparison> = {
  "==": "/=",
  "/=": "==",
  "<": ">=",
  ">=": "<",
  ">": "<=",
  "<=": ">",
};

/** An ordering of reals keeps its `not`, which a NaN would tell from the opposite ordering. */
export function negated(condition: Expr): Expr {
  if (condition.kind === "unary" && condition.operator === "not") return condition.operand;
  if (condition.kind !== "binary" || !(condition.operator in OPPOSITES)) return not(condition);
  const { operator, left, right } = condition;
  const isExact = left.type.base !== "real" || operator === "==" || operator === "/=";
  return isExact ? binary(OPPOSITES[operator as Comparison], left, right) : not(condition);
}

export function fallsThrough(body: Statement[]): boolean {
  const last = body.findLast(({ kind }) => kind !== "nothing");
  if (last?.kind === "if") return [...last.branches.map((branch) => branch.body), last.otherwise].some(fallsThrough);
  if (last?.kind === "select") return [...last.cases.map((arm) => arm.body), last.otherwise].some(fallsThrough);
  if (last?.kind === "while" && !last.condition)
    return someStatement(last.body, (s) => s.kind === "exit" && s.target === last.target);
  if (last?.kind === "stop") return last.form === "pause";
  return !last || !["goto", "exit", "cycle", "return"].includes(last.kind);
}
