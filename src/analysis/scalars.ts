// How scalars flow through a loop: which are private to an iteration, which are reductions.
import { declarationOf, refer, rootOf } from "../ir/build";
import type { Expr } from "../ir/expressions";
import type { ReductionOperator } from "../ir/mapping";
import type { Variable } from "../ir/program";
import type { Assign, Do, Statement } from "../ir/statements";
import { isNumeric } from "../ir/types";
import { bodiesOf, exprsOf, forEachStatement, someExpr, someStatement } from "../ir/walk";
import { hasOpaqueCall } from "./evaluation";
import { keyOf } from "./linear";
import { iterationTests } from "./preconditions";
import { subscriptsOf } from "../ir/designators";

export const mentions = (expr: Expr, variable: Variable): boolean =>
  someExpr(expr, (inner) => inner.kind === "variable" && inner.variable === variable);

const jumps = (body: Statement[]): boolean => someStatement(body, (s) => s.kind === "exit" || s.kind === "cycle");

/** Whether every pass through `body` assigns `variable`, or none does. `defines` says which statements may. */
export function assignedAlike(
  body: Statement[],
  variable: Variable,
  isInvariant: (expr: Expr) => boolean,
  defines: (statement: Statement) => boolean,
): boolean {
  const assigns = (s: Statement): boolean =>
    s.kind === "do" ? s.variable === variable : s.kind === "assign" && declarationOf(s.target) === variable;
  const always = (list: Statement[]): boolean => {
    const first = list.find((s) => isSure(s) || jumps([s]));
    return first !== undefined && isSure(first);
  };
  const isSure = (s: Statement): boolean =>
    assigns(s) || ((s.kind === "scope" || (s.kind === "do" && iterationTests(s).length === 0)) && always(s.body));
  // A loop with invariant bounds has iterations in every pass, or in none.
  const isAlike = (s: Statement): boolean =>
    assigns(s) ||
    !defines(s) ||
    ((s.kind === "scope" || (s.kind === "do" && exprsOf(s).every(isInvariant))) && s.body.every(isAlike));
  return always(body) || (!jumps(body) && body.every(isAlike));
}

/** Whether the nest reads the index of one of its loops outside that loop. */
export function readsIndexOutside(nest: Do): boolean {
  const indices = new Set<Variable>();
  forEachStatement([nest], (s) => s.kind === "do" && indices.add(s.variable));
  const reads = (s: Statement, outside: Variable[]): boolean => {
    const inner = s.kind === "do" ? outside.filter((variable) => variable !== s.variable) : outside;
    return (
      exprsOf(s).some((expr) => outside.some((variable) => mentions(expr, variable))) ||
      bodiesOf(s).some((body) => body.some((part) => reads(part, inner)))
    );
  };
  return reads(nest, [...indices]);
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

/** `IF (x > m) m = x`, where `m` is the variable or an element of it. */
function extremeOperator(statement: Statement, variable: Variable): "max" | "min" | undefined {
  if (statement.kind !== "if" || statement.branches.length !== 1 || statement.otherwise.length > 0) return undefined;
  const { condition, body } = statement.branches[0];
  const [update] = body;
  if (body.length !== 1 || update.kind !== "assign" || condition.kind !== "binary") return undefined;
  if (!/^[<>]/.test(condition.operator) || rootOf(update.target) !== variable) return undefined;
  if (subscriptsOf(update.target).some((subscript) => mentions(subscript, variable) || hasOpaqueCall(subscript)))
    return undefined;
  if (!isNumeric(variable.type) || mentions(update.value, variable)) return undefined;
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
      const isIndirect = subscriptsOf(statement.target).some((subscript) => mentions(subscript, variable));
      operators.add(isIndirect ? undefined : foldOperator(statement.value, statement.target));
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

/** `IF (x > m) THEN; m = x; place = i; END IF`, which finds an extreme and where it is. */
export interface Search {
  extreme: Variable;
  operator: "max" | "min";
  ties: "first" | "last";
  locations: Variable[];
}

/** The search that assigns `variable`, if `body` does nothing else with any of its variables. */
export function searchFor(body: Statement[], variable: Variable): Search | undefined {
  const assigned = ({ target }: Assign): Variable | undefined =>
    target.kind === "variable" && target.rank === 0 ? target.variable : undefined;
  let search: Search | undefined;
  someStatement(body, (s) => {
    if (s.kind !== "if" || s.branches.length !== 1) return false;
    const [{ condition, body: all }] = s.branches;
    const updates = all.filter((inner) => inner.kind === "assign");
    if (
      updates.length < all.filter(({ kind }) => kind !== "nothing").length ||
      !updates.every(assigned) ||
      !updates.some((update) => assigned(update) === variable)
    )
      return false;
    for (const update of updates) {
      const extreme = assigned(update)!;
      const operator = extremeOperator({ ...s, branches: [{ condition, body: [update] }] }, extreme);
      if (!operator || condition.kind !== "binary") continue;
      const others = updates.filter((other) => other !== update);
      const locations = others.map((other) => assigned(other)!);
      const uses = (expr: Expr): boolean => [extreme, ...locations].some((own) => mentions(expr, own));
      const isElsewhere = (inner: Statement): boolean =>
        inner !== s &&
        !all.includes(inner) &&
        (exprsOf(inner).some(uses) || (inner.kind === "do" && uses(refer(inner.variable))));
      if (locations.includes(extreme) || updates.some(({ value }) => uses(value)) || someStatement(body, isElsewhere))
        return true;
      search = { extreme, operator, ties: condition.operator.endsWith("=") ? "last" : "first", locations };
    }
    return true;
  });
  return search;
}
