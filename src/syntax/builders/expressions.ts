// Names, constants, operations and their lists.
import { messages } from "../../base/catalogue";
import type { Comparison } from "../../base/operators";
import type { Argument, Expr, ImpliedDo, Item, LoopControl, Name, Range, Star } from "../ast";
import type { Cursor } from "../cursor";
import { type Fields, node } from "./node";

type BinaryOperator = (Expr & { kind: "binary" })["operator"];
type Radix = "b" | "o" | "z" | "x";

const COMPARISONS = { eq: "==", ne: "/=", lt: "<", le: "<=", gt: ">", ge: ">=" } as const;

export const name = (at: Cursor): Name => ({ name: at.text, spelling: at.written, location: at.location });

/** A name that is not spelt so in the source. */
export const impliedName = (at: Cursor, name: string): Name => ({ name, spelling: name, location: at.location });

/** `OPERATOR(.EQ.)` and `OPERATOR(==)` are one name. */
export function genericName(at: Cursor, word: string, operator: string): Name {
  const symbol = Object.entries(COMPARISONS).find(([letters]) => operator === `.${letters}.`)?.[1];
  return impliedName(at, `${word}(${symbol ?? operator})`);
}

export const expression = (at: Cursor, fields: Fields<Expr>): Expr => node<Expr>(at, fields);

export const nameExpression = (name: Name): Expr => ({ kind: "name", ...name });

export const comparison = (letters: keyof typeof COMPARISONS): Comparison => COMPARISONS[letters];

export const definedOperator = (letters: string): `.${string}.` => `.${letters}.`;

/** Groups from the left. */
export function chain(first: Expr, rest: [BinaryOperator, Expr][]): Expr {
  let left = first;
  for (const [operator, right] of rest) left = { kind: "binary", operator, left, right, location: left.location };
  return left;
}

export function designator(first: Expr, parts: (Argument[] | Name)[]): Expr {
  const { location } = first;
  let base = first;
  for (const part of parts)
    base = Array.isArray(part)
      ? { kind: "apply", base, args: part, location }
      : { kind: "component", base, component: part, location };
  return base;
}

export function number(at: Cursor, text: string, kindParameter: Expr | null): Expr {
  return expression(at, { kind: /^\d+$/.test(text) ? "integer" : "real", text, kindParameter });
}

export function unquoted(at: Cursor): string {
  const { written } = at;
  const quote = written[0];
  return at.unescaped(written.slice(1, -1).replaceAll(quote + quote, quote));
}

export const formatText = (at: Cursor): string => at.written.replace(/'[^']*'|"[^"]*"/g, (text) => at.unescaped(text));

/** A character constant, or a substring of one. */
export function string(at: Cursor, value: string, args: Argument[] | null): Expr {
  const base = expression(at, { kind: "string", value });
  return args ? expression(at, { kind: "apply", base, args }) : base;
}

/** `'ff'z` for `z'ff'`. */
export function radixLast(at: Cursor, radix: Radix, digits: string): [Radix, string] {
  at.diagnostics.nonstandard(at.location, messages.nonstandardBoz(at.written));
  return [radix, digits];
}

export function fitsRadix([radix, digits]: [Radix, string]): boolean {
  return radix === "b" ? /^[01]+$/.test(digits) : radix !== "o" || /^[0-7]+$/.test(digits);
}

export function boz(at: Cursor, [radix, digits]: [Radix, string]): Expr {
  return expression(at, { kind: "boz", value: BigInt(`0${radix.replace("z", "x")}${digits}`) });
}

export function bracketedConstructor(at: Cursor, items: Item[]): Expr {
  at.diagnostics.nonstandard(at.location, messages.bracketConstructor());
  return expression(at, { kind: "arrayConstructor", items });
}

export function complexOrParentheses(at: Cursor, re: Expr, im: Expr | null): Expr {
  return expression(at, im ? { kind: "complex", re, im } : { kind: "parentheses", operand: re });
}

export const argument = (keyword: Name | null, value: Argument["value"]): Argument => ({
  keyword: keyword?.name,
  value,
});

/** `afterColon` is the upper bound and the stride. Without a colon there is a `lower`. */
export function subscript(at: Cursor, lower: Expr | null, afterColon: [Expr | null, Expr | null] | null): Expr | Range {
  return afterColon ? node<Range>(at, { kind: "range", lower, upper: afterColon[0], stride: afterColon[1] }) : lower!;
}

export const star = (at: Cursor, label: number | null): Star => node<Star>(at, { kind: "star", label });

export function loopControl(variable: Name, first: Expr, last: Expr, step: Expr | null): LoopControl {
  return { variable, first, last, step: step ?? undefined };
}

export function impliedDo(at: Cursor, items: Item[], control: LoopControl): ImpliedDo {
  return { kind: "impliedDo", items, ...control, location: at.location };
}
