// The usual paths of runtime/intrinsics/elementary.ts, operation for operation, and exact remainders.
import { K } from "../../../../runtime/math/elementary-constants";
import { fillExponentials, fillLogarithms, fillSines } from "../../../../runtime/math/elementary-tables";
import { op, type Value } from "../flat/values";
import type { FormulaBuilder } from "./formulas";

/** The value counts only if the condition holds. Computing it is always safe. */
export type Case = [condition: Value, value: Value];

export interface Recipe {
  arity: 1 | 2;
  usual(on: FormulaBuilder, x: Value, y: Value): Case;
  /** The function that each lane computes, if they differ. */
  lanes?: [string, string];
  /** What is tried next, before the runtime's function of the same name. */
  shortcuts?(on: FormulaBuilder, x: Value, y: Value): Case[];
}

const EXPONENT_BIAS = 1023n << 52n;

const within = (on: FormulaBuilder, x: Value, limit: number): Value => on.real`${on.apply("abs", x)} < ${limit}`;
const hasLog = ({ real }: FormulaBuilder, x: Value): Value => real`${K.LogLeast} < ${x} && ${x} < ${K.LogMost}`;

/** The whole number nearest to `x * rows`, as a double and in the low bits of an integer. */
function nearest(on: FormulaBuilder, x: Value, rows: number): [Value, Value] {
  const sum = on.real`${x} * ${rows} + ${K.Rounder}`;
  return [on.real`${sum} - ${K.Rounder}`, on.bitsOf(sum)];
}

/** Multiplies by 2^(k >> 9). */
function scaled(on: FormulaBuilder, y: Value, k: Value): Value {
  return on.fromBits(on.integer("add", on.bitsOf(y), on.integer("shl", on.integer("shr_u", k, 9n), 52n)));
}

function expOfSum(on: FormulaBuilder, x: Value, extra?: Value): Case {
  const { real } = on;
  const [k, bits] = nearest(on, x, K.ExpRows);
  const small = real`${k} * ${K.ExpStep2}`;
  const r = real`${x} - ${k} * ${K.ExpStep1} - ${extra ? real`${small} - ${extra}` : small}`;
  const [t, lost] = on.row(fillExponentials, 2, bits, 2);
  const z = real`${r} * ${r}`;
  const series = real`${r} + ${z} * (1 / 2 + ${r} * (1 / 6) + ${z} * (1 / 24))`;
  return [within(on, x, K.ExpLimit), scaled(on, real`${t} + (${lost} + ${t} * ${series})`, bits)];
}

