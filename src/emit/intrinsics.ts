// Prints the elemental intrinsics.
import type { Expr, Type } from "../spmd/ir";
import { type ExpressionPrinter, fitted, isLong } from "./expressions";

const BITWISE: Record<string, string> = { iand: "&", ior: "|", ieor: "^" };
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
  "abs",
  "max",
  "min",
  "floor",
];
const EXACT = ["abs", "max", "min", "sign", "aint", "anint", "mod", "aimag", "conjg", "cmplx"];

export function printIntrinsic(printer: ExpressionPrinter, name: string, args: Expr[], type: Type): string {
  const [a, b, c] = args.map((arg) => printer.print(arg));
  const of = args[0].type;
  const rounded = (text: string): string => (EXACT.includes(name) && of.base !== "complex" ? text : fitted(type, text));
  if (name === "merge") return `(${c} ? ${a} : ${b})`;
  if (name === "cmplx") return `new hpf.Complex(${a}, ${b})`;
  if (name === "aimag") return `${a}.im`;
  if (of.base === "complex") return rounded(`${a}.${name}()`);
  if (name in BITWISE) return `(${a} ${BITWISE[name]} ${b})`;
  if (name === "not") return `(~${a})`;
  if (name === "mod")
    return of.base === "integer" ? fitted(type, `(${a} % ${printer.divisor(args[1])})`) : `(${a} % ${b})`;
  if (["ishft", "ishftc", "btest", "ibset", "ibclr", "ibits"].includes(name))
    return `hpf.${name}(${8 * (of as { kind: number }).kind}, ${printer.list(args)})`;
  if (isLong(of)) return `hpf.long.${name}(${printer.list(args)})`;
  const call = `${MATH.includes(name) ? "Math" : "hpf"}.${name === "len_trim" ? "lenTrim" : name}(${printer.list(args)})`;
  return isLong(type) ? `hpf.toLong(${call})` : of.base === "character" ? call : rounded(call);
}
