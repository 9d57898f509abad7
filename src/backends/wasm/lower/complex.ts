// Complex numbers, as vectors of their two parts. Single precision uses the lower half.
import { K } from "../../../../runtime/math/elementary/constants";
import { FRAME } from "../../../../runtime/kernels/layout";
import type { BinaryOperator } from "../../../base/operators";
import { DOUBLE, type NumericType } from "../../../ir/types";
import { BOOKKEEPING, choice, constant, integerOf, i32, load, not, op, shuffle, type Value } from "../flat/values";
import { convert } from "./arithmetic";
import type { Builder } from "./builder";
import { service } from "./stack";

const DOUBLE_COMPLEX: NumericType = { base: "complex", kind: 8 };

const shapeOf = ({ kind }: NumericType): string => (kind === 8 ? "f64x2" : "f32x4");

export const realTypeOf = ({ kind }: NumericType): NumericType => ({ base: "real", kind });

export function complexOf(re: Value, im: Value): Value {
  const shape = re.type === "f64" ? "f64x2" : "f32x4";
  return op(`${shape}.replace_lane 1`, op(`${shape}.splat`, re), im);
}

export function partOf(type: NumericType, z: Value, part: 0 | 1): Value {
  const isMadeOfParts = z.kind === "operation" && z.name === `${shapeOf(type)}.replace_lane 1`;
  if (isMadeOfParts) return part === 0 ? z.operands[0].operands[0] : z.operands[1];
  return op(`${shapeOf(type)}.extract_lane ${part}`, z);
}

function doubleParts(out: Builder, type: NumericType, z: Value): Value[] {
  const whole = z.kind === "operation" && z.name.includes("replace_lane") ? z : out.hold(z);
  return ([0, 1] as const).map((part) => out.hold(convert(out, partOf(type, whole, part), realTypeOf(type), DOUBLE)));
}

/** As the runtime's `Complex.abs`, which it calls near overflow and underflow. */
export function magnitude(out: Builder, type: NumericType, z: Value): Value {
  const [re, im] = doubleParts(out, type, z);
  const square = out.hold(op("f64.add", op("f64.mul", re, re), op("f64.mul", im, im)));
  const compared = (name: string, value: Value, bound: number): Value =>
    op(`f64.${name}`, value, constant("f64", bound));
  const isZero = op("i32.both", compared("eq", re, 0), compared("eq", im, 0));
  // The squares of singles cannot underflow.
  const isExact = type.kind === 4 ? i32(1) : choice(compared("gt", square, 1e-280), i32(1), isZero);
  const slow = op(`call ${out.module.host("magnitude", 2)}`, re, im);
  const result = choice(op("i32.both", isExact, compared("lt", square, Infinity)), op("f64.sqrt", square), slow);
  return convert(out, result, DOUBLE, realTypeOf(type));
}

/** As the runtime's `Complex.exp`. The cosine and the sine each take a lane. */
export function exponential(out: Builder, type: NumericType, z: Value): Value {
  const [re, im] = doubleParts(out, type, z);
  const turn = op("f64x2.@cis", op("f64x2.splat", im));
  const result = re === constant("f64", 0) ? turn : op("f64x2.mul", op("f64x2.splat", op("f64.@exp", re)), turn);
  return convertComplex(result, DOUBLE_COMPLEX, type);
}

/** As the runtime's `Complex.log`. */
export function logarithm(out: Builder, type: NumericType, z: Value): Value {
  const [re, im] = doubleParts(out, type, z);
  const size = out.hold(magnitude(out, DOUBLE_COMPLEX, complexOf(re, im)));
  return convertComplex(complexOf(op("f64.@log", size), op("f64.@atan2", im, re)), DOUBLE_COMPLEX, type);
}

/** As the runtime's `Complex.sqrt`. */
export function squareRoot(out: Builder, type: NumericType, z: Value): Value {
  const real = (name: string, ...operands: Value[]): Value => op(`f64.${name}`, ...operands);
  const [re, im] = doubleParts(out, type, z);
  const number = (value: number): Value => constant("f64", value);
  const [x, y] = [re, im].map((part) => out.hold(real("abs", part)));
  const extent = out.hold(real("add", x, y));
  const scaleUp = op("select", number(K.RootScale), number(1), real("lt", extent, number(1 / K.RootMost)));
  const scale = out.hold(op("select", number(1 / K.RootScale), scaleUp, real("gt", extent, number(K.RootMost))));
  const [a, b] = [x, y].map((part) => out.hold(real("mul", part, real("mul", scale, scale))));
  const size = out.hold(magnitude(out, DOUBLE_COMPLEX, complexOf(a, b)));
  const larger = out.hold(real("div", real("sqrt", real("mul", real("add", a, size), number(0.5))), scale));
  const unless = (limit: number, usual: Value): Value => op("select", y, usual, real("eq", y, number(limit)));
  const smaller = out.hold(unless(0, unless(Infinity, real("div", y, real("add", larger, larger)))));
  const byHalfPlane = (right: Value, left: Value): Value => op("select", right, left, real("ge", re, number(0)));
  // The TypeScript cannot see the sign of a NaN.
  const sign = op("select", im, number(1), real("eq", im, im));
  const root = complexOf(byHalfPlane(larger, smaller), real("copysign", byHalfPlane(smaller, larger), sign));
  return convertComplex(root, DOUBLE_COMPLEX, type);
}

