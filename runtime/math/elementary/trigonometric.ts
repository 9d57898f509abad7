// SIN, COS and TAN.
import { K } from "./constants";
import { low, quotientInParts } from "./parts";
import { fillSines } from "./tables";

const sines = new Float64Array(1024);

/** The sine of x and `phase` more rows. */
function sineInParts(x: number, phase: number): number {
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
  // Adding a negated zero keeps the sign of a zero argument.
  low[0] = -(high - s - whole * a + (whole * b - sines[row + 2] - sines[row + 3] * r) - series);
  return high;
}

/** Whether the three parts of the step were enough for y, the sine or cosine of x. */
const isAccurate = (x: number, y: number): boolean =>
  Math.abs(x) < K.SineLimit && Math.abs(x) * K.SineLeast <= Math.abs(y);

function sine(x: number, phase: number): number {
  const y = sineInParts(x, phase) + low[0];
  return isAccurate(x, y) ? y : rareSine(x, phase);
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

export const sin = (x: number): number => sine(x, 0);
export const cos = (x: number): number => sine(x, K.QuarterTurn);
export const sinSingle = (x: number): number => Math.fround(roughSine(x, 0));
export const cosSingle = (x: number): number => Math.fround(roughSine(x, K.QuarterTurn));

export function tan(x: number): number {
  if (x === 0) return x;
  const n = sineInParts(x, 0);
  const nLow = low[0];
  const d = sineInParts(x, K.QuarterTurn);
  if (!(isAccurate(x, n + nLow) && isAccurate(x, d + low[0]))) return Math.tan(x);
  return quotientInParts(n, nLow, d, low[0]) + low[0];
}
