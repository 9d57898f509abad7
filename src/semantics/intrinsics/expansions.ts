// The functions that are written in terms of operators, conversions or other intrinsics, so that later stages see few.
import { messages } from "../../base/catalogue";
import { CompileError, type Location } from "../../base/diagnostics";
import { binary, declarationOf, int, isDesignator } from "../../ir/build";
import type { Expr, Intrinsic } from "../../ir/expressions";
import type { BinaryOperator } from "../../base/operators";
import { DOUBLE, INTEGER, isNumeric, type NumericType, type Type } from "../../ir/types";
import { convertTo } from "../expressions/conversion";
import { fold } from "../expressions/folding";
import { lengthOf } from "./inquiries";

const COMPARISONS: Record<string, BinaryOperator> = { lge: ">=", lgt: ">", lle: "<=", llt: "<" };
const BOOLEAN: Record<string, [BinaryOperator, string]> = {
  and: ["and", "iand"],
  or: ["or", "ior"],
  xor: ["neqv", "ieor"],
};
const IO_STATUS: Record<string, number> = { is_iostat_end: -1, is_iostat_eor: -2 };
/** Cray's conditional merges, by how each compares its third argument with zero. */
const MERGE_TESTS: Record<string, BinaryOperator> = { cvmgp: ">=", cvmgm: "<", cvmgz: "==", cvmgn: "/=" };
export const INTEGER_CONVERSIONS = ["int", "int1", "int2", "int4", "int8"];

/** These change or read what all processors keep alike: a random stream, or the files. */
const SHARED_STATE = [
  ...["random", "rand", "irand", "drand", "ranf", "unix_seed"],
  ...["unix_status", "ftell", "isatty", "ierrno", "gerror", "malloc"],
];

/** A value that comes from outside the program: a clock, the environment, or a random stream. */
export function reading(name: string, type: Type, ...args: (Expr | undefined)[]): Intrinsic {
  const readsClock = !SHARED_STATE.includes(name);
  return { kind: "intrinsic", name, category: "impure", type, rank: 0, args, readsClock };
}

/** A call of the bit functions on an integer of under 32 bits, as one on its bits in a default integer. */
function widened(call: Intrinsic, width: number, location: Location): Expr | undefined {
  const [i, shift, size] = call.args as Expr[];
  const apply = (name: string, ...args: Expr[]): Expr => fold({ ...call, name, type: INTEGER, args }, location);
  const wide = convertTo(i, INTEGER, location);
  const bits = (name: string, operand: number): Expr =>
    fold({ ...call, name, type: INTEGER, rank: i.rank, args: [wide, int(operand)] }, location);
  const unsigned = (): Expr => bits("iand", 2 ** width - 1);
  switch (call.name) {
    case "ishft":
      return convertTo(apply("ishft", unsigned(), shift), call.type, location);
    case "ishftc":
      return convertTo(apply("ishftc", wide, shift, size ?? int(width)), call.type, location);
    case "leadz":
      return fold(binary("-", apply("leadz", unsigned()), int(32 - width)), location);
    case "trailz":
      return apply("trailz", bits("ibset", width));
    case "popcnt":
      return apply("popcnt", unsigned());
    default:
      return undefined;
  }
}

function impure(call: Intrinsic, location: Location): Expr {
  const { name, type, args } = call;
  const source = { second: "cpu_time", dclock: "elapsed_seconds", time8: "time", mclock: "cpu_time" }[name] ?? name;
  const isExact = ["irand", "getpid", "getuid", "getgid", "ierrno", "isatty"].includes(name);
  if (!isNumeric(type) || isExact) return reading(source, type, ...args);
  const value = reading(source, DOUBLE, ...(name === "ranf" ? [] : args));
  const scaled = name === "mclock" ? binary("*", value, convertTo(int(1000), DOUBLE, location)) : value;
  return convertTo(scaled, type, location);
}

/** `call` in the terms of the IR, folded. Its type is what its KIND argument asks for, and that is not among its arguments. */
export function expand(call: Intrinsic, location: Location): Expr {
  const { name, type, rank } = call;
  const [first, second, third] = call.args as Expr[];
  const as = (expr: Expr, to: Type = type): Expr => convertTo(expr, to, location);
  const operation = (operator: BinaryOperator, a: Expr, b: Expr): Expr => fold(binary(operator, a, b), location);
  const renamed = (other: string, ...args: Expr[]): Expr => expand({ ...call, name: other, args }, location);
  if (call.category === "impure") return impure(call, location);
  if (name in COMPARISONS) return operation(COMPARISONS[name], first, second);
  if (name in IO_STATUS) return operation("==", first, int(IO_STATUS[name]));
  if (name in BOOLEAN) {
    const [operator, bitwise] = BOOLEAN[name];
    return type.base === "logical" ? operation(operator, first, second) : renamed(bitwise, first, second);
  }
  if (name in MERGE_TESTS)
    return renamed("merge", first, second, operation(MERGE_TESTS[name], third, as(int(0), third.type)));
  if (/^bessel_.[01]$/.test(name)) return renamed(`${name.slice(0, -1)}n`, int(Number(name.at(-1))), first);
  if ([...INTEGER_CONVERSIONS, "real", "dble", "logical"].includes(name) || (name.endsWith("cmplx") && !second)) {
    const value = as(first);
    const isVariable = isDesignator(value) || (value === first && value.kind !== "literal");
    return isVariable ? fold({ kind: "unary", operator: "parentheses", type, rank, operand: value }, location) : value;
  }
  switch (name) {
    case "cmplx":
    case "dcmplx": {
      const part: Type = { ...(type as NumericType), base: "real" };
      return fold({ ...call, name: "cmplx", args: [as(first, part), as(second, part)] }, location);
    }
    case "cvmgt":
      return renamed("merge", first, second, third);
    case "cotan":
    case "cotand":
      return operation("/", as(int(1)), renamed(name.slice(2), first));
    case "dprod":
      return operation("*", as(first), as(second));
    case "aint":
    case "anint":
      return as(fold({ ...call, type: first.type }, location));
    case "shiftl":
      return renamed("ishft", first, second);
    case "shiftr":
      return renamed("ishft", first, operation("-", int(0), second));
    case "poppar":
      return renamed("iand", renamed("popcnt", first), int(1));
    case "selected_real_kind":
      return fold({ ...call, args: [first ?? int(0), second] }, location);
    case "null":
      if (first && !declarationOf(first)?.pointer && !declarationOf(first)?.allocatable && first.kind !== "call")
        throw new CompileError(location, messages.moldNotPointer());
      return call;
    case "transfer": {
      const mold: Type =
        second.type.base === "character" ? { base: "character", length: lengthOf(second) } : second.type;
      return fold({ ...call, type: mold, args: [first, third] }, location);
    }
  }
  const isShort = first?.type.base === "integer" && first.type.kind < 4;
  return (isShort && widened(call, 8 * (first.type as NumericType).kind, location)) || fold(call, location);
}
