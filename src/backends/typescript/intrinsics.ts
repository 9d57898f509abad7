// Prints the elemental intrinsics.
import { ELEMENTARY, implementationOf } from "../../semantics/intrinsics/implementations";
import type { Expr, Type } from "../../spmd/ir";
import { constantOf } from "../../spmd/walk";
import { fitted, INDEX, integerLiteral, isLong, rangeOf, remainder, truncated } from "./arithmetic";
import { called, chosen, type Code, infix, method, numeral, prefixed, type Range, suffixed, unfitted } from "./code";
import { type ExpressionPrinter, mayBeZero } from "./expressions";

const BITWISE: Record<string, string> = { iand: "&", ior: "|", ieor: "^" };
/** Their results need no rounding or wrapping. */
const EXACT: Record<string, string[] | undefined> = {
  real: ["abs", "sign", "aint", "anint", "fraction", "spacing", "rrspacing", ...ELEMENTARY],
  integer: ["btest", "leadz", "trailz", "popcnt"],
  complex: ["conjg"],
};

function shifted(value: Code, shift: number, type: Type): Code {
  if (!isLong(type)) {
    const code = infix(value, shift >= 0 ? "<<" : ">>>", integerLiteral(Math.abs(shift)));
    return shift < 0 ? { ...code, range: [0, 2 ** (32 + shift) - 1] } : code;
  }
  const count = numeral(`${Math.abs(shift)}n`);
  const unsigned = called("BigInt.asUintN", integerLiteral(64), value);
  return fitted(type, shift >= 0 ? infix(value, "<<", count) : infix(unsigned, ">>", count));
}

/** The exact values of an intrinsic of integers that are held in numbers, where those are known. */
function rangeOfResult(name: string, args: Code[]): Range | undefined {
  const ranges = args.map(rangeOf);
  const ends = (end: 0 | 1): number[] => ranges.map((range) => range[end]);
  if (name === "max" || name === "min") return [Math[name](...ends(0)), Math[name](...ends(1))];
  if (name === "abs") return [0, Math.max(...ranges[0].map(Math.abs))];
  return name === "modulo" && ranges[1][0] > 0 ? [0, ranges[1][1] - 1] : undefined;
}

export function printIntrinsic(printer: ExpressionPrinter, name: string, args: Expr[], type: Type): Code {
  const codes = args.map((arg) => printer.code(arg));
  const [a, b, c] = codes;
  const of = args[0].type;
  const rounded = (code: Code): Code => (EXACT[of.base]?.includes(name) ? code : truncated(type, code));
  if (name === "aimag") return suffixed(a, ".im");
  if (name === "merge") return chosen(c, a, b);
  if (name === "cmplx") return called("new hpf.Complex", a, b);
  if (of.base === "complex") return rounded(method(a, name));
  // A bitwise operator wraps its operands, but only to 32 bits.
  const bits = (code: Code): Code => (of.base === "integer" && of.kind >= 4 ? unfitted(code) : code);
  if (name in BITWISE) {
    const code = infix(bits(a), BITWISE[name], bits(b));
    // V8 computes a bigint in a register only inside `asIntN`.
    if (isLong(type)) return fitted(type, code);
    const mask = name === "iand" ? [a, b].map(rangeOf).find(([least]) => least >= 0) : undefined;
    return mask ? { ...code, range: [0, mask[1]] } : code;
  }
  if (name === "not") return prefixed("~", a);
  if (of.base === "real" && (name === "max" || name === "min"))
    return codes.reduce((x, y) => called(`hpf.${name}`, x, y));
  if (name === "mod") return of.base === "integer" ? remainder(type, a, b, mayBeZero(args[1])) : infix(a, "%", b);
  const shift = (name === "ishft" ? constantOf(args[1]) : undefined) ?? NaN;
  if (Math.abs(shift) < (isLong(of) ? 64 : 32)) return shifted(bits(a), shift, type);
  const call = called(implementationOf(name, of).join("."), ...codes);
  if (of.base === "character")
    return type.base === "integer" && !isLong(type) ? { ...call, range: [0, INDEX[1]] } : call;
  if (isLong(of)) return call;
  if (isLong(type)) return called("hpf.toLong", call);
  const range = of.base === "integer" ? rangeOfResult(name, codes) : undefined;
  return range ? fitted(type, { ...call, range }) : rounded(call);
}
