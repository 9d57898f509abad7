// EXP, LOG, SIN, COS and `**`: the nearest row of a table, and a Taylor series for the rest. Twins do the same operations
// in the same order (src/wasm/elementary/recipes.ts), so both back ends give the same bits. Rare arguments go to Math.
import { K } from "./elementary-constants";
import { fillExponentials, fillLogarithms, fillSines } from "./elementary-tables";

// Each is filled when it is first needed.
const exponentials = new Float64Array(1024);
const logarithms = new Float64Array(1024);
const sines = new Float64Array(1024);
/** 2^e is at 1023 + e. */
const twos = new Float64Array(2047);

const scratch = new Float64Array(1);
const scratchWords = new Int32Array(scratch.buffer);

function fillWithTwos(table: Float64Array, fill: (table: Float64Array) => void): void {
  for (let e = 0, power = 1; e < 1024; e++, power *= 2) {
    twos[1023 + e] = power;
    twos[1023 - e] = 1 / power;
  }
  fill(table);
}

/** exp(x + extra), where `extra` is small. */
function expOfSum(x: number, extra: number): number {
  if (exponentials[0] === 0) fillWithTwos(exponentials, fillExponentials);
  const k = x * K.ExpRows + K.Rounder - K.Rounder;
  const r = x - k * K.ExpStep1 - (k * K.ExpStep2 - extra);
  const row = 2 * (k & 511);
  const t = exponentials[row];
  const z = r * r;
  const series = r + z * (1 / 2 + r * (1 / 6) + z * (1 / 24));
  return (t + (exponentials[row + 1] + t * series)) * twos[1023 + (k >> 9)];
}

function roughExp(x: number): number {
  if (exponentials[0] === 0) fillWithTwos(exponentials, fillExponentials);
  const k = x * K.ExpRows + K.Rounder - K.Rounder;
  const r = x - k * (K.ExpStep1 + K.ExpStep2);
  return exponentials[2 * (k & 511)] * (1 + r + r * r * (1 / 2 + r * (1 / 6))) * twos[1023 + (k >> 9)];
}

/** 256 e + j, where 2^e (1 + j/256) is nearest to x. */
function logPlace(x: number): number {
  if (logarithms[0] === 0) fillWithTwos(logarithms, fillLogarithms);
  scratch[0] = x;
  return ((scratchWords[1] + 2048) >> 12) - 1023 * 256;
}

/** Leaves in `scratch` a small number to be added to the result. */
function logInParts(x: number): number {
  const place = logPlace(x);
  const e = place >> 8;
  const row = 4 * (place & 255);
  const c = 1 + row * (1 / 1024);
  // Both of these are exact.
  const r = (x * twos[1023 - e] - c) * logarithms[row] + (c * logarithms[row] - 1);
  const w = e * K.LogTwo1 + logarithms[row + 2];
  const high = w + r;
  const z = r * r;
  const series = z * (r * (1 / 3) - 1 / 2 + z * (r * (1 / 5) - 1 / 4 + z * (r * (1 / 7) - 1 / 6)));
  scratch[0] = w - high + r + (e * K.LogTwo2 + logarithms[row + 3]) + series;
  return high;
}

/** Of a number in single precision. */
function roughLog(x: number): number {
  const place = logPlace(x);
  const e = place >> 8;
  const row = 4 * (place & 255);
  const r = x * twos[1023 - e] * logarithms[row] - 1;
  const z = r * r;
  return e * (K.LogTwo1 + K.LogTwo2) + logarithms[row + 1] + r + z * (r * (1 / 3) - 1 / 2 - z * (1 / 4));
}

