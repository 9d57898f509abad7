// Prints the elemental intrinsics.
import { ELEMENTARY, implementationOf } from "../../semantics/intrinsics/implementations";
import type { Expr, Type } from "../../spmd/ir";
import { constantOf } from "../../spmd/walk";
import { type ExpressionPrinter, fitted, isLong } from "./expressions";
import { printPart } from "./flat";

const BITWISE: Record<string, string> = { iand: "&", ior: "|", ieor: "^" };
/** Their results need no rounding or wrapping. */
const EXACT: Record<string, string[] | undefined> = {
  real: ["abs", "sign", "aint", "anint", "fraction", "spacing", "rrspacing", ...ELEMENTARY],
  integer: ["max", "min", "btest", "leadz", "trailz", "popcnt"],
  complex: ["conjg"],
};

function printShift(value: string, shift: number): string {
  return shift >= 0 ? `(${value} << ${shift})` : `(${value} >>> ${-shift})`;
}

function printLongShift(value: string, shift: number): string {
  return shift >= 0 ? `${value} << ${shift}n` : `BigInt.asUintN(64, ${value}) >> ${-shift}n`;
}

export function printIntrinsic(printer: ExpressionPrinter, name: string, args: Expr[], type: Type): string {
  if (name === "aimag") return printPart(printer, args[0], 1);
  const printed = args.map((arg) => printer.print(arg));
  const [a, b, c] = printed;
  const of = args[0].type;
  const rounded = (text: string): string => (EXACT[of.base]?.includes(name) ? text : fitted(type, text));
  if (name === "merge") return `(${c} ? ${a} : ${b})`;
  if (name === "cmplx") return `new hpf.Complex(${a}, ${b})`;
  if (of.base === "complex") return rounded(`${a}.${name}()`);
  // V8 computes a bigint in a register only inside `asIntN`.
  if (name in BITWISE)
    return isLong(type) ? fitted(type, `${a} ${BITWISE[name]} ${b}`) : `(${a} ${BITWISE[name]} ${b})`;
  if (name === "not") return `(~${a})`;
  if (of.base === "real" && (name === "max" || name === "min"))
    return printed.reduce((x, y) => `hpf.${name}(${x}, ${y})`);
  if (name === "mod")
    return of.base === "integer" ? fitted(type, `(${a} % ${printer.divisor(args[1])})`) : `(${a} % ${b})`;
  const shift = (name === "ishft" ? constantOf(args[1]) : undefined) ?? NaN;
  if (isLong(of) && Math.abs(shift) < 64) return fitted(type, printLongShift(a, shift));
  if (Math.abs(shift) < 32) return printShift(a, shift);
  const call = `${implementationOf(name, of).join(".")}(${printed.join(", ")})`;
  if (isLong(of) || of.base === "character") return call;
  return isLong(type) ? `hpf.toLong(${call})` : rounded(call);
}
