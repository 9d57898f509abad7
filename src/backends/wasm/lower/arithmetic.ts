// Operators and conversions, with the meaning that the generated TypeScript gives them.
import type { Value as Literal } from "../../../ir/expressions";
import type { BinaryOperator } from "../../../base/operators";
import { DOUBLE, INTEGER8, type NumericType } from "../../../ir/types";
import { RECIPES } from "../elementary/recipes";
import { block, set, when } from "../flat/steps";
import { constant, get, i32, integerOf, newLocal, op, type Value } from "../flat/values";
import { NoTwin, valueType } from "./bindings";
import type { Builder } from "./builder";
import { complexOf, complexOperation, convertComplex, partOf, realTypeOf } from "./complex";

const ARITHMETIC: Record<string, string | undefined> = { "+": "add", "-": "sub", "*": "mul", "/": "div" };
const COMPARISONS: Record<string, string | undefined> = {
  "==": "eq",
  "/=": "ne",
  "<": "lt",
  "<=": "le",
  ">": "gt",
  ">=": "ge",
  eqv: "eq",
  neqv: "ne",
};

export function literal(type: NumericType, value: Literal): Value {
  if (typeof value !== "object") return constant(valueType(type), typeof value === "bigint" ? value : Number(value));
  const part = realTypeOf(type);
  return complexOf(literal(part, value.re), literal(part, value.im));
}

/** Wraps the result of a 32-bit operation at the width of its type. */
export function narrowed({ base, kind }: NumericType, value: Value): Value {
  return base === "integer" && kind < 4 ? op(`i32.extend${8 * kind}_s`, value) : value;
}

export function convert(out: Builder, value: Value, from: NumericType, to: NumericType): Value {
  if (from.base === "complex")
    return to.base === "complex"
      ? convertComplex(value, from, to)
      : convert(out, partOf(from, value, 0), realTypeOf(from), to);
  if (to.base === "complex") return complexOf(convert(out, value, from, realTypeOf(to)), literal(realTypeOf(to), 0));
  const [source, target] = [valueType(from), valueType(to)];
  if (to.base === "logical") return from.base === "logical" ? value : op(`${source}.ne`, value, constant(source, 0));
  if (source === target) return narrowed(to, value);
  if (to.base === "real") {
    if (value.kind === "constant")
      return constant(target, target === "f32" ? Math.fround(Number(value.value)) : Number(value.value));
    if (from.base === "real") return op(target === "f64" ? "f64.promote_f32" : "f32.demote_f64", value);
    // JavaScript rounds a bigint to a double first.
    if (source === "i64" && target === "f32") return op("f32.demote_f64", op("f64.convert_i64_s", value));
    return op(`${target}.convert_${source}_s`, value);
  }
  if (value.kind === "constant" && source === "i32") return constant(target, value.value);
  if (from.base === "real" && target === "i32") {
    // The sum has the whole number in its lowest bits. This takes fewer instructions than a checked conversion.
    const sum = op("f64.add", op("f64.trunc", convert(out, value, from, DOUBLE)), constant("f64", 1.5 * 2 ** 52));
    return narrowed(to, op("i32.wrap_i64", op("i64.reinterpret_f64", sum)));
  }
  const wide =
    from.base === "real"
      ? op(`i64.trunc_sat_${source}_s`, value)
      : source === "i32"
        ? op("i64.extend_i32_s", value)
        : value;
  return target === "i64" ? wide : narrowed(to, op("i32.wrap_i64", wide));
}

export function negated(type: NumericType, value: Value): Value {
  if (type.base === "complex") return op(type.kind === 8 ? "f64x2.neg" : "f32x4.neg", value);
  if (type.base === "integer") return narrowed(type, op(`${value.type}.sub`, constant(value.type, 0), value));
  return value.kind === "constant" ? constant(value.type, -value.value) : op(`${value.type}.neg`, value);
}

export function faultIf(out: Builder, condition: Value, callee = "divisionByZero"): void {
  const args = [i32(out.module.place(out.location))];
  out.emit(...when(condition, [{ kind: "call", callee, args, reads: [], writes: [] }]));
}

export function divide(out: Builder, name: "div_s" | "rem_s", type: NumericType, left: Value, right: Value): Value {
  const int = (instruction: string, ...operands: Value[]): Value => op(`${left.type}.${instruction}`, ...operands);
  if (right.kind === "constant" && right.value > 0) return int(name, left, right);
  const [a, b] = [out.hold(left), out.hold(right)];
  faultIf(out, int("eqz", b));
  if (name === "rem_s") return int(name, a, b);
  // The instruction traps where the least integer divided by -1 should wrap.
  const isNegation = int("eq", b, constant(b.type, -1));
  return narrowed(
    type,
    op("select", negated(type, a), int(name, a, op("select", constant(b.type, 1), b, isNegation)), isNegation),
  );
}

