// Fortran's arithmetic in JavaScript's numbers. A result is wrapped or rounded unless that cannot change it.
import type { Value } from "../../ir/expressions";
import type { NumericType } from "../../ir/types";
import type { Type } from "../../spmd/ir";
import { called, type Code, infix, method, numeral, prefixed, primary, type Range, unfitted } from "./code";

export const isLong = (type: Type): boolean => type.base === "integer" && type.kind === 8;
const isShort = (type: Type): type is NumericType & { kind: 1 | 2 | 4; base: "integer" } =>
  type.base === "integer" && type.kind < 8;

const rangeOfKind = (kind: number): Range => [-(2 ** (8 * kind - 1)), 2 ** (8 * kind - 1) - 1];
const WORD = rangeOfKind(4);
/** An index is taken to stay this far from overflow, so that adding a small constant to it needs no wrap. */
const HEADROOM = 64;
export const INDEX: Range = [WORD[0] + HEADROOM, WORD[1] - HEADROOM];
/** The integers that a single and a double hold exactly, with room for a sum. */
const [SINGLE, DOUBLE] = [2 ** 24, 2 ** 52].map((limit): Range => [-limit, limit]);

export const rangeOf = (code: Code): Range => code.range ?? WORD;
const within = ([low, high]: Range, [least, most]: Range): boolean => low >= least && high <= most;
const spanning = (...values: number[]): Range => [Math.min(...values), Math.max(...values)];
const hasZero = ([low, high]: Range): boolean => low <= 0 && high >= 0;

export const integerLiteral = (value: number): Code => ({
  ...numeral(String(value)),
  range: [value, value],
  constant: value,
});

/** A reader may give a named constant another value, so little is assumed of this one. */
export const namedConstant = (code: Code, value: number): Code => ({
  ...code,
  range: spanning(...INDEX, value),
  constant: value,
});

/** The values of a DO loop's index. */
export function indexRange(first: Code, last: Code, step: number | undefined): Range {
  const [from, to] = [first, last].map((bound) =>
    bound.constant === undefined
      ? rangeOf(bound).map((end) => Math.min(Math.max(end, INDEX[0]), INDEX[1]))
      : rangeOf(bound),
  );
  if (step === undefined) return spanning(...from, ...to);
  return step > 0 ? [from[0], Math.max(from[1], to[1])] : [Math.min(from[0], to[0]), from[1]];
}

function wrapped(kind: number, exact: Code): Code {
  const range = rangeOfKind(kind);
  const fits = within(rangeOf(exact), range);
  if (fits && !exact.mayBeMinusZero) return exact;
  const shift = integerLiteral(32 - 8 * kind);
  const code = kind === 4 ? infix(exact, "|", integerLiteral(0)) : infix(infix(exact, "<<", shift), ">>", shift);
  return { ...code, operation: undefined, range: fits ? exact.range : range, unfitted: exact };
}

/** Brings an exact result back to what its type can hold. */
export function fitted(type: Type, exact: Code): Code {
  if (isShort(type)) return wrapped(type.kind, exact);
  if (isLong(type)) return { ...called("BigInt.asIntN", primary("64"), exact), unfitted: exact };
  if (type.base === "real" && type.kind === 4) return { ...called("fround", exact), unfitted: exact };
  return type.base === "complex" && type.kind === 4 ? { ...method(exact, "single"), unfitted: exact } : exact;
}

/** As `fitted`, for a number that may be large or have a fraction. */
export function truncated(type: Type, value: Code): Code {
  if (!isShort(type)) return fitted(type, value);
  return { ...wrapped(type.kind, { ...value, range: DOUBLE }), unfitted: undefined };
}

/** For a comparison or a subscript, to which -0 is 0. */
export function compared(code: Code): Code {
  const exact = code.unfitted;
  return exact?.range && code.range && within(exact.range, code.range) ? exact : code;
}

export function literal(type: Type, value: Value): Code {
  if (typeof value === "string") return primary(JSON.stringify(value));
  if (typeof value === "object") {
    const parts = [value.re, value.im].map((part) => literal({ ...(type as NumericType), base: "real" }, part));
    return called("new hpf.Complex", ...parts);
  }
  if (typeof value !== "number") return numeral(`${value}${typeof value === "bigint" ? "n" : ""}`);
  if (type.base === "integer") return integerLiteral(value);
  if (type.base === "real" && type.kind === 4 && String(value).length > 9) {
    const digits = [1, 2, 3, 4, 5, 6, 7, 8, 9].find((count) => Math.fround(Number(value.toPrecision(count))) === value);
    const shortest = Number(value.toPrecision(digits));
    if (shortest !== value) return fitted(type, numeral(String(shortest)));
  }
  return numeral(Object.is(value, -0) ? "-0" : String(value));
}

const OPERATIONS: Record<string, (a: number, b: number) => number> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
};

