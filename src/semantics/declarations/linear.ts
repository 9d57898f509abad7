// Reduces an align subscript to `stride * dummy + offset` (HPF 2.0 section 3.4).
import { binary, int } from "../../ir/build";
import { writtenValueOf } from "../../ir/constants";
import { constantValue } from "../expressions/folding";
import type { Expr } from "../../ir/expressions";
import type { Variable } from "../../ir/program";
import { someExpr } from "../../ir/walk";

export interface Linear {
  stride: Expr;
  offset: Expr;
}

export function mentions(expr: Expr, variable: Variable): boolean {
  return someExpr(expr, (inner) => inner.kind === "variable" && inner.variable === variable);
}

function combine(operator: "+" | "-" | "*", left: Expr, right: Expr): Expr {
  const [a, b] = [writtenValueOf(left), writtenValueOf(right)];
  if (operator === "*" && (a === 0 || b === 0)) return int(0);
  const identity = operator === "*" ? 1 : 0;
  if (b === identity) return left;
  return a === identity && operator !== "-" ? right : constantValue(binary(operator, left, right));
}

function scale({ stride, offset }: Linear, factor: Expr): Linear {
  return { stride: combine("*", stride, factor), offset: combine("*", offset, factor) };
}

/** Undefined if `expr` is not linear in `dummy`. */
export function linearIn(expr: Expr, dummy: Variable): Linear | undefined {
  if (!mentions(expr, dummy)) return { stride: int(0), offset: expr };
  if (expr.kind === "variable") return { stride: int(1), offset: int(0) };
  if (expr.kind === "unary" || expr.kind === "convert") {
    const operand = linearIn(expr.operand, dummy);
    return operand && expr.kind === "unary" && expr.operator === "negate" ? scale(operand, int(-1)) : operand;
  }
  if (expr.kind !== "binary") return undefined;
  const [left, right] = [linearIn(expr.left, dummy), linearIn(expr.right, dummy)];
  if (!left || !right) return undefined;
  const { operator } = expr;
  if (operator === "+" || operator === "-") {
    return {
      stride: combine(operator, left.stride, right.stride),
      offset: combine(operator, left.offset, right.offset),
    };
  }
  if (operator !== "*") return undefined;
  if (!mentions(expr.left, dummy)) return scale(right, expr.left);
  return mentions(expr.right, dummy) ? undefined : scale(left, expr.right);
}
