// TypeScript remembers that `i === 1` held, even across a call that changes `i`, and then refuses `i === 2`.
// This follows what it would remember, so that only such a comparison needs a cast.
import type { Expr, Statement } from "../../spmd/ir";
import { runtimePropertiesOf } from "../../spmd/walk";

/** The printed forms of the variables that TypeScript takes for constants. */
export type Narrowed = ReadonlySet<string>;

export const isPath = (expr: Expr): boolean =>
  expr.kind === "variable" || expr.kind === "deref" || expr.kind === "unwrap" || (expr.kind === "member" && !expr.args);

/** The variables that equal a literal where `condition` has the value `outcome`. */
export function pinnedBy(condition: Expr, outcome: boolean): Expr[] {
  if (condition.kind === "unary" && condition.operator === "not") return pinnedBy(condition.operand, !outcome);
  if (condition.kind !== "binary") return [];
  const { operator, left, right } = condition;
  if (operator === "and" || operator === "or") return [...pinnedBy(left, outcome), ...pinnedBy(right, outcome)];
  if (operator !== (outcome ? "==" : "/=") || !["integer", "real"].includes(left.type.base)) return [];
  return left.kind === "literal" || right.kind === "literal" ? [left, right].filter(isPath) : [];
}

/** Whether control never reaches the end of the statements. */
export function endsAbruptly(body: Statement[]): boolean {
  const last = body.findLast(({ kind }) => kind !== "nothing");
  if (last?.kind === "if") return endsAbruptly(last.then) && endsAbruptly(last.otherwise);
  if (last?.kind === "evaluate") return runtimePropertiesOf(last.value).neverReturns === true;
  return last !== undefined && ["break", "continue", "return"].includes(last.kind);
}