function roughExp(on: FormulaBuilder, x: Value): Case {
  const [k, bits] = nearest(on, x, K.ExpRows);
  const r = on.real`${x} - ${k} * ${K.ExpStep1 + K.ExpStep2}`;
  const [t] = on.row(fillExponentials, 2, bits, 1);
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

function logInParts(on: FormulaBuilder, x: Value): [high: Value, low: Value] {
  const { real } = on;
  const { e, m, place } = logPlace(on, x);
  const [inverse, , upper, lower] = on.row(fillLogarithms, 4, place, 4);
  // Any split of m that makes both products exact gives the same r.
  const c = on.fromBits(on.integer("and", on.bitsOf(m), -1n << 32n));
  const r = real`(${m} - ${c}) * ${inverse} + (${c} * ${inverse} - 1)`;
  const w = real`${e} * ${K.LogTwo1} + ${upper}`;
  const high = real`${w} + ${r}`;
  const z = real`${r} * ${r}`;
  const series = real`${z} * (${r} * (1 / 3) - 1 / 2 + ${z} * (${r} * (1 / 5) - 1 / 4 + ${z} * (${r} * (1 / 7) - 1 / 6)))`;
  return [high, real`${w} - ${high} + ${r} + (${e} * ${K.LogTwo2} + ${lower}) + ${series}`];
}

function log(on: FormulaBuilder, x: Value): Case {
  const [high, low] = logInParts(on, x);
  return [hasLog(on, x), on.real`${high} + ${low}`];
}

function roughLog(on: FormulaBuilder, x: Value): Case {
  const { real } = on;
  const { e, m, place } = logPlace(on, x);
  const [inverse, whole] = on.row(fillLogarithms, 4, place, 2);
  const r = real`${m} * ${inverse} - 1`;
  const z = real`${r} * ${r}`;
  const series = real`${z} * (${r} * (1 / 3) - 1 / 2 - ${z} * (1 / 4))`;
  return [hasLog(on, x), real`${e} * ${K.LogTwo1 + K.LogTwo2} + ${whole} + ${r} + ${series}`];
}

function sine(on: FormulaBuilder, x: Value, phase?: Value | bigint): Case {
  const { real } = on;
  const [k, bits] = nearest(on, x, K.SineRows);
  const [s, c, lost, fraction] = on.row(fillSines, 4, phase ? on.integer("add", bits, phase) : bits, 4);
  const a = real`${x} - ${k} * ${K.SineStep1} - ${k} * ${K.SineStep2}`;
  const b = real`${k} * ${K.SineStep3}`;
  const whole = on.apply("nearest", c);
  const high = real`${s} + ${whole} * ${a}`;
  const r = real`${a} - ${b}`;
  const z = real`${r} * ${r}`;
  const even = real`${s} * (${z} * (1 / 24 - ${z} * (1 / 720)) - 1 / 2)`;
  const odd = real`${c} * ${r} * (${z} * (1 / 120 - ${z} * (1 / 5040)) - 1 / 6)`;
  const small = real`${high} - ${s} - ${whole} * ${a} + (${whole} * ${b} - ${lost} - ${fraction} * ${r})`;
  const y = real`${high} - (${small} - ${z} * (${even} + ${odd}))`;
  return [real`${within(on, x, K.SineLimit)} && ${on.apply("abs", x)} * ${K.SineLeast} <= ${on.apply("abs", y)}`, y];
}

function roughSine(on: FormulaBuilder, x: Value, phase?: bigint): Case {
  const { real } = on;
  const [k, bits] = nearest(on, x, K.SineRows);
  const [s, c] = on.row(fillSines, 4, phase ? on.integer("add", bits, phase) : bits, 2);
  const r = real`${x} - ${k} * ${K.SineStep1} - ${k} * ${K.SineStep2 + K.SineStep3}`;
  const z = real`${r} * ${r}`;
  const even = real`${s} * (1 + ${z} * (${z} * (1 / 24) - 1 / 2))`;
  const odd = real`${c} * ${r} * (1 + ${z} * (${z} * (1 / 120) - 1 / 6))`;
  return [within(on, x, K.SineLimit), real`${even} + ${odd}`];
}

const upperHalf = ({ real }: FormulaBuilder, x: Value): Value => {
  const product = real`${x} * ${K.Splitter}`;
  return real`${product} - (${product} - ${x})`;
};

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
  (positive: Recipe["usual"]): Recipe["usual"] =>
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

/** Exact, since the quotient has at most 26 bits and each part of the divisor 27. */
function mod(on: FormulaBuilder, x: Value, y: Value): Case {
  const { real } = on;
  const [a, p] = [x, y].map((value) => real`${on.apply("abs", value)}`);
  const q = real`${on.apply("trunc", real`${a} / ${p}`)}`;
  const upper = on.fromBits(on.integer("and", on.bitsOf(p), -1n << 27n));
  const rest = real`${a} - ${q} * ${upper} - ${q} * (${p} - ${upper})`;
  // The rest is negative if the division rounded up to a whole number.
  return [real`${q} < ${2 ** 26} && 0 <= ${rest} && ${a} < ${K.LogMost}`, on.apply("copysign", rest, x)];
}

function modulo(on: FormulaBuilder, x: Value, y: Value): Case {
  const { real } = on;
  const [isExact, signed] = mod(on, x, y);
  const rest = real`${signed}`;
  const isOpposed = real`${rest} * ${on.apply("copysign", 1, y)} < 0`;
  return [isExact, on.apply("copysign", on.select(isOpposed, real`${rest} + ${y}`, rest), y)];
}

const vanishing = ({ real }: FormulaBuilder, x: Value): Case[] => [[real`${x} < ${-746}`, real`0`]];
const easyPowers = (on: FormulaBuilder, x: Value, y: Value): Case[] => [
  [on.real`${y} == 2`, on.real`${x} * ${x}`],
  [on.real`${x} == 0 && 0 < ${y} && 0 < ${on.apply("copysign", 1, x)}`, x],
];

const QUARTER_TURN = BigInt(K.QuarterTurn);

export const RECIPES: Record<string, Recipe | undefined> = {
  exp: { arity: 1, usual: (on, x) => expOfSum(on, x), shortcuts: vanishing },
  log: { arity: 1, usual: log },
  sin: { arity: 1, usual: (on, x) => sine(on, x) },
  cos: { arity: 1, usual: (on, x) => sine(on, x, QUARTER_TURN) },
  cis: { arity: 1, usual: (on, x) => sine(on, x, op(`v128.const i64x2 ${QUARTER_TURN} 0`)), lanes: ["cos", "sin"] },
  pow: { arity: 2, usual: signedPower(ofPositive), shortcuts: easyPowers },
  expSingle: { arity: 1, usual: roughExp, shortcuts: vanishing },
  logSingle: { arity: 1, usual: roughLog },
  sinSingle: { arity: 1, usual: (on, x) => roughSine(on, x) },
  cosSingle: { arity: 1, usual: (on, x) => roughSine(on, x, QUARTER_TURN) },
  powSingle: { arity: 2, usual: signedPower(roughOfPositive), shortcuts: easyPowers },
  mod: { arity: 2, usual: mod },
  modulo: { arity: 2, usual: modulo },
};
