// The operations that take more than one instruction: narrow integers, division and powers.
import { DOUBLE } from "../ir/types";
import type { Expr, Type } from "../spmd/ir";
import { convert, literal, scalar } from "./expressions";
import { bytesOf, choose, type FunctionWriter, i32, NoTwin, op, valueType, when } from "./function";
import { constantOf, type ExprOf } from "./tree";

const LARGEST_INLINE_EXPONENT = 16;

/** Wraps the result of a 32-bit operation at the width of its type. */
export function narrowed(type: Type, value: string): string {
  return type.base === "integer" && bytesOf(type) < 4 ? op(`i32.extend${8 * bytesOf(type)}_s`, value) : value;
}

/** Evaluates each of `args` once, for a formula that uses them repeatedly. */
export function sharing(
  out: FunctionWriter,
  result: Type,
  args: Expr[],
  formula: (...values: string[]) => string,
): string {
  const code: string[] = [];
  const values = args.map((arg) => out.hold(valueType(arg.type), scalar(out, arg), code));
  return op("block", op("result", valueType(result)), ...code, formula(...values));
}

export function checkedDivision(out: FunctionWriter, name: "div_s" | "rem_s", of: Type, a: string, b: string): string {
  const type = valueType(of);
  const check = when(op(`${type}.eqz`, b), op("call", "$divisionByZero", i32(out.module.place(out.location))));
  const result = op(`${type}.${name}`, a, b);
  if (name === "rem_s") return `${check} ${result}`;
  // The instruction traps where the least integer divided by -1 should wrap.
  const negated = op(`${type}.sub`, literal(of, 0), a);
  return `${check} ${narrowed(of, choose(type, op(`${type}.eq`, b, literal(of, -1)), negated, result))}`;
}

export function divide(out: FunctionWriter, name: "div_s" | "rem_s", left: Expr, right: Expr): string {
  const { type } = left;
  if ((constantOf(right) ?? 0) > 0) return op(`${valueType(type)}.${name}`, scalar(out, left), scalar(out, right));
  return sharing(out, type, [left, right], (a, b) => checkedDivision(out, name, type, a, b));
}

/** Calls JavaScript in double precision, and rounds to `result`. */
export function callHost(out: FunctionWriter, name: string, result: Type, args: Expr[]): string {
  const doubles = args.map((arg) => convert(scalar(out, arg), arg.type, DOUBLE));
  return convert(op("call", out.module.host(name, args.length), ...doubles), DOUBLE, result);
}

/** The exponent of a power that is worked out in line. */
export function smallExponent({ operator, right }: ExprOf<"binary">): number | undefined {
  const exponent = operator === "**" && right.type.base === "integer" ? constantOf(right) : undefined;
  return exponent !== undefined && exponent >= 1 && exponent <= LARGEST_INLINE_EXPONENT ? exponent : undefined;
}

/** Multiplies in the order of the runtime's `power`. */
export function bySquaring(base: string, exponent: number, times: (a: string, b: string) => string): string {
  const factors: string[] = [];
  for (let rest = exponent; rest > 0; rest >>= 1, base = times(base, base)) if (rest & 1) factors.push(base);
  return factors.reduce((a, b) => times(a, b));
}

export function power(out: FunctionWriter, expr: ExprOf<"binary">): string {
  const { left, right, type } = expr;
  const exponent = smallExponent(expr);
  if (exponent) {
    const times = (a: string, b: string): string => op(`${valueType(type)}.mul`, a, b);
    return sharing(out, type, [left], (x) => narrowed(type, bySquaring(x, exponent, times)));
  }
  if (right.type.base === "real") return callHost(out, "pow", type, [left, right]);
  const name = { i32: "integerPower", f32: "singlePower", f64: "power", i64: undefined }[valueType(type)];
  if (!name) throw new NoTwin("**");
  return callHost(out, name, type, [left, right]);
}
