// EXP, LOG, LOG10, `**` and the hyperbolic functions.
import { K } from "./constants";
import { low, quotientInParts, scratch, scratchWords, upperHalf, withSignOf } from "./parts";
import { fillExponentials, fillLogarithms } from "./tables";

const exponentials = new Float64Array(1024);
const logarithms = new Float64Array(1024);
/** 2^e is at 1023 + e. */
const twos = new Float64Array(2047);

function fillWithTwos(table: Float64Array, fill: (table: Float64Array) => void): void {
  for (let e = 0, power = 1; e < 1024; e++, power *= 2) {
    twos[1023 + e] = power;
    twos[1023 - e] = 1 / power;
  }
  fill(table);
}

/** What exp(r) times the entry of row k exceeds that entry by. */
function expExcess(k: number, r: number): number {
  if (exponentials[0] === 0) fillWithTwos(exponentials, fillExponentials);
  const row = 2 * (k & 511);
  const z = r * r;
  return exponentials[row + 1] + exponentials[row] * (r + z * (1 / 2 + r * (1 / 6) + z * (1 / 24)));
}

/** exp(x + extra), where `extra` is small. */
export function expOfSum(x: number, extra: number): number {
  const k = x * K.ExpRows + K.Rounder - K.Rounder;
  const excess = expExcess(k, x - k * K.ExpStep1 - (k * K.ExpStep2 - extra));
  return (exponentials[2 * (k & 511)] + excess) * twos[1023 + (k >> 9)];
}

function expInParts(x: number): number {
  const k = x * K.ExpRows + K.Rounder - K.Rounder;
  low[0] = expExcess(k, x - k * K.ExpStep1 - k * K.ExpStep2) * twos[1023 + (k >> 9)];
  return exponentials[2 * (k & 511)] * twos[1023 + (k >> 9)];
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
  low[0] = w - high + r + (e * K.LogTwo2 + logarithms[row + 3]) + series;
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

function rarePow(x: number, y: number, ofPositive: (x: number, y: number) => number): number {
  if (y === 2) return x * x;
  // JavaScript gives NaN for these, where IEEE 754 gives 1.
  if (x === 1 || (x === -1 && Math.abs(y) === Infinity)) return 1;
  return x < 0 && Number.isInteger(y) ? (y % 2 === 0 ? 1 : -1) * ofPositive(-x, y) : Math.pow(x, y);
}

export const exp = (x: number): number => (Math.abs(x) < K.ExpLimit ? expOfSum(x, 0) : Math.exp(x));
export const log = (x: number): number => (K.LogLeast < x && x < K.LogMost ? logInParts(x) + low[0] : Math.log(x));

export function log10(x: number): number {
  if (!(K.LogLeast < x && x < K.LogMost)) return Math.log10(x);
  const high = logInParts(x);
  const u = upperHalf(high);
  return u * K.LogTenOfE1 + (u * K.LogTenOfE2 + (high - u + low[0]) * (K.LogTenOfE1 + K.LogTenOfE2));
}

/** A real to a real power. */
export function pow(x: number, y: number): number {
  if (!(K.LogLeast < x && x < K.LogMost && Math.abs(y) < K.PowerLimit && y !== 2)) return rarePow(x, y, pow);
  const high = logInParts(x);
  const u = upperHalf(high + low[0]);
  const v = upperHalf(y);
  return Math.abs(u * v) < K.ExpLimit ? expOfSum(u * v, (y - v) * u + y * (high - u + low[0])) : Math.pow(x, y);
}

/** (exp(a) + sign exp(-a)) / 2, where `a` is not negative. */
function meanOfExponentials(a: number, sign: number): number {
  const large = expInParts(a);
  const largeLow = low[0];
  const small = sign * expInParts(0 - a);
  const high = large + small;
  return (high + (large - high + small + (largeLow + sign * low[0]))) * (1 / 2);
}

export const cosh = (x: number): number =>
  Math.abs(x) < K.ExpLimit ? meanOfExponentials(Math.abs(x), 1) : Math.cosh(x);

export function sinh(x: number): number {
  const a = Math.abs(x);
  if (!(a < K.ExpLimit)) return Math.sinh(x);
  if (a >= K.HyperbolicLeast) return withSignOf(x, meanOfExponentials(a, -1));
  const z = a * a;
  return withSignOf(x, a + a * z * (1 / 6 + z * (1 / 120) + z * z * (1 / 5040 + z * (1 / 362880))));
}

export function tanh(x: number): number {
  if (Number.isNaN(x)) return x;
  const a = Math.abs(x);
  if (a < K.HyperbolicLeast) {
    const z = a * a;
    const w = z * z;
    const tail = z * (62 / 2835) - 17 / 315 + w * (z * (21844 / 6081075) - 1382 / 155925);
    return withSignOf(x, a + a * z * (z * (2 / 15) - 1 / 3 + w * tail));
  }
  const e = expInParts(Math.min(a, K.TanhMost) * -2);
  const n = 1 - e;
  const d = 1 + e;
  return withSignOf(x, quotientInParts(n, 1 - n - e - low[0], d, 1 - d + e + low[0]) + low[0]);
}

// Single precision needs only about 40 bits before it is rounded.

export const expSingle = (x: number): number => Math.fround(Math.abs(x) < K.ExpLimit ? roughExp(x) : Math.exp(x));
export const logSingle = (x: number): number =>
  Math.fround(K.LogLeast < x && x < K.LogMost ? roughLog(x) : Math.log(x));

export function powSingle(x: number, y: number): number {
  if (!(K.LogLeast < x && x < K.LogMost && Math.abs(y) < K.PowerLimit && y !== 2))
    return Math.fround(rarePow(x, y, powSingle));
  return expSingle(y * roughLog(x));
}
