// Evaluates constant expressions as the program would: REAL in single precision, integers wrapping at their width.
import { CompileError, type Location } from "../../diagnostics";
import type { ComplexValue, Expr, Value } from "../../ir/expressions";
import { isNumeric, type Type } from "../../ir/types";
import { mapOperands, operands } from "../../ir/walk";

type Real = number | bigint;

export function literal(type: Type, value: Value): Expr {
  return { kind: "literal", type, rank: 0, value: fitted(type, value) };
}

function fitted(type: Type, value: Value): Value {
  if (!isNumeric(type) || type.base === "logical") return type.base === "logical" ? Boolean(value) : value;
  const round = (x: Value): number => (type.kind === 4 ? Math.fround(Number(x)) : Number(x));
  if (type.base === "complex")
    return typeof value === "object" ? { re: round(value.re), im: round(value.im) } : { re: round(value), im: 0 };
  const real = typeof value === "object" ? value.re : value;
  if (type.base === "real") return round(real);
  const whole = BigInt.asIntN(8 * type.kind, typeof real === "bigint" ? real : BigInt(Math.trunc(Number(real)) || 0));
  return type.kind === 8 ? whole : Number(whole);
}

export function isConstant(expr: Expr): boolean {
  return (
    expr.kind === "literal" ||
    expr.kind === "arrayConstant" ||
    (expr.kind === "structure" && expr.values.every(isConstant))
  );
}

/** The array that a PARAMETER stands for, or `expr` itself. */
export function constantValue(expr: Expr): Expr {
  if (expr.kind !== "variable" || expr.variable.storage.class !== "parameter" || !expr.variable.initial) return expr;
  const { initial, dimensions } = expr.variable;
  if (initial.rank === expr.rank) return initial;
  const shape = dimensions.map(({ lower, upper }) => Math.max(0, numberOf(upper!) - numberOf(lower!) + 1));
  return {
    kind: "arrayConstant",
    type: expr.type,
    rank: expr.rank,
    shape,
    elements: Array(shape.reduce((a, b) => a * b, 1)).fill(initial),
  };
}

export const numberOf = (expr: Expr): number => (expr.kind === "literal" ? Number(expr.value) : NaN);

function arithmetic(operator: string, a: Value, b: Value, type: Type, location: Location): Value | undefined {
  if (typeof a === "object") {
    const z = b as ComplexValue;
    if (operator === "+" || operator === "-")
      return operator === "+" ? { re: a.re + z.re, im: a.im + z.im } : { re: a.re - z.re, im: a.im - z.im };
    return operator === "*" ? { re: a.re * z.re - a.im * z.im, im: a.re * z.im + a.im * z.re } : undefined;
  }
  if (typeof a === "string" && operator === "//") return a + b;
  if (typeof a === "string") [a, b] = [a.padEnd(String(b).length), String(b).padEnd(a.length)];
  if (type.base === "integer") [a, b] = [BigInt(a), BigInt(b as Real)];
  const [x, y] = [a as number, b as number];
  if (type.base === "integer" && operator === "/" && b === 0n) throw new CompileError(location, "division by zero");
  if (type.base === "integer" && operator === "**" && (y < 0 || y > 64)) return undefined;
  const results: Record<string, () => Value> = {
    "+": () => x + y,
    "-": () => x - y,
    "*": () => x * y,
    "/": () => x / y,
    "**": () => x ** y,
    "==": () => x === y,
    "/=": () => x !== y,
    "<": () => x < y,
    "<=": () => x <= y,
    ">": () => x > y,
    ">=": () => x >= y,
    and: () => x && y,
    or: () => x || y,
    eqv: () => x === y,
    neqv: () => x !== y,
  };
  return results[operator]();
}

const MATH = [
  "sqrt",
  "exp",
  "log",
  "log10",
  "sin",
  "cos",
  "tan",
  "asin",
  "acos",
  "atan",
  "atan2",
  "sinh",
  "cosh",
  "tanh",
  "floor",
];

function elementalValue(name: string, values: Value[]): Value | undefined {
  if (values.some((value) => typeof value === "object")) return undefined;
  const [x, y] = values as number[];
  if (MATH.includes(name)) return (Math as unknown as Record<string, (...args: number[]) => number>)[name](x, y);
  const results: Record<string, () => Value | undefined> = {
    abs: () => (x < 0 ? -x : x),
    max: () => (values as number[]).reduce((a, b) => (b > a ? b : a)),
    min: () => (values as number[]).reduce((a, b) => (b < a ? b : a)),
    mod: () => (y ? x % y : undefined),
    modulo: () => (y ? ((x % y) + y) % y : undefined),
    nint: () => Math.sign(x) * Math.round(Math.abs(x)),
    ceiling: () => Math.ceil(x),
    iand: () => x & y,
    ior: () => x | y,
    ieor: () => x ^ y,
    not: () => ~x,
    ishft: () => (x >= 0 ? BigInt(x) << BigInt(y) : undefined),
    char: () => String.fromCharCode(Number(x) & 255),
    ichar: () => String(x).charCodeAt(0),
    len_trim: () => String(x).replace(/ +$/, "").length,
    cmplx: () => ({ re: x, im: y }),
    merge: () => (values[2] ? x : y),
  };
  return Object.hasOwn(results, name) ? results[name]() : undefined;
}

function scalarValue(expr: Expr, values: Value[], location: Location): Value | undefined {
  const [a, b] = values;
  switch (expr.kind) {
    case "convert":
      return typeof a === "number" && !Number.isFinite(a) ? undefined : a;
    case "unary":
      if (expr.operator !== "negate") return expr.operator === "not" ? !a : a;
      return typeof a === "object" ? { re: -a.re, im: -a.im } : -(a as Real);
    case "binary":
      return arithmetic(
        expr.operator,
        a,
        expr.operator === "**" && expr.type.base === "real" ? Number(b) : b,
        expr.type,
        location,
      );
    case "intrinsic":
      return expr.category === "elemental" ? elementalValue(expr.name, values) : undefined;
    default:
      return undefined;
  }
}

/** An operator, conversion or elemental intrinsic, evaluated if its operands are constants. */
export function fold(expr: Expr, location: Location): Expr {
  const parts = operands(expr).map(constantValue);
  if (!parts.every((part) => part.kind === "literal" || part.kind === "arrayConstant")) return expr;
  const array = parts.find((part) => part.kind === "arrayConstant");
  if (!array) {
    const value = scalarValue(
      expr,
      parts.map((part) => (part as { value: Value }).value),
      location,
    );
    return value === undefined ? expr : literal(expr.type, value);
  }
  const at = (part: Expr, k: number): Expr => (part.kind === "arrayConstant" ? part.elements[k] : part);
  const elements = array.elements.map((_, k) =>
    fold({ ...mapOperands(expr, (part) => at(constantValue(part), k)), rank: 0 }, location),
  );
  return elements.every(isConstant) ? { ...array, type: expr.type, elements } : expr;
}
