// The usual paths of runtime/math/elementary/exponential.ts, operation for operation.
import { K } from "../../../../runtime/math/elementary/constants";
import type { Value } from "../flat/values";
import type { FormulaBuilder } from "./formulas";
import { type Case, nearest, type Parts, quotientInParts, sizeOf, sumOf, upperHalf, within, withSignOf } from "./parts";
import { EXPONENTIALS, LOGARITHMS } from "./tables";

const EXPONENT_BIAS = 1023n << 52n;

const hasLog = ({ real }: FormulaBuilder, x: Value): Value => real`${K.LogLeast} < ${x} && ${x} < ${K.LogMost}`;

/** Multiplies by 2^(k >> 9). */
function scaled(on: FormulaBuilder, y: Value, k: Value): Value {
  return on.fromBits(on.integer("add", on.bitsOf(y), on.integer("shl", on.integer("shr_u", k, 9n), 52n)));
}

/** The entry of the nearest row, what exp(x + extra) exceeds it by before both are scaled, and the row's number. */
function expRow(on: FormulaBuilder, x: Value, extra?: Value): [entry: Value, excess: Value, k: Value] {
  const { real } = on;
  const [k, bits] = nearest(on, x, K.ExpRows);
  const small = real`${k} * ${K.ExpStep2}`;
  const r = real`${x} - ${k} * ${K.ExpStep1} - ${extra ? real`${small} - ${extra}` : small}`;
  const [t, lost] = on.row(EXPONENTIALS, bits, 2);
  const z = real`${r} * ${r}`;
  return [t, real`${lost} + ${t} * (${r} + ${z} * (1 / 2 + ${r} * (1 / 6) + ${z} * (1 / 24)))`, bits];
}

export function expOfSum(on: FormulaBuilder, x: Value, extra?: Value): Case {
  const [t, excess, k] = expRow(on, x, extra);
  return [within(on, x, K.ExpLimit), scaled(on, on.real`${t} + ${excess}`, k)];
}

function expInParts(on: FormulaBuilder, x: Value): Parts {
  const [t, excess, k] = expRow(on, x);
  const scale = scaled(on, on.real`1`, k);
  return [on.real`${t} * ${scale}`, on.real`${excess} * ${scale}`];
}

export function roughExp(on: FormulaBuilder, x: Value): Case {
  const [k, bits] = nearest(on, x, K.ExpRows);
  const r = on.real`${x} - ${k} * ${K.ExpStep1 + K.ExpStep2}`;
  const [t] = on.row(EXPONENTIALS, bits, 1);
  const y = on.real`${t} * (1 + ${r} + ${r} * ${r} * (1 / 2 + ${r} * (1 / 6)))`;
  return [within(on, x, K.ExpLimit), scaled(on, y, bits)];
}

/** x is 2^e m, and `place` ends in the 8 bits of the row nearest to m. */
function logPlace(on: FormulaBuilder, x: Value): Record<"e" | "m" | "place", Value> {
  const rounded = on.integer("add", on.bitsOf(x), 1n << 43n);
  const exponent = on.integer("shr_u", rounded, 52n);
  const excess = on.integer("sub", on.integer("and", rounded, -1n << 52n), EXPONENT_BIAS);
  // As the low bits of 2^52, an integer needs no conversion.
  const raised = on.fromBits(on.integer("add", exponent, EXPONENT_BIAS + (52n << 52n)));
  return {
    e: on.real`${raised} - ${2 ** 52 + 1023}`,
    m: on.fromBits(on.integer("sub", on.bitsOf(x), excess)),
    place: on.integer("shr_u", rounded, 44n),
  };
}

function logInParts(on: FormulaBuilder, x: Value): Parts {
  const { real } = on;
  const { e, m, place } = logPlace(on, x);
  const [inverse, , upper, lower] = on.row(LOGARITHMS, place, 4);
  // Any split of m that makes both products exact gives the same r.
  const c = on.fromBits(on.integer("and", on.bitsOf(m), -1n << 32n));
  const r = real`(${m} - ${c}) * ${inverse} + (${c} * ${inverse} - 1)`;
  const w = real`${e} * ${K.LogTwo1} + ${upper}`;
  const high = real`${w} + ${r}`;
  const z = real`${r} * ${r}`;
  const series = real`${z} * (${r} * (1 / 3) - 1 / 2 + ${z} * (${r} * (1 / 5) - 1 / 4 + ${z} * (${r} * (1 / 7) - 1 / 6)))`;
  return [high, real`${w} - ${high} + ${r} + (${e} * ${K.LogTwo2} + ${lower}) + ${series}`];
}

export const log = (on: FormulaBuilder, x: Value): Case => [hasLog(on, x), sumOf(on, logInParts(on, x))];

