// The elemental intrinsics on scalars.
import { DOUBLE, type NumericType } from "../../../ir/types";
import { camelCase } from "../../../base/names";
import { RECIPES } from "../elementary/recipes";
import { constant, i32, integerOf, op, type Value } from "../flat/values";
import type { ComputedIntrinsic } from "../../../spmd/twin-intrinsics";
import { callHost, convert, divide, elementary, faultIf, narrowed } from "./arithmetic";
import type { Builder } from "./builder";
import { callComplex, complexOf, conjugate, exponential, logarithm, magnitude, partOf, squareRoot } from "./complex";

/** The arithmetic of the first argument's type, which is also the result's unless a formula converts. */
class Operands {
  constructor(
    readonly out: Builder,
    readonly given: NumericType,
    readonly result: NumericType,
    private readonly prefix: Value["type"],
  ) {}

  op = (name: string, ...operands: Value[]): Value => op(`${this.prefix}.${name}`, ...operands);
  number = (value: number): Value => constant(this.prefix, value);
  converted = (value: Value): Value => convert(this.out, value, this.given, this.result);
  /** A bit position or count, as wide as the first argument. */
  wide = (position: Value): Value =>
    this.prefix === "i64" && position.type === "i32" ? op("i64.extend_i32_s", position) : position;
  bit = (position: Value): Value => this.op("shl", this.number(1), this.wide(position));

  /** Shifts out everything from a whole word on, where the instructions would take the count modulo the width. */
  shifted(i: Value, by: Value): Value {
    const width = this.prefix === "i64" ? 64 : 32;
    const moved = op(
      "select",
      this.op("shr_u", i, this.wide(op("i32.sub", i32(0), by))),
      this.op("shl", i, this.wide(by)),
      op("i32.lt_s", by, i32(0)),
    );
    const known = integerOf(by);
    return op(
      "select",
      moved,
      this.number(0),
      op("i32.lt_u", known === undefined ? op("i32.abs", by) : i32(Math.abs(known)), i32(width)),
    );
  }

  ones = (count: Value): Value => this.op("xor", this.shifted(this.number(-1), count), this.number(-1));
  field = (i: Value, at: Value, count: Value): Value =>
    this.op("and", this.op("shr_u", i, this.wide(at)), this.ones(count));
  counted = (name: string, i: Value): Value =>
    this.prefix === "i64" ? op("i32.wrap_i64", this.op(name, i)) : this.op(name, i);
}

/** Its arguments may be used more than once. */
type Formula = (on: Operands, ...args: Value[]) => Value;
type Formulas = Record<string, Formula | undefined>;

const folding =
  (name: string): Formula =>
  (on, ...args) =>
    args.reduce((a, b) => on.op(name, a, b));
const rounding =
  (name: string): Formula =>
  (on, x) =>
    on.converted(on.op(name, x));

function nearestWhole(on: Operands, x: Value): Value {
  const whole = on.out.hold(on.op("trunc", x));
  const away = on.op("add", whole, on.op("copysign", on.number(1), x));
  return on.converted(op("select", away, whole, on.op("ge", on.op("abs", on.op("sub", x, whole)), on.number(0.5))));
}

const OF_REALS: Record<ComputedIntrinsic<"real">, Formula> = {
  abs: rounding("abs"),
  sqrt: rounding("sqrt"),
  aint: rounding("trunc"),
  floor: rounding("floor"),
  ceiling: rounding("ceil"),
  anint: nearestWhole,
  nint: nearestWhole,
  max: folding("pmax"),
  min: folding("pmin"),
  sign: folding("copysign"),
  dim: (on, x, y) => on.op("max", on.op("sub", x, y), on.number(0)),
  isnan: (on, x) => on.op("ne", x, x),
  cmplx: (_, re, im) => complexOf(re, im),
};

