// Integer expressions as sums of terms, so that subscripts can be compared and printed in their simplest form.
// A named constant is a term like any other, so what is found of a form holds however the constant is edited.
import { binary, int } from "../ir/build";
import {
  fix,
  isEditable,
  isUsersConstant,
  limit,
  presentValueOf,
  tentatively,
  withFormula,
  writtenValueOf,
} from "../ir/constants";
import type { Expr, Literal } from "../ir/expressions";
import type { Variable } from "../ir/program";
import { INTEGER, sameType } from "../ir/types";
import { mapOperands, operands } from "../ir/walk";

interface Term {
  expr: Expr;
  factor: number;
}

export interface Linear {
  constant: number;
  terms: Map<string, Term>;
}

const identities = new WeakMap<object, number>();
let nextIdentity = 0;

export function identityOf(symbol: object): number {
  if (!identities.has(symbol)) identities.set(symbol, nextIdentity++);
  return identities.get(symbol)!;
}

/** Equal for expressions that are written alike. */
export const keyOf = (expr: Expr): string => keyWith(expr, (constant) => constant);

/** The same, with other named constants standing in for its own. */
export function keyWith(expr: Expr, standIn: (constant: Variable) => Variable): string {
  if (expr.kind === "variable") return `v${identityOf(expr.variable)}`;
  if (expr.kind === "literal" && expr.named && isEditable(expr)) return `c${identityOf(standIn(expr.named))}`;
  return JSON.stringify(expr, function (this: Partial<Expr>, name, value) {
    if (name === "type" || name === "of") return `${value.base}${value.kind}`;
    if (name === "named") return value && isUsersConstant(value) ? identityOf(standIn(value)) : undefined;
    if (name === "variable" || name === "component" || name === "callee") return identityOf(value);
    // JSON has no negative zero, and writes NaN and both infinities as null.
    if (Object.is(value, -0) && this.type?.base !== "integer") return "-0";
    return typeof value === "bigint" || (typeof value === "number" && !Number.isFinite(value)) ? String(value) : value;
  });
}

export function constant(value: number): Linear {
  return { constant: value, terms: new Map() };
}

/** `a + factor * b`. */
export function combine(a: Linear, b: Linear, factor = 1): Linear {
  const terms = new Map(a.terms);
  for (const [key, other] of b.terms) {
    const sum = (terms.get(key)?.factor ?? 0) + factor * other.factor;
    if (sum === 0) terms.delete(key);
    else terms.set(key, { expr: other.expr, factor: sum });
  }
  return { constant: a.constant + factor * b.constant, terms };
}

const term = (expr: Expr): Linear => ({ constant: 0, terms: new Map([[keyOf(expr), { expr, factor: 1 }]]) });

const negated = (operand: Expr): Expr => ({
  kind: "unary",
  operator: "negate",
  type: INTEGER,
  rank: operand.rank,
  operand,
});

const folded = (value: number, formula: Expr): Expr => withFormula(int(value | 0), formula);

/** Undefined unless `expr` is a sum, or a product by a number. */
function expanded(expr: Expr, formOf: (operand: Expr) => Linear): Linear | undefined {
  if (!sameType(expr.type, INTEGER)) return undefined;
  if (expr.kind === "unary") return combine(constant(0), formOf(expr.operand), expr.operator === "negate" ? -1 : 1);
  if (expr.kind !== "binary" || !["+", "-", "*"].includes(expr.operator)) return undefined;
  const [left, right] = [formOf(expr.left), formOf(expr.right)];
  if (expr.operator !== "*") return combine(left, right, expr.operator === "+" ? 1 : -1);
  if (left.terms.size === 0) return combine(constant(0), right, left.constant);
  if (right.terms.size === 0) return combine(constant(0), left, right.constant);
  const [a, b] = [left, right].map(presentSum);
  return a === undefined || b === undefined ? undefined : term(folded(Math.imul(a, b), expr));
}

export function linear(expr: Expr): Linear {
  const value = writtenValueOf(expr);
  if (value !== undefined) return constant(value);
  return expanded((expr.kind === "literal" && expr.formula) || expr, linear) ?? term(expr);
}

/** Undefined unless every term is a constant. */
function presentSum({ constant: offset, terms }: Linear): number | undefined {
  let sum = offset;
  for (const { expr, factor } of terms.values()) sum += factor * (presentValueOf(expr) ?? NaN);
  return Number.isNaN(sum) ? undefined : sum;
}

/** The form with numbers for its named constants. It fixes none of them: that is for whoever relies on the result. */
export function withPresentValues(form: Linear): Linear {
  const valued = (expr: Expr): Linear => {
    const value = presentValueOf(expr);
    return value === undefined ? (expanded(expr, valued) ?? term(expr)) : constant(value);
  };
  let sum = constant(form.constant);
  for (const { expr, factor } of form.terms.values()) sum = combine(sum, valued(expr), factor);
  return sum;
}

/** Whether the form is a constant that reaches `bound`. A yes limits the named constants in it, or else fixes them. */
export function isAtLeast(form: Linear, bound: number): boolean {
  const present = withPresentValues(form);
  if (present.terms.size > 0 || present.constant < bound) return false;
  const [only, other] = form.terms.values();
  if (!only) return true;
  if (other) return (fix(toExpr(form)), true);
  const edge = (bound - form.constant) / only.factor;
  const { formula } = only.expr as Partial<Literal>;
  const divisor = formula?.kind === "binary" && formula.operator === "/" ? writtenValueOf(formula.right)! : NaN;
  if (only.factor < 0) limit(only.expr, "at most", Math.floor(edge));
  else if (divisor > 0 && edge > 0) return isAtLeast(linear(operands(formula!)[0]), Math.ceil(edge) * divisor);
  else limit(only.expr, "at least", Math.ceil(edge));
  return true;
}

/** Whether the expression is a constant above zero, whatever edit is made. */
export function isSurelyPositive(expr: Expr): boolean {
  const { answer, usesValues } = tentatively(() => isAtLeast(linear(expr), 1));
  return answer && !usesValues;
}

/** A literal, if every term is one. */
export function toExpr(form: Linear): Expr {
  const [sum, value] = [sumOf(form), presentSum(form)];
  return value === undefined || sum.kind === "literal" ? sum : folded(value, sum);
}

function sumOf({ constant: offset, terms }: Linear): Expr {
  const rank = ({ expr, factor }: Term): number => (factor < 0 ? 2 : 0) + Number(expr.kind === "literal");
  const ordered = [...terms.values()].sort((a, b) => rank(a) - rank(b));
  const leadsWithOffset = ordered.length === 0 || (ordered[0].factor < 0 && offset !== 0);
  let sum = leadsWithOffset ? int(offset) : undefined;
  for (const { expr, factor } of ordered) {
    const part = Math.abs(factor) === 1 ? expr : binary("*", int(Math.abs(factor)), expr);
    sum = sum ? binary(factor < 0 ? "-" : "+", sum, part) : factor < 0 ? negated(part) : part;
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
  const [length, stride] = [writtenValueOf(span), writtenValueOf(step)];
  if (length !== undefined && stride) return int(Math.max(0, Math.trunc(length / stride)));
  if (stride === 1 || stride === -1) return times(span, step);
  const [count, quotient] = [binary("/", span, step), presentValueOf(span)! / presentValueOf(step)!];
  return Number.isFinite(quotient) ? folded(quotient, count) : count;
}
