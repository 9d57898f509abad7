// TypeScript remembers that `i === 1` held, even across a call that changes `i`, and then refuses `i === 2`.
// This follows what it would remember, so that only such a comparison needs a cast.
import type { Expr, Statement, Variable } from "../../spmd/ir";
import { isExpr, nodesIn, runtimePropertiesOf } from "../../spmd/walk";

/** The printed forms of the variables that TypeScript takes for constants. */
export type Narrowed = ReadonlySet<string>;

export const isPath = (expr: Expr): boolean =>
  expr.kind === "variable" || expr.kind === "deref" || expr.kind === "unwrap" || (expr.kind === "member" && !expr.args);

/** Whether TypeScript gives the expression a type such as `3` or `1 | 2`. It does so for the constants in `literals`. */
export function hasLiteralType(expr: Expr, literals: ReadonlySet<Variable>): boolean {
  if (expr.kind === "unary" || expr.kind === "convert") return hasLiteralType(expr.operand, literals);
  if (expr.kind === "conditional") return [expr.whenTrue, expr.whenFalse].every((arm) => hasLiteralType(arm, literals));
  if (expr.kind === "intrinsic" && expr.name === "merge")
    return expr.args.slice(0, 2).every((arm) => hasLiteralType(arm!, literals));
  if (expr.kind !== "variable") return expr.kind === "literal";
  return literals.has(expr.variable) || expr.variable.constant !== undefined;
}

/** Whether its presence is printed as `x !== undefined`, which TypeScript remembers. */
export const isTestedInPlace = (value: Expr): boolean => value.kind === "variable" && !value.variable.mutable;

/** The variables that equal a literal, or are absent, where `condition` has the value `outcome`. */
export function pinnedBy(condition: Expr, outcome: boolean, literals: ReadonlySet<Variable>): Expr[] {
  if (condition.kind === "unary" && condition.operator === "not")
    return pinnedBy(condition.operand, !outcome, literals);
  if (condition.kind === "present") return !outcome && isTestedInPlace(condition.value) ? [condition.value] : [];
  if (condition.kind !== "binary") return [];
  const { operator, left, right } = condition;
  const operands = [left, right];
  if (operator === "and" || operator === "or") return operands.flatMap((part) => pinnedBy(part, outcome, literals));
  if (operator !== (outcome ? "==" : "/=") || !["integer", "real"].includes(left.type.base)) return [];
  if (!operands.some((operand) => hasLiteralType(operand, literals))) return [];
  return operands
    .map((operand) => (operand.kind === "convert" ? operand.operand : operand))
    .filter((operand) => isPath(operand) && !hasLiteralType(operand, literals));
}

/**
 * Whether TypeScript finds the expression's type by following assignments, as it does for logicals and pointers. It may
 * then infer `true` for a variable that is to change, or, in a loop, go round in a circle and give up.
 */
export function followsAssignments(value: Expr): boolean {
  const isFollowed = (expr: Expr): boolean => isPath(expr) && ["logical", "optional"].includes(expr.type.base);
  return nodesIn([value]).some((node) => isExpr(node) && isFollowed(node));
}

/** Whether control never reaches the end of the statements. */
export function endsAbruptly(body: Statement[]): boolean {
  const last = body.findLast(({ kind }) => kind !== "nothing");
  if (last?.kind === "if") return endsAbruptly(last.then) && endsAbruptly(last.otherwise);
  if (last?.kind === "evaluate") return runtimePropertiesOf(last.value).neverReturns === true;
  return last !== undefined && ["break", "continue", "return"].includes(last.kind);
}