/** A constant expression that overflows is an error in Fortran, whatever values its named constants are given. */
function folded(code: Code, value: number | undefined): Code {
  if (value === undefined || !Object.is(value | 0, value)) return code;
  return within(rangeOf(code), INDEX)
    ? { ...code, constant: value, mayBeMinusZero: false }
    : namedConstant({ ...code, mayBeMinusZero: false }, value);
}

/** `+`, `-` or `*` of integers, with no wrap. */
export function exactly(a: Code, operator: string, b: Code): Code {
  const [operate, x, y] = [OPERATIONS[operator], rangeOf(a), rangeOf(b)];
  const range = spanning(...x.flatMap((end) => y.map((other) => operate(end, other))));
  const mayBeMinusZero =
    operator === "*"
      ? a.mayBeMinusZero || b.mayBeMinusZero || (hasZero(x) && y[0] < 0) || (hasZero(y) && x[0] < 0)
      : a.mayBeMinusZero && (operator === "-" || b.mayBeMinusZero);
  const value = a.constant === undefined || b.constant === undefined ? undefined : operate(a.constant, b.constant);
  return folded({ ...infix(a, operator, b), range, mayBeMinusZero }, value);
}

/** `+`, `-` or `*` of integers. The low bits of the result need only the low bits of the operands. */
export function integerOperation(type: Type, left: Code, operator: string, right: Code): Code {
  const [a, b] = [unfitted(left), unfitted(right)];
  if (isLong(type)) return fitted(type, infix(a, operator, b));
  const exact = exactly(a, operator, b);
  if (within(rangeOf(exact), DOUBLE)) return fitted(type, exact);
  return fitted(type, operator === "*" ? called("Math.imul", a, b) : exactly(left, operator, right));
}

export function negated(type: Type, operand: Code): Code {
  if (type.base === "complex") return method(operand, "negated");
  // Rounding is the same on both sides of zero.
  if (type.base === "real")
    return { ...prefixed("-", operand), unfitted: operand.unfitted && prefixed("-", operand.unfitted) };
  const value = unfitted(operand);
  const [low, high] = rangeOf(value);
  const exact: Code = { ...prefixed("-", value), range: [-high, -low], mayBeMinusZero: hasZero([low, high]) };
  return fitted(type, folded(exact, value.constant === undefined ? undefined : -value.constant));
}

/** `divisor` is known not to be zero, or else `isChecked`. */
export function quotient(type: Type, dividend: Code, divisor: Code, isChecked: boolean): Code {
  if (isLong(type)) return fitted(type, infix(dividend, "/", isChecked ? called("hpf.divisor", divisor) : divisor));
  if (isChecked) return fitted(type, called("hpf.div", dividend, divisor));
  const code = truncated(type, infix(compared(dividend), "/", divisor));
  const [least] = rangeOf(divisor);
  if (least < 1) return code;
  return { ...code, range: spanning(0, ...rangeOf(dividend).map((end) => Math.trunc(end / least))) };
}

export function remainder(type: Type, dividend: Code, divisor: Code, isChecked: boolean): Code {
  if (isLong(type)) return infix(dividend, "%", isChecked ? called("hpf.divisor", divisor) : divisor);
  const most = Math.min(WORD[1], Math.max(1, ...rangeOf(divisor).map(Math.abs)) - 1);
  const isSigned = rangeOf(dividend)[0] < 0;
  const range: Range = [isSigned ? -most : 0, most];
  const call: Code = { ...called("hpf.mod", dividend, divisor), range };
  if (isChecked) return call;
  const plain: Code = { ...infix(dividend, "%", divisor), range, mayBeMinusZero: isSigned };
  return isSigned ? { ...call, unfitted: plain } : plain;
}

/** `from` is not complex, unless `to` is. */
export function converted(value: Code, from: Type, to: Type): Code {
  const { kind } = from as NumericType;
  if (to.base === "complex" && from.base !== "complex")
    return called("new hpf.Complex", converted(value, from, { ...to, base: "real" }), primary("0"));
  if (from.base === to.base && kind === (to as NumericType).kind) return value;
  if (isLong(to)) return called(from.base === "integer" ? "BigInt" : "hpf.toLong", value);
  if (isLong(from)) return fitted(to, called(to.base === "integer" ? "hpf.lowWord" : "hpf.fromLong", value));
  if (from.base !== "integer") return truncated(to, { ...value, unfitted: undefined });
  if (to.base === "integer") return wrapped(to.kind, { ...value, unfitted: undefined });
  const number: Code = { text: value.text, precedence: value.precedence };
  return within(rangeOf(value), SINGLE) ? number : fitted(to, number);
}

/** A value that is read from a variable or an array, or returned. */
export const ofType = (type: Type, code: Code): Code =>
  isShort(type) && !code.range ? { ...code, range: rangeOfKind(type.kind) } : code;