export function log10(on: FormulaBuilder, x: Value): Case {
  const [high, low] = logInParts(on, x);
  const u = upperHalf(on, high);
  const small = on.real`${u} * ${K.LogTenOfE2} + (${high} - ${u} + ${low}) * ${K.LogTenOfE1 + K.LogTenOfE2}`;
  return [hasLog(on, x), on.real`${u} * ${K.LogTenOfE1} + ${small}`];
}

export function roughLog(on: FormulaBuilder, x: Value): Case {
  const { real } = on;
  const { e, m, place } = logPlace(on, x);
  const [inverse, whole] = on.row(LOGARITHMS, place, 2);
  const r = real`${m} * ${inverse} - 1`;
  const z = real`${r} * ${r}`;
  const series = real`${z} * (${r} * (1 / 3) - 1 / 2 - ${z} * (1 / 4))`;
  return [hasLog(on, x), real`${e} * ${K.LogTwo1 + K.LogTwo2} + ${whole} + ${r} + ${series}`];
}

function ofPositive(on: FormulaBuilder, x: Value, y: Value): Case {
  const { real } = on;
  const [high, low] = logInParts(on, x);
  const [u, v] = [upperHalf(on, real`${high} + ${low}`), upperHalf(on, y)];
  return expOfSum(on, real`${u} * ${v}`, real`(${y} - ${v}) * ${u} + ${y} * (${high} - ${u} + ${low})`);
}

const roughOfPositive = (on: FormulaBuilder, x: Value, y: Value): Case =>
  roughExp(on, on.real`${y} * ${roughLog(on, x)[1]}`);

/** A negative number has whole powers only, and hands its sign to the odd ones. */
const signedPower =
  (positive: typeof ofPositive): typeof ofPositive =>
  (on, x, y) => {
    const { real } = on;
    const size = real`${on.apply("abs", x)}`;
    const [inRange, power] = positive(on, size, y);
    const rounded = real`${y} + ${K.Rounder}`;
    const sign = on.integer("and", on.integer("shl", on.bitsOf(rounded), 63n), on.bitsOf(x));
    const isReal = real`0 < ${x} || ${rounded} - ${K.Rounder} == ${y}`;
    return [
      real`${hasLog(on, size)} && ${within(on, y, K.PowerLimit)} && ${y} != 2 && ${isReal} && ${inRange}`,
      on.fromBits(on.integer("add", on.bitsOf(power), sign)),
    ];
  };

export const pow = signedPower(ofPositive);
export const roughPow = signedPower(roughOfPositive);

function meanOfExponentials(on: FormulaBuilder, a: Value, sign: number): Value {
  const { real } = on;
  const [large, largeLow] = expInParts(on, a);
  const [small, smallLow] = expInParts(on, real`0 - ${a}`).map((part) => real`${sign} * ${part}`);
  const high = real`${large} + ${small}`;
  return real`(${high} + (${large} - ${high} + ${small} + (${largeLow} + ${smallLow}))) * (1 / 2)`;
}

export const cosh = (on: FormulaBuilder, x: Value): Case => [
  within(on, x, K.ExpLimit),
  meanOfExponentials(on, sizeOf(on, x), 1),
];

export function sinh(on: FormulaBuilder, x: Value): Case {
  const { real } = on;
  const a = sizeOf(on, x);
  const z = real`${a} * ${a}`;
  const series = real`${a} + ${a} * ${z} * (1 / 6 + ${z} * (1 / 120) + ${z} * ${z} * (1 / 5040 + ${z} * (1 / 362880)))`;
  const size = on.select(real`${a} < ${K.HyperbolicLeast}`, series, meanOfExponentials(on, a, -1));
  return [within(on, x, K.ExpLimit), withSignOf(on, x, size)];
}

export function tanh(on: FormulaBuilder, x: Value): Case {
  const { real } = on;
  const a = on.min(sizeOf(on, x), K.TanhMost);
  const z = real`${a} * ${a}`;
  const w = real`${z} * ${z}`;
  const tail = real`${z} * (62 / 2835) - 17 / 315 + ${w} * (${z} * (21844 / 6081075) - 1382 / 155925)`;
  const series = real`${a} + ${a} * ${z} * (${z} * (2 / 15) - 1 / 3 + ${w} * ${tail})`;
  const [e, low] = expInParts(on, real`${a} * ${-2}`);
  const [n, d] = [real`1 - ${e}`, real`1 + ${e}`];
  const quotient = quotientInParts(on, [n, real`1 - ${n} - ${e} - ${low}`], [d, real`1 - ${d} + ${e} + ${low}`]);
  const size = on.select(real`${a} < ${K.HyperbolicLeast}`, series, sumOf(on, quotient));
  return [real`${x} == ${x}`, withSignOf(on, x, size)];
}
