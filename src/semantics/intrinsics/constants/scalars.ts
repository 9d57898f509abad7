// Operators and elemental intrinsics on constant scalars. The caller rounds or wraps the result to its type.
import { Complex } from "../../../../runtime/fortran/complex";
import { Fault } from "../../../../runtime/fortran/fault";
import * as hpf from "../../../../runtime/fortran/intrinsics/scalars";
import { messages } from "../../../base/catalogue";
import { CompileError, type Location } from "../../../base/diagnostics";
import type { ComplexValue, Expr, Intrinsic, Value } from "../../../ir/expressions";
import type { BinaryOperator } from "../../../base/operators";
import type { Type } from "../../../ir/types";
import { implementationOf } from "../implementations";

const complex = ({ re, im }: ComplexValue): Complex => new Complex(re, im);

function complexOperation(operator: BinaryOperator, a: Complex, b: Value): Value {
  if (typeof b !== "object") return a.power(Number(b));
  if (operator === "==" || operator === "/=") return a.equals(complex(b)) === (operator === "==");
  const methods = { "+": "plus", "-": "minus", "*": "times", "/": "over", "**": "power" } as const;
  return a[methods[operator as keyof typeof methods]](complex(b));
}

/** For bigints and booleans too, which have the operators that Fortran allows them. */
const OPERATIONS: Record<BinaryOperator, (x: number, y: number) => Value> = {
  "+": (x, y) => x + y,
  "-": (x, y) => x - y,
  "*": (x, y) => x * y,
  "/": (x, y) => x / y,
  "**": hpf.pow,
  "//": (x, y) => x + y,
  "==": (x, y) => x === y,
  "/=": (x, y) => x !== y,
  "<": (x, y) => x < y,
  "<=": (x, y) => x <= y,
  ">": (x, y) => x > y,
  ">=": (x, y) => x >= y,
  and: (x, y) => x && y,
  or: (x, y) => x || y,
  eqv: (x, y) => x === y,
  neqv: (x, y) => x !== y,
};

/** `type` is the result's. */
export function operate(operator: BinaryOperator, a: Value, b: Value, type: Type, location?: Location): Value {
  if (typeof a === "object") return complexOperation(operator, complex(a), b);
  if (typeof a === "string" && operator !== "//") return OPERATIONS[operator](hpf.compare(a, b as string), 0);
  if (type.base === "integer") {
    const [x, y] = [BigInt(a), BigInt(b as number)];
    if (operator === "/" ? y === 0n : operator === "**" && x === 0n && y < 0n) {
      throw new CompileError(location, messages.divisionByZero());
    }
    if (operator === "**") return hpf.longPower(x, y);
    [a, b] = [x, y];
  }
  return OPERATIONS[operator](a as number, (operator === "**" ? Number(b) : b) as number);
}

type Implementation = (...args: unknown[]) => Value;

function elementalValue({ name, args }: Intrinsic, values: (Value | undefined)[]): Value | undefined {
  const [x, y] = values as number[];
  const [first] = values;
  if (typeof first === "object") {
    return name === "aimag" ? first.im : (complex(first) as unknown as Record<string, Implementation>)[name]();
  }
  const inline: Record<string, (() => Value | undefined) | undefined> = {
    cmplx: () => ({ re: x, im: y }),
    mod: () => (y ? x % y : undefined),
    iand: () => x & y,
    ior: () => x | y,
    ieor: () => x ^ y,
    not: () => ~x,
  };
  if (inline[name]) return inline[name]();
  const path = implementationOf(name, args[0]!.type);
  const found = path.reduce<unknown>((holder, key) => (holder as Record<string, unknown>)[key], { Math, Number, hpf });
  try {
    return (found as Implementation | undefined)?.(...values);
  } catch (error) {
    // The program may never reach it; if it does, the run reports it.
    if (error instanceof Fault) return undefined;
    throw error;
  }
}

/** The value of `expr`, given those of its operands. Undefined if it is left to the run. */
export function scalarValue(expr: Expr, values: (Value | undefined)[], location?: Location): Value | undefined {
  const [a, b] = values as Value[];
  switch (expr.kind) {
    case "convert":
      return expr.type.base === "integer" && !Number.isFinite(Number(typeof a === "object" ? a.re : a)) ? undefined : a;
    case "unary":
      if (expr.operator !== "negate") return expr.operator === "not" ? !a : a;
      return typeof a === "object" ? complex(a).negated() : -(a as number);
    case "binary":
      return operate(expr.operator, a, b, expr.type, location);
    case "intrinsic":
      return elementalValue(expr, values);
    default:
      return undefined;
  }
}
