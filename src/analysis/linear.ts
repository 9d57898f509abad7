// Integer expressions as sums of terms, so that subscripts can be compared and printed in their simplest form.
import { binary, constantOf, int } from "../ir/build";
import type { Expr } from "../ir/expressions";
import type { Variable } from "../ir/program";
import { INTEGER, sameType } from "../ir/types";
import { mapOperands } from "../ir/walk";

export interface Linear {
  constant: number;
  terms: Map<string, { expr: Expr; factor: number }>;
}

const identities = new WeakMap<object, number>();
let nextIdentity = 0;

export function identityOf(symbol: object): number {
  if (!identities.has(symbol)) identities.set(symbol, nextIdentity++);
  return identities.get(symbol)!;
}

/** Equal for expressions that are written alike. */
export function keyOf(expr: Expr): string {
  if (expr.kind === "variable") return `v${identityOf(expr.variable)}`;
  return JSON.stringify(expr, (name, value) => {
    if (name === "type" || name === "of") return `${value.base}${value.kind}`;
    if (name === "named") return undefined;
    if (name === "variable" || name === "component" || name === "callee") return identityOf(value);
    return typeof value === "bigint" ? String(value) : value;
  });
}

export function constant(value: number): Linear {
  return { constant: value, terms: new Map() };
}

/** `a + factor * b`. */
export function combine(a: Linear, b: Linear, factor = 1): Linear {
  const terms = new Map(a.terms);
  for (const [key, term] of b.terms) {
    const sum = (terms.get(key)?.factor ?? 0) + factor * term.factor;
    if (sum === 0) terms.delete(key);
    else terms.set(key, { expr: term.expr, factor: sum });
  }
  return { constant: a.constant + factor * b.constant, terms };
}

export function linear(expr: Expr): Linear {
  const value = constantOf(expr);
  if (value !== undefined) return constant(value);
  if (sameType(expr.type, INTEGER)) {
    if (expr.kind === "unary") return combine(constant(0), linear(expr.operand), expr.operator === "negate" ? -1 : 1);
    if (expr.kind === "binary" && ["+", "-", "*"].includes(expr.operator)) {
      const [left, right] = [linear(expr.left), linear(expr.right)];
      if (expr.operator !== "*") return combine(left, right, expr.operator === "+" ? 1 : -1);
      if (left.terms.size === 0) return combine(constant(0), right, left.constant);
      if (right.terms.size === 0) return combine(constant(0), left, right.constant);
    }
  }
  return { constant: 0, terms: new Map([[keyOf(expr), { expr, factor: 1 }]]) };
}

export function toExpr({ constant: offset, terms }: Linear): Expr {
  const ordered = [...terms.values()].sort((a, b) => Math.sign(b.factor) - Math.sign(a.factor));
  const leadsWithOffset = ordered.length === 0 || ordered[0].factor < 0;
  let sum = leadsWithOffset ? int(offset) : undefined;
  for (const { expr, factor } of ordered) {
    const term = Math.abs(factor) === 1 ? expr : binary("*", int(Math.abs(factor)), expr);
    sum = sum ? binary(factor < 0 ? "-" : "+", sum, term) : term;
  }
  return leadsWithOffset || offset === 0 ? sum! : binary(offset < 0 ? "-" : "+", sum!, int(Math.abs(offset)));
}

/** Whether `expr` asks only for a bound of a whole array. */
export function isShapeInquiry(expr: Expr): boolean {
  if (expr.kind !== "intrinsic" || expr.category !== "inquiry" || expr.rank > 0) return false;
  return expr.args[0]?.kind === "variable" && expr.args.slice(1).every((arg) => !arg || arg.kind === "literal");
}

/** `expr` with 1 for each such bound, for questions about values alone. */
export function withoutBounds(expr: Expr): Expr {
  return isShapeInquiry(expr) && expr.type.base === "integer" ? int(1) : mapOperands(expr, withoutBounds);
}

export function factorOf(form: Linear, variable: Variable): number {
  return form.terms.get(`v${identityOf(variable)}`)?.factor ?? 0;
}

/** Equal for forms that differ by a constant. */
export function termsKey({ terms }: Linear): string {
  return [...terms]
    .map(([key, { factor }]) => `${factor}*${key}`)
    .sort()
    .join("+");
}

export function linearKey(form: Linear): string {
  return `${termsKey(form)}+${form.constant}`;
}

export const plus = (a: Expr, b: Expr): Expr => toExpr(combine(linear(a), linear(b)));
export const minus = (a: Expr, b: Expr): Expr => toExpr(combine(linear(a), linear(b), -1));
export const times = (a: Expr, b: Expr): Expr => toExpr(linear(binary("*", a, b)));

/** The number of values in `first:last:step`; negative for some empty ranges. */
export function tripCount(first: Expr, last: Expr, step: Expr): Expr {
  const span = plus(minus(last, first), step);
  const [length, stride] = [constantOf(span), constantOf(step)];
  if (length !== undefined && stride) return int(Math.max(0, Math.trunc(length / stride)));
  return stride === 1 || stride === -1 ? times(span, step) : binary("/", span, step);
}
