// ERF and ERFC.
import { K } from "./constants";
import { expOfSum } from "./exponential";
import { upperHalf, withSignOf } from "./parts";
import { erfSeries, fillScaledErfcs } from "./tables";

const scaledErfcs = new Float64Array(256);
let series: number[] | undefined;

/** ERFC from 0 to the table's limit. */
function complement(a: number): number {
  if (scaledErfcs[0] === 0) fillScaledErfcs(scaledErfcs);
  const k = a * K.ErfcRows + K.Rounder - K.Rounder;
  const row = 4 * (k & 63);
  const c = k * (1 / K.ErfcRows);
  const h = a - c;
  const p = c * h;
  const q = h * h;
  // By the differential equation, each term follows from the two before it.
  const first = scaledErfcs[row + 2] * h;
  let before = first;
  let term = scaledErfcs[row + 3] * q;
  let rest = scaledErfcs[row + 1] + term;
  for (let n = 3; n <= K.ErfcDegree; n++) {
    const next = (p * term + q * before) * (2 / n);
    before = term;
    term = next;
    rest += next;
  }
  // The square of the upper half is exact, so no error is magnified.
  const u = upperHalf(a);
  return expOfSum(0 - u * u, (u - a) * (u + a)) * (scaledErfcs[row] + (first + rest));
}

/** Laplace's continued fraction, which converges faster as x grows. */
function farComplement(x: number): number {
  if (x > 28) return 0;
  let tail = x;
  for (let n = 16; n > 0; n--) tail = x + n / 2 / tail;
  const u = upperHalf(x);
  return (Math.exp(-u * u) * Math.exp((u - x) * (u + x))) / (Math.sqrt(Math.PI) * tail);
}

export function erf(x: number): number {
  if (Number.isNaN(x)) return x;
  const a = Math.abs(x);
  if (a >= 1) return withSignOf(x, 1 - complement(Math.min(a, K.ErfcLimit)));
  series ??= erfSeries();
  const z = a * a;
  const w = z * z;
  let sum = 0;
  for (let n = series.length - 2; n >= 0; n -= 2) sum = series[n] + z * series[n + 1] + w * sum;
  return withSignOf(x, a + a * sum);
}

export function erfc(x: number): number {
  if (!(x < K.ErfcLimit)) return farComplement(x);
  return x < 0 ? 2 - complement(Math.min(-x, K.ErfcLimit)) : complement(Math.abs(x));
}