/** The sine of x and `phase` more rows. */
function sine(x: number, phase: number): number {
  if (sines[1] === 0) fillSines(sines);
  const k = x * K.SineRows + K.Rounder - K.Rounder;
  const row = 4 * (((k | 0) + phase) & 255);
  const s = sines[row];
  const c = sines[row + 1];
  // The rest of the angle is a - b. The whole part of the cosine multiplies it exactly.
  const a = x - k * K.SineStep1 - k * K.SineStep2;
  const b = k * K.SineStep3;
  const whole = c + K.Rounder - K.Rounder;
  const high = s + whole * a;
  const r = a - b;
  const z = r * r;
  const series = z * (s * (z * (1 / 24 - z * (1 / 720)) - 1 / 2) + c * r * (z * (1 / 120 - z * (1 / 5040)) - 1 / 6));
  const y = high - (high - s - whole * a + (whole * b - sines[row + 2] - sines[row + 3] * r) - series);
  return Math.abs(x) < K.SineLimit && Math.abs(x) * K.SineLeast <= Math.abs(y) ? y : rareSine(x, phase);
}

function roughSine(x: number, phase: number): number {
  if (sines[1] === 0) fillSines(sines);
  const k = x * K.SineRows + K.Rounder - K.Rounder;
  const row = 4 * (((k | 0) + phase) & 255);
  const r = x - k * K.SineStep1 - k * (K.SineStep2 + K.SineStep3);
  const z = r * r;
  const y = sines[row] * (1 + z * (z * (1 / 24) - 1 / 2)) + sines[row + 1] * r * (1 + z * (z * (1 / 120) - 1 / 6));
  return Math.abs(x) < K.SineLimit ? y : rareSine(x, phase);
}

const rareSine = (x: number, phase: number): number => (phase === 0 ? Math.sin(x) : Math.cos(x));

/** The first 26 bits. */
const upperHalf = (x: number): number => x * K.Splitter - (x * K.Splitter - x);

function rarePow(x: number, y: number, ofPositive: (x: number, y: number) => number): number {
  if (y === 2) return x * x;
  // JavaScript gives NaN for these, where IEEE 754 gives 1.
  if (x === 1 || (x === -1 && Math.abs(y) === Infinity)) return 1;
  return x < 0 && Number.isInteger(y) ? (y % 2 === 0 ? 1 : -1) * ofPositive(-x, y) : Math.pow(x, y);
}

export const exp = (x: number): number => (Math.abs(x) < K.ExpLimit ? expOfSum(x, 0) : Math.exp(x));
export const log = (x: number): number => (K.LogLeast < x && x < K.LogMost ? logInParts(x) + scratch[0] : Math.log(x));
export const sin = (x: number): number => sine(x, 0);
export const cos = (x: number): number => sine(x, K.QuarterTurn);

/** A real to a real power. */
export function pow(x: number, y: number): number {
  if (!(K.LogLeast < x && x < K.LogMost && Math.abs(y) < K.PowerLimit && y !== 2)) return rarePow(x, y, pow);
  const high = logInParts(x);
  const low = scratch[0];
  // The product of two halves is exact.
  const u = upperHalf(high + low);
  const v = upperHalf(y);
  return Math.abs(u * v) < K.ExpLimit ? expOfSum(u * v, (y - v) * u + y * (high - u + low)) : Math.pow(x, y);
}

// Single precision needs only about 40 bits before it is rounded.

export const expSingle = (x: number): number => Math.fround(Math.abs(x) < K.ExpLimit ? roughExp(x) : Math.exp(x));
export const logSingle = (x: number): number =>
  Math.fround(K.LogLeast < x && x < K.LogMost ? roughLog(x) : Math.log(x));
export const sinSingle = (x: number): number => Math.fround(roughSine(x, 0));
export const cosSingle = (x: number): number => Math.fround(roughSine(x, K.QuarterTurn));

export function powSingle(x: number, y: number): number {
  if (!(K.LogLeast < x && x < K.LogMost && Math.abs(y) < K.PowerLimit && y !== 2))
    return Math.fround(rarePow(x, y, powSingle));
  return expSingle(y * roughLog(x));
}