const OF_INTEGERS: Record<ComputedIntrinsic<"integer">, Formula> = {
  abs: (on, i) => on.op("abs", i),
  max: folding("max"),
  min: folding("min"),
  iand: folding("and"),
  ior: folding("or"),
  ieor: folding("xor"),
  not: (on, i) => on.op("xor", i, on.number(-1)),
  sign: (on, a, b) =>
    op("select", on.op("sub", on.number(0), on.op("abs", a)), on.op("abs", a), on.op("lt_s", b, on.number(0))),
  dim: (on, a, b) => op("select", on.op("sub", a, b), on.number(0), on.op("gt_s", a, b)),
  mod: (on, a, p) => divide(on.out, "rem_s", on.given, a, p),
  modulo(on, a, p) {
    // These hold nothing in a local, and so can move out of a loop.
    const divisor = integerOf(p) ?? 0;
    if (divisor > 0 && divisor < 2 ** 30 && on.out.module.isOn("constant-modulo"))
      return (divisor & (divisor - 1)) === 0
        ? on.op("and", a, on.number(divisor - 1))
        : on.op("rem_s", on.op("add", on.op("rem_s", a, p), p), p);
    const rest = on.out.hold(divide(on.out, "rem_s", on.given, a, p));
    const signsDiffer = op(
      "i32.both",
      on.op("ne", rest, on.number(0)),
      on.op("lt_s", on.op("xor", rest, p), on.number(0)),
    );
    return op("select", on.op("add", rest, p), rest, signsDiffer);
  },
  btest: (on, i, at) => on.op("ne", on.op("and", i, on.bit(at)), on.number(0)),
  ibset: (on, i, at) => on.op("or", i, on.bit(at)),
  ibclr: (on, i, at) => on.op("and", i, on.op("xor", on.bit(at), on.number(-1))),
  ibits: (on, i, at, count) => on.field(i, at, count),
  ishft: (on, i, by) => on.shifted(i, by),
  shifta: (on, i, by) => on.op("shr_s", i, on.wide(op("i32.min", by, i32(i.type === "i64" ? 63 : 31)))),
  ishftc(on, i, by, size) {
    if (!size) return on.op("rotl", i, on.wide(by));
    const left = on.out.hold(op("select", op("i32.add", by, size), by, op("i32.lt_s", by, i32(0))));
    const mask = on.out.hold(on.ones(size));
    const field = on.out.hold(on.op("and", i, mask));
    const turned = on.op("or", on.shifted(field, left), on.shifted(field, op("i32.sub", left, size)));
    return on.op("or", on.op("xor", i, field), on.op("and", turned, mask));
  },
  mvbits(on, from, fromAt, count, to, toAt) {
    const kept = on.op("and", to, on.op("xor", on.op("shl", on.ones(count), on.wide(toAt)), on.number(-1)));
    return on.op("or", kept, on.op("shl", on.field(from, fromAt, count), on.wide(toAt)));
  },
  leadz: (on, i) => on.counted("clz", i),
  trailz: (on, i) => on.counted("ctz", i),
  popcnt: (on, i) => on.counted("popcnt", i),
};

const OF_COMPLEX: Record<ComputedIntrinsic<"complex">, Formula> = {
  aimag: (on, z) => partOf(on.given, z, 1),
  conjg: (on, z) => conjugate(on.given, z),
  abs: (on, z) => magnitude(on.out, on.given, z),
  exp: (on, z) => exponential(on.out, on.given, z),
  log: (on, z) => logarithm(on.out, on.given, z),
  sqrt: (on, z) => squareRoot(on.out, on.given, z),
};

const FORMULAS: Record<string, Formulas | undefined> = { real: OF_REALS, integer: OF_INTEGERS, complex: OF_COMPLEX };

function formulaFor(name: string, given: NumericType): Formula | undefined {
  return name === "merge" ? (_, ...args) => op("select", ...args) : FORMULAS[given.base]?.[name];
}

/** Whether the intrinsic uses each argument once, so that a reduction still shows as one. */
const USED_ONCE = new Set([
  "abs",
  "sqrt",
  "exp",
  "max",
  "min",
  "iand",
  "ior",
  "ieor",
  "not",
  "merge",
  "mod",
  "cmplx",
  "aimag",
  "conjg",
]);

export function intrinsic(out: Builder, name: string, result: NumericType, types: NumericType[], args: Value[]): Value {
  const [given] = types;
  const formula = formulaFor(name, given);
  if (formula) {
    const values = USED_ONCE.has(name) ? args : args.map((arg) => out.hold(arg));
    return narrowed(result, formula(new Operands(out, given, result, args[0].type), ...values));
  }
  if (given.base === "complex") return callComplex(out, name, types, args);
  if (name === "modulo" && !(args[1].kind === "constant" && args[1].value !== 0))
    faultIf(out, op("f64.eq", convert(out, args[1], types[1], DOUBLE), constant("f64", 0)));
  if (RECIPES[name] && types.every(({ kind }) => kind === result.kind)) return elementary(name, result, args);
  return callHost(
    out,
    camelCase(name),
    result,
    args.map((arg, k) => [arg, types[k]]),
  );
}
