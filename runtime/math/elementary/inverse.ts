// ATAN, ATAN2, ASIN and ACOS.
import { K } from "./constants";
import { low, quotientInParts, scratch, scratchWords, upperHalf, withSignOf } from "./parts";
import { fillArctangents } from "./tables";

const arctangents = new Float64Array(256);

/** atan(t) + extra, where t is not negative and `extra` is small. */
function atanInParts(t: number, extra: number): number {
  if (arctangents[0] === 0) fillArctangents(arctangents);
  // The row's tangent is t rounded to 5 bits.
  scratch[0] = Math.min(Math.max(t, K.AtanFirstRow), K.AtanLastRow);
  const place = (scratchWords[1] + 0x8000) >> 16;
  scratchWords[0] = 0;
  scratchWords[1] = place << 16;
  const c = K.AtanFirstRow < scratch[0] ? scratch[0] : 0;
  const row = 2 * (place & 127);
  const r = (t - c) / (1 + t * c);
  const z = r * r;
  const w = z * z;
  const series = r * z * (z * (1 / 5) - 1 / 3 + w * (z * (1 / 9) - 1 / 7 + w * (z * (1 / 13) - 1 / 11)));
  low[0] = r + (arctangents[row + 1] + extra + series);
  return arctangents[row];
}

/** The arctangent of (n + nLow) / (d + dLow), neither of which is negative. */
function angleInParts(n: number, nLow: number, d: number, dLow: number): number {
  const q = quotientInParts(n, nLow, d, dLow);
  const t = q + low[0];
  return atanInParts(t, (q - t + low[0]) / (1 + t * t));
}

/** An angle in parts, or pi less that angle if x has a minus sign. */
function reflected(x: number, angle: number, angleLow: number): number {
  const sign = withSignOf(x, 1);
  const start = (1 - sign) * K.RightAngle1;
  const high = start + sign * angle;
  return high + (start - high + sign * angle + (1 - sign) * K.RightAngle2 + sign * angleLow);
}

/** sqrt(1 - a^2) */
function otherSideInParts(a: number): number {
  const root = Math.sqrt((1 - a) * (1 + a));
  const high = upperHalf(root);
  const u = upperHalf(a);
  const v = a - u;
  const square = 1 - u * u;
  low[0] = (square - high * high - (u + u) * v - v * v + (1 - square - u * u)) / (high + root);
  return high;
}

export function atan(x: number): number {
  return Number.isNaN(x) ? x : withSignOf(x, atanInParts(Math.min(Math.abs(x), K.TangentMost), 0) + low[0]);
}

export function atan2(y: number, x: number): number {
  const n = Math.abs(y);
  const d = Math.max(Math.abs(x), n * (1 / K.TangentMost));
  if (!(K.SideLeast < d && d < K.SideMost && (K.SideLeast < n || n === 0))) return Math.atan2(y, x);
  return withSignOf(y, reflected(x, angleInParts(n, 0, d, 0), low[0]));
}

export function asin(x: number): number {
  const a = Math.abs(x);
  return a < 1 ? withSignOf(x, angleInParts(a, 0, otherSideInParts(a), low[0]) + low[0]) : Math.asin(x);
}

export function acos(x: number): number {
  const a = Math.abs(x);
  if (!(a < 1)) return Math.acos(x);
  return reflected(x, angleInParts(otherSideInParts(a), low[0], Math.max(a, 1 / K.TangentMost), 0), low[0]);
}
