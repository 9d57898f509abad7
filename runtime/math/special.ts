// The gamma function, and trigonometry in degrees.

const DEGREE = Math.PI / 180;

/** From here on, the series below has converged to double precision. */
const ASYMPTOTIC = 12;
const STIRLING = [1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188, -691 / 360360, 1 / 156];
const stirlingSeries = (x: number): number => STIRLING.reduceRight((sum, term) => sum / (x * x) + term) / x;

/** sin(pi * x), exactly zero at the integers. */
function sinPi(x: number): number {
  const whole = Math.round(x);
  return Math.sin(Math.PI * (x - whole)) * (whole % 2 === 0 ? 1 : -1);
}

export function gamma(x: number): number {
  if (x === 0) return 1 / x;
  if (x < 0) return Number.isInteger(x) ? NaN : -Math.PI / (x * sinPi(x) * gamma(-x));
  if (x > 172) return Infinity;
  let product = 1;
  if (Number.isInteger(x)) {
    for (let k = 2; k < x; k++) product *= k;
    return product;
  }
  let steps = 0;
  for (; x + steps < ASYMPTOTIC; steps++) product *= x + steps;
  const y = x + steps;
  const lostInSum = x - (y - steps);
  const half = y ** (y / 2 - 0.25);
  const correction = Math.exp(stirlingSeries(y) + lostInSum * Math.log(y));
  return ((half * Math.exp(-y) * Math.sqrt(2 * Math.PI) * correction) / product) * half;
}

export function logGamma(x: number): number {
  if (Math.abs(x) === Infinity) return Infinity;
  if (x < 0) return Math.log(Math.PI / Math.abs(x * sinPi(x))) - logGamma(-x);
  if (x < ASYMPTOTIC) return Math.log(Math.abs(gamma(x)));
  return (x - 0.5) * Math.log(x) - x + Math.log(2 * Math.PI) / 2 + stirlingSeries(x);
}

/** The sine of `degrees` plus some right angles. It is exact at multiples of 90, and at 30 from those of 180. */
function turnedSine(degrees: number, rightAngles: number): number {
  const nearest = Math.round((degrees % 360) / 90);
  const rest = (degrees % 360) - 90 * nearest;
  const quadrant = (nearest + rightAngles) & 3;
  const sine = Math.abs(rest) === 30 ? rest / 60 : Math.sin(rest * DEGREE);
  const value = quadrant & 1 ? Math.cos(rest * DEGREE) : sine;
  return quadrant & 2 ? 0 - value : value;
}

export const sind = (x: number): number => turnedSine(x, 0);
export const cosd = (x: number): number => turnedSine(x, 1);
export const tand = (x: number): number => (Math.abs(x % 90) === 45 ? Math.sign(sind(x) * cosd(x)) : sind(x) / cosd(x));
export const asind = (x: number): number => Math.asin(x) / DEGREE;
export const acosd = (x: number): number => Math.acos(x) / DEGREE;
export const atand = (x: number): number => Math.atan(x) / DEGREE;
export const atan2d = (y: number, x: number): number => Math.atan2(y, x) / DEGREE;
