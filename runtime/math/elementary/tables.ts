// The tables of EXP, LOG, SIN, ATAN and ERFC. They are worked out in fixed point, so that every engine gets the same bits.
import { K } from "./constants";

const BITS = 128n;
const ONE = 1n << BITS;
/** A multiple of this, less than 2^11, is exact in a double. */
const LOG_GRAIN = 1n << (BITS - 42n);

const times = (a: bigint, b: bigint): bigint => (a * b) >> BITS;
const rounded = (a: bigint): number => Number(a) / Number(ONE);
/** What rounding to a double loses. */
const lost = (a: bigint): number => rounded(a - BigInt(Number(a)));

/** atanh(m/n), or atan(m/n) if `sign` is -1. */
function inverseTangent(n: bigint, sign: bigint, m = 1n): bigint {
  const [above, below] = [m * m, sign * n * n];
  let sum = 0n;
  for (let power = (ONE * m) / n, k = 1n; power !== 0n; power = (power * above) / below, k += 2n) sum += power / k;
  return sum;
}

/** The sums of x^k / k! for each k modulo 4, of which the exponential, the sine and the cosine are made. */
function taylorSums(x: bigint): bigint[] {
  const sums = [0n, 0n, 0n, 0n];
  for (let term = ONE, k = 0; term > 0n; term = times(term, x) / BigInt(++k)) sums[k & 3] += term;
  return sums;
}

/** Row j of 512 holds 2^(j/512), and what its rounding lost. */
export function fillExponentials(table: Float64Array): void {
  const step = taylorSums(inverseTangent(3n, 1n) / 256n).reduce((a, b) => a + b);
  for (let j = 0, power = ONE; j < 512; j++, power = times(power, step)) {
    table[2 * j] = rounded(power);
    table[2 * j + 1] = lost(power);
  }
}

/** Row j of 256 holds 1 / (1 + j/256) rounded to 9 bits, and minus the logarithm of that: whole, then in two parts. */
export function fillLogarithms(table: Float64Array): void {
  for (let j = 0, n = 512, log = 0n; j < 256; j++) {
    // log(n / (n - 1)) = 2 atanh(1 / (2n - 1))
    for (; n > Math.round((512 * 256) / (256 + j)); n--) log += 2n * inverseTangent(BigInt(2 * n - 1), 1n);
    const low = log % LOG_GRAIN;
    table.set([n / 512, rounded(log), rounded(log - low), rounded(low)], 4 * j);
  }
}

/** Row j of 256 holds the sine and cosine of j/256 turns, what the sine's rounding lost, and the cosine less -1, 0 or 1. */
export function fillSines(table: Float64Array): void {
  // Machin's formula gives an eighth of a turn.
  const [a, b, c, d] = taylorSums((4n * inverseTangent(5n, -1n) - inverseTangent(239n, -1n)) / 32n);
  for (let j = 0, sin = 0n, cos = ONE; j < 64; j++) {
    for (let row = j; row < 256; row += 64, [sin, cos] = [cos, -sin]) {
      const whole = BigInt(Math.round(rounded(cos))) * ONE;
      table.set([rounded(sin), rounded(cos), lost(sin), rounded(cos - whole)], 4 * row);
    }
    [sin, cos] = [times(sin, a - c) + times(cos, b - d), times(cos, a - c) - times(sin, b - d)];
  }
  // Adding this keeps the sign of a zero argument.
  table[0] = -0;
}

/**
 * A row holds the arctangent of 2^e (1 + j/16), for e from -4 to 3, and what its rounding lost. The row's number is the
 * last 7 bits of that tangent's exponent and j. The row of 1/16 stands for 0.
 */
export function fillArctangents(table: Float64Array): void {
  // Tangents are counted in 256ths.
  for (let k = 1, previous = 0n, angle = 0n; k < 128; k++) {
    const tangent = BigInt((16 + (k & 15)) << (k >> 4));
    // atan(a) - atan(b) = atan((a - b) / (1 + a b))
    angle += inverseTangent(256n * 256n + tangent * previous, -1n, 256n * (tangent - previous));
    previous = tangent;
    table.set([rounded(angle), lost(angle)], 2 * ((16 * (1023 - 4) + k) & 127));
  }
}

/** Row j of 64 holds f(x) = exp(x^2) erfc(x) at j/8, what its rounding lost, and the next two coefficients of its series. */
export function fillScaledErfcs(table: Float64Array): void {
  // A multiple g of f has g' = 2 x g - 1. Laplace's continued fraction gives g(8), and the steps down from there are stable.
  let tail = 8n * ONE;
  for (let n = 60n; n > 0n; n--) tail = 8n * ONE + (n * ONE * ONE) / (2n * tail);
  const rows: bigint[][] = [];
  for (let j = 64n, g = (ONE * ONE) / (2n * tail); j >= 0n; j--) {
    const slope = (j * g) / 4n - ONE;
    rows.unshift([g, slope, (j * slope) / 8n + g]);
    for (let n = 2n, before = g, term = -slope / 8n; term !== 0n || before !== 0n; n++) {
      g += term;
      [before, term] = [term, (before - j * term) / (32n * n)];
    }
  }
  for (let j = 0; j < 64; j++) {
    // f(0) = 1
    const [value, first, second] = rows[j].map((coefficient) => (coefficient * ONE) / rows[0][0]);
    table.set([rounded(value), lost(value), rounded(first), rounded(second)], 4 * j);
  }
}

/** The coefficients of erf(x) / x - 1 as a series in x^2, as many as are needed up to 1. */
export function erfSeries(): number[] {
  const coefficients: number[] = [K.ErfExcess];
  for (let n = 1, factorial = -1; n < 20; n++, factorial *= -n)
    coefficients.push((1 + K.ErfExcess) / (factorial * (2 * n + 1)));
  return coefficients;
}
