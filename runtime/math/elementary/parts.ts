// Numbers in two parts, whose sum has more bits than a double.
import { K } from "./constants";

/** A function "in parts" returns the larger part, and leaves the smaller here. */
export const low = new Float64Array(1);

/** For taking a double apart. */
export const scratch = new Float64Array(1);
export const scratchWords = new Int32Array(scratch.buffer);

/** The first 26 bits. The product of two such halves is exact. */
export const upperHalf = (x: number): number => x * K.Splitter - (x * K.Splitter - x);

export const withSignOf = (x: number, size: number): number => (x < 0 || Object.is(x, -0) ? -size : size);

/** (n + nLow) / (d + dLow) */
export function quotientInParts(n: number, nLow: number, d: number, dLow: number): number {
  const inverse = 1 / (d + dLow);
  const q = upperHalf((n + nLow) * inverse);
  const u = upperHalf(d);
  low[0] = (n - q * u + nLow - q * (d - u + dLow)) * inverse;
  return q;
}