export function convertComplex(z: Value, from: NumericType, to: NumericType): Value {
  return from.kind === to.kind ? z : op(to.kind === 8 ? "f64x2.promote_low_f32x4" : "f32x4.demote_f64x2_zero", z);
}

function withSigns(type: NumericType, z: Value, signs: string): Value {
  return op("v128.xor", z, op(`v128.const ${shapeOf(type)} ${signs}${type.kind === 8 ? "" : " 0 0"}`));
}

export const conjugate = (type: NumericType, z: Value): Value => withSigns(type, z, "0 -0");

/** The parts of `z` in another order. */
function arranged({ kind }: NumericType, z: Value, first: 0 | 1, second: 0 | 1): Value {
  return shuffle(
    kind === 8 ? [2 * first, 2 * first + 1, 2 * second, 2 * second + 1] : [first, second, first, second],
    z,
  );
}

/** What depends on `a` alone comes first, since that is often a loop's constant. */
function product(type: NumericType, a: Value, b: Value): Value {
  const times = (x: Value, y: Value): Value => op(`${shapeOf(type)}.mul`, x, y);
  const [re, im] = [arranged(type, a, 0, 0), withSigns(type, arranged(type, a, 1, 1), "-0 0")];
  return op(`${shapeOf(type)}.add`, times(re, b), times(im, arranged(type, b, 1, 0)));
}

/** Smith's method, as the runtime's `Complex.over`. */
function quotient(out: Builder, type: NumericType, a: Value, b: Value): Value {
  const real = (name: string, ...operands: Value[]): Value => op(`${operands[0].type}.${name}`, ...operands);
  const both = (name: string, ...operands: Value[]): Value => op(`${shapeOf(type)}.${name}`, ...operands);
  const turns = out.hold(real("lt", real("abs", partOf(type, b, 0)), real("abs", partOf(type, b, 1))));
  const turned = (z: Value): Value => conjugate(type, arranged(type, z, 1, 0));
  const [x, y] = [a, b].map((z) => out.hold(choice(turns, turned(z), z)));
  const [re, im] = [partOf(type, y, 0), partOf(type, y, 1)];
  const ratio = out.hold(real("div", im, re));
  const scale = both("splat", real("add", re, real("mul", im, ratio)));
  return both("div", both("add", x, both("mul", turned(x), both("splat", ratio))), scale);
}

/** Calls the runtime's method of that name, which leaves a double-precision result in the frame. */
export function callComplex(out: Builder, name: string, types: NumericType[], values: Value[]): Value {
  const parts = values.flatMap((value, k) => {
    if (types[k].base !== "complex") return [convert(out, value, types[k], DOUBLE)];
    const z = out.hold(convertComplex(value, types[k], DOUBLE_COMPLEX));
    return [partOf(DOUBLE_COMPLEX, z, 0), partOf(DOUBLE_COMPLEX, z, 1)];
  });
  out.emit(service(out.module.complexHost(name, parts.length), parts));
  const result = load({
    type: "v128",
    bytes: 16,
    address: constant("i32", FRAME),
    offset: 0,
    region: BOOKKEEPING,
    safe: true,
  });
  return out.hold(convertComplex(result, DOUBLE_COMPLEX, types[0]));
}

export function complexOperation(out: Builder, operator: BinaryOperator, types: NumericType[], values: Value[]): Value {
  const [type, other] = types;
  if (operator === "+" || operator === "-")
    return op(`${shapeOf(type)}.${operator === "+" ? "add" : "sub"}`, ...values);
  const exponent = operator === "**" ? integerOf(values[1]) : undefined;
  if (exponent === 2 || exponent === 3) {
    const z = out.hold(values[0]);
    return product(type, z, exponent === 2 ? z : out.hold(product(type, z, z)));
  }
  if (operator === "**")
    return callComplex(
      out,
      other.base === "complex" ? "power" : type.kind === 8 ? "integerPower" : "singlePower",
      types,
      values,
    );
  const [a, b] = values.map((z) => out.hold(z));
  if (operator === "*" || operator === "/") return operator === "*" ? product(type, a, b) : quotient(out, type, a, b);
  const agree = (part: 0 | 1): Value => op(`f${8 * type.kind}.eq`, partOf(type, a, part), partOf(type, b, part));
  const equal = op("i32.both", agree(0), agree(1));
  return operator === "==" ? equal : not(equal);
}