/** Calls JavaScript in double precision, and rounds to `result`. */
export function callHost(out: Builder, name: string, result: NumericType, args: [Value, NumericType][]): Value {
  const doubles = args.map(([value, type]) => convert(out, value, type, DOUBLE));
  return convert(out, op(`call ${out.module.host(name, args.length)}`, ...doubles), DOUBLE, result);
}

/** A function that twins compute themselves. Its arguments have the type of its result. */
export function elementary(name: string, type: NumericType, args: Value[]): Value {
  const single = type.kind === 4 && RECIPES[`${name}Single`] ? "Single" : "";
  return op(`${valueType(type)}.@${name}${single}`, ...args);
}

function realPower(out: Builder, type: NumericType, base: Value, exponent: Value): Value {
  if (exponent !== constant(exponent.type, 2)) return elementary("pow", type, [base, exponent]);
  const held = out.hold(base);
  return op(`${base.type}.mul`, held, held);
}

/** Multiplies in the order of the runtime's `power`. The exponent is unsigned. */
function bySquaring(out: Builder, base: Value, exponent: Value): Value {
  const times = (a: Value, b: Value): Value => op(`${base.type}.mul`, a, b);
  const known = integerOf(exponent);
  if (known !== undefined) {
    const factors: Value[] = [];
    for (
      let rest = known >>> 0, square = out.hold(base);
      rest > 0;
      rest >>>= 1, square = out.hold(times(square, square))
    )
      if (rest & 1) factors.push(square);
    return factors.length > 0 ? factors.reduce(times) : constant(base.type, 1);
  }
  const [product, square, rest, done] = [newLocal(base.type), newLocal(base.type), newLocal(exponent.type), {}];
  const bits = (name: string): Value => op(`${rest.type}.${name}`, get(rest), constant(rest.type, 1));
  const isEven = op(`${rest.type}.eqz`, bits("and"));
  const body = [
    set(product, op("select", get(product), times(get(product), get(square)), isEven)),
    set(rest, bits("shr_u")),
    ...when(op(`${rest.type}.eqz`, get(rest)), [{ kind: "break", label: done }]),
    set(square, times(get(square), get(square))),
  ];
  out.emit(
    set(product, constant(base.type, 1)),
    set(square, base),
    set(rest, exponent),
    ...block(done, [{ kind: "forever", body }]),
  );
  return out.hold(get(product));
}

function integerPower(out: Builder, type: NumericType, given: Value, givenExponent: Value): Value {
  const [base, exponent] = [out.hold(given), out.hold(givenExponent)];
  if (integerOf(base) === 2)
    return narrowed(type, op("select", op("i32.shl", i32(1), exponent), i32(0), op("i32.lt_u", exponent, i32(32))));
  const isNegative = op(`${exponent.type}.lt_s`, exponent, constant(exponent.type, 0));
  const known = integerOf(exponent);
  const product = bySquaring(
    out,
    base,
    known === undefined ? op(`${exponent.type}.abs`, exponent) : i32(Math.abs(known)),
  );
  if (type.base === "real")
    return op("select", op(`${base.type}.div`, constant(base.type, 1), product), product, isNegative);
  faultIf(out, op("i32.both", isNegative, op(`${base.type}.eqz`, base)));
  const vanishes = op(
    "i32.both",
    isNegative,
    op(`${base.type}.ne`, op(`${base.type}.abs`, base), constant(base.type, 1)),
  );
  return narrowed(type, op("select", constant(base.type, 0), product, vanishes));
}

/** Any operator but "and" and "or". `types` are the operands'. */
export function operate(out: Builder, operator: BinaryOperator, [type, other]: NumericType[], [a, b]: Value[]): Value {
  if (type.base === "complex") return complexOperation(out, operator, [type, other], [a, b]);
  if (operator === "**") {
    if (other.base === "real") return realPower(out, type, a, convert(out, b, other, type));
    const small = b.kind === "constant" && BigInt.asIntN(32, BigInt(b.value)) === BigInt(b.value);
    return integerPower(
      out,
      type,
      a,
      small ? i32(Number(b.value)) : type.base === "integer" && type.kind === 8 ? convert(out, b, other, INTEGER8) : b,
    );
  }
  if (operator === "/" && type.base === "integer") return divide(out, "div_s", type, a, b);
  const comparison = COMPARISONS[operator];
  if (comparison)
    return op(`${a.type}.${comparison}${type.base === "integer" && /[lg]/.test(comparison) ? "_s" : ""}`, a, b);
  if (!ARITHMETIC[operator]) throw new NoTwin();
  return narrowed(type, op(`${a.type}.${ARITHMETIC[operator]}`, a, b));
}
