// Bessel functions of integer order.

const EULER = 0.5772156649015329;
/** Below this, the first term of each series is exact in double precision. */
const TINY = 1e-9;
/** From here on, Hankel's expansions reach double precision before they diverge. */
const ASYMPTOTIC = 25;
const HANKEL_TERMS = 24;
const HUGE = 2 ** 600;

/** J and Y of order 0 or 1, for large x. */
function hankel(order: number, x: number): { j: number; y: number } {
  let [p, q, term] = [1, 0, 1];
  for (let k = 1; k <= HANKEL_TERMS; k++) {
    term *= (4 * order - (2 * k - 1) ** 2) / (8 * k * x);
    if (k % 2 === 0) p += term = -term;
    else q += term;
  }
  // The phase is x less an odd multiple of pi/4. Subtracting that would lose the digits of a large x.
  const [sum, difference] = [Math.sin(x) + Math.cos(x), Math.sin(x) - Math.cos(x)];
  const [cosine, sine] = order === 0 ? [sum, difference] : [difference, -sum];
  const size = Math.sqrt(Math.PI * x);
  return { j: (p * cosine - q * sine) / size, y: (p * sine + q * cosine) / size };
}

/** Miller's method: the recurrence is stable downwards, and J0 + 2 J2 + 2 J4 + ... = 1 gives the scale. */
function downwards(order: number, x: number): { j: number; j0: number; j1: number; evenSum: number; oddSum: number } {
  const reach = Math.max(order, x);
  let [above, value, j, total, evenSum, oddSum] = [0, 1, 0, 0, 0, 0];
  for (let k = 2 * Math.ceil((reach + 20 + Math.sqrt(40 * reach)) / 2); k > 0; k--) {
    const below = ((2 * k) / x) * value - above;
    if (k === order) j = value;
    if (k % 2 === 0) {
      const weight = (k % 4 === 0 ? 2 : -2) / k;
      total += 2 * value;
      evenSum += weight * value;
      oddSum += weight * (below - above);
    }
    [above, value] = [value, below];
    if (Math.abs(value) > HUGE)
      [above, value, j, total, evenSum, oddSum] = [above, value, j, total, evenSum, oddSum].map((part) => part / HUGE);
  }
  total += value;
  const [j0, j1] = [value / total, above / total];
  return { j: order === 0 ? j0 : j / total, j0, j1, evenSum: evenSum / total, oddSum: oddSum / total };
}

/** From the values of orders 0 and 1. It is stable for Y, and for J while the order is below x. */
function upwards(order: number, x: number, value: number, next: number): number {
  for (let k = 1; k < order && Number.isFinite(next); k++) [value, next] = [next, ((2 * k) / x) * next - value];
  return order === 0 ? value : next;
}

const parity = (order: number): number => (order % 2 === 0 ? 1 : -1);

export function besselJn(order: number, x: number): number {
  if (order < 0) return parity(order) * besselJn(-order, x);
  if (x < 0) return parity(order) * besselJn(order, -x);
  if (!Number.isFinite(x)) return 1 / x;
  if (x >= ASYMPTOTIC && order < x) return upwards(order, x, hankel(0, x).j, hankel(1, x).j);
  if (x >= TINY) return downwards(order, x).j;
  let term = 1;
  for (let k = 1; k <= order && term > 0; k++) term *= x / (2 * k);
  return term;
}

export function besselYn(order: number, x: number): number {
  if (order < 0) return parity(order) * besselYn(-order, x);
  if (!(x >= 0)) return NaN;
  if (x === Infinity) return 0;
  if (x >= ASYMPTOTIC) return upwards(order, x, hankel(0, x).y, hankel(1, x).y);
  // Neumann's series for Y0, and its derivative for Y1.
  const { j0, j1, evenSum, oddSum } = x < TINY ? { j0: 1, j1: 0, evenSum: 0, oddSum: 0 } : downwards(0, x);
  const logarithm = Math.log(x / 2) + EULER;
  const y1 = x === 0 ? -Infinity : logarithm * j1 - j0 / x + oddSum;
  return (2 / Math.PI) * upwards(order, x, logarithm * j0 - 2 * evenSum, y1);
}
