// The elemental intrinsics on scalars.
import { hostFunctions } from "../../runtime/kernels/host";
import type { Expr } from "../spmd/ir";
import { callHost, checkedDivision, divide, narrowed, sharing } from "./arithmetic";
import { convert, literal, scalar } from "./expressions";
import { bytesOf, type FunctionWriter, NoTwin, op, valueType } from "./function";
import type { ExprOf } from "./tree";

export const BITWISE: Record<string, string | undefined> = { iand: "and", ior: "or", ieor: "xor" };

export function intrinsic(out: FunctionWriter, expr: ExprOf<"intrinsic">): string {
  const args = expr.args.filter((arg) => arg !== undefined);
  if (expr.name === "merge") return op("select", ...args.map((arg) => scalar(out, arg)));
  return args[0].type.base === "real" ? ofReals(out, expr, args) : ofIntegers(out, expr, args);
}

function ofReals(out: FunctionWriter, { name, type }: ExprOf<"intrinsic">, args: Expr[]): string {
  const given = args[0].type;
  const real = (instruction: string, ...operands: string[]): string =>
    op(`${valueType(given)}.${instruction}`, ...operands);
  const values = (): string[] => args.map((arg) => scalar(out, arg));
  switch (name) {
    case "abs":
    case "sqrt":
      return real(name, ...values());
    case "max":
    case "min":
      return values().reduce((a, b) => real(name, a, b));
    case "sign":
      return real("copysign", ...values());
    case "dim":
      return real("max", real("sub", ...values()), literal(given, 0));
    case "aint":
    case "floor":
    case "ceiling":
      return convert(real({ aint: "trunc", floor: "floor", ceiling: "ceil" }[name], ...values()), given, type);
    case "anint":
    case "nint":
      return sharing(out, type, args, (x) => {
        const isHalfOrMore = real("ge", real("abs", real("sub", x, real("trunc", x))), literal(given, 0.5));
        const away = real("add", real("trunc", x), real("copysign", literal(given, 1), x));
        return convert(op("select", away, real("trunc", x), isHalfOrMore), given, type);
      });
    default:
      if (!Object.hasOwn(hostFunctions, name)) throw new NoTwin(name);
      return callHost(out, name, type, args);
  }
}

function ofIntegers(out: FunctionWriter, { name, type }: ExprOf<"intrinsic">, args: Expr[]): string {
  const given = args[0].type;
  const int = (instruction: string, ...operands: string[]): string =>
    op(`${valueType(given)}.${instruction}`, ...operands);
  const [zero, one] = [literal(given, 0), literal(given, 1)];
  const negated = (x: string): string => int("sub", zero, x);
  const magnitude = (x: string): string => op("select", negated(x), x, int("lt_s", x, zero));
  const formula = (write: (...values: string[]) => string): string => narrowed(type, sharing(out, type, args, write));
  const position = (value: string): string => convert(value, args[1].type, given);
  const bitwise = BITWISE[name];
  if (bitwise) return args.map((arg) => scalar(out, arg)).reduce((a, b) => int(bitwise, a, b));
  switch (name) {
    case "abs":
      return formula(magnitude);
    case "max":
    case "min":
      return formula((first, ...rest) => {
        const best = out.temporary(valueType(given));
        const wins = name === "max" ? "gt_s" : "lt_s";
        return rest.reduce(
          (a, b) => op("select", op("local.tee", best, a), b, int(wins, op("local.get", best), b)),
          first,
        );
      });
    case "sign":
      return formula((a, b) => op("select", negated(magnitude(a)), magnitude(a), int("lt_s", b, zero)));
    case "dim":
      return formula((a, b) => op("select", int("sub", a, b), zero, int("gt_s", a, b)));
    case "mod":
      return divide(out, "rem_s", args[0], args[1]);
    case "modulo":
      return formula((a, p) => {
        const code: string[] = [];
        const rest = out.hold(valueType(given), checkedDivision(out, "rem_s", given, a, p), code);
        const signsDiffer = op("i32.and", int("ne", rest, zero), int("lt_s", int("xor", rest, p), zero));
        return `${code[0]} ${op("select", int("add", rest, p), rest, signsDiffer)}`;
      });
    case "not":
      return int("xor", scalar(out, args[0]), literal(given, -1));
    case "btest":
      return formula((i, at) => int("ne", int("and", i, int("shl", one, position(at))), zero));
    case "ibset":
      return formula((i, at) => int("or", i, int("shl", one, position(at))));
    case "ibclr":
      return formula((i, at) => int("and", i, int("rotl", literal(given, -2), position(at))));
    case "ishft":
      if (bytesOf(given) < 4) throw new NoTwin(name);
      return formula((i, by) => {
        const shift = position(by);
        const shifted = op("select", int("shr_u", i, negated(shift)), int("shl", i, shift), int("lt_s", shift, zero));
        return op("select", shifted, zero, int("lt_s", magnitude(shift), literal(given, 8 * bytesOf(given))));
      });
    default:
      throw new NoTwin(name);
  }
}
