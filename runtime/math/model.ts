// The models of numbers (Fortran 95 section 13.7.1), and the functions that take reals apart.

export interface RealModel {
  digits: number;
  minexponent: number;
  maxexponent: number;
  precision: number;
  range: number;
}

/** By kind. */
export const REAL_MODELS: Record<number, RealModel> = {
  4: { digits: 24, minexponent: -125, maxexponent: 128, precision: 6, range: 37 },
  8: { digits: 53, minexponent: -1021, maxexponent: 1024, precision: 15, range: 307 },
};

/** How many integers RANDOM_SEED takes, as in gfortran. */
export const SEED_SIZE = 8;

export const integerRange = (kind: number): number => Math.floor((8 * kind - 1) * Math.log10(2));

export function selectedIntKind(range: number): number {
  return [1, 2, 4, 8].find((kind) => range <= integerRange(kind)) ?? -1;
}

/** -1 if no kind has the precision, -2 if none has the range, -3 if neither can be had. */
export function selectedRealKind(precision: number, range = 0): number {
  const lacks = (kind: number): number =>
    Number(precision > REAL_MODELS[kind].precision) + 2 * Number(range > REAL_MODELS[kind].range);
  return [4, 8].find((kind) => lacks(kind) === 0) ?? -lacks(8);
}

const word = new DataView(new ArrayBuffer(8));
const BIAS = 1023;
const LARGEST_STEP = 960;

/** Exact, which `2 ** n` is not promised to be. `n` is that of a normal number. */
function twoTo(n: number): number {
  word.setUint32(0, (n + BIAS) << 20);
  word.setUint32(4, 0);
  return word.getFloat64(0);
}

export function scale(x: number, i: number): number {
  // The largest steps come last, so that a result that underflows is rounded once.
  let rest = Math.max(-3 * LARGEST_STEP, Math.min(i, 3 * LARGEST_STEP));
  while (rest !== 0) {
    const step = rest % LARGEST_STEP || Math.sign(rest) * LARGEST_STEP;
    x *= twoTo(step);
    rest -= step;
  }
  return x;
}

export function exponent(x: number): number {
  if (!Number.isFinite(x)) return 2 ** 31 - 1;
  if (x === 0) return 0;
  word.setFloat64(0, x);
  const biased = (word.getUint16(0) >> 4) & 0x7ff;
  return biased > 0 ? biased - BIAS + 1 : exponent(x * twoTo(64)) - 64;
}

export const fraction = (x: number): number => (Number.isFinite(x) ? scale(x, -exponent(x)) : NaN);
export const setExponent = (x: number, i: number): number => scale(fraction(x), i);

interface KindFunctions {
  spacing(x: number): number;
  rrspacing(x: number): number;
  nearest(x: number, direction: number): number;
}

function functionsOf({ digits, minexponent, maxexponent }: RealModel): KindFunctions {
  return {
    spacing(x) {
      if (!Number.isFinite(x)) return NaN;
      return twoTo(Math.max(x === 0 ? -Infinity : exponent(x) - digits, minexponent - 1));
    },
    rrspacing: (x) => scale(Math.abs(fraction(x)), digits),
    nearest(x, direction) {
      const way = direction < 0 || Object.is(direction, -0) ? -1 : 1;
      const inward = x * way < 0;
      if (!Number.isFinite(x)) return inward ? -way * scale(1 - twoTo(-digits), maxexponent) : x;
      // Numbers lie twice as close just below a power of two.
      const binade = x === 0 ? minexponent : exponent(x) - Number(inward && Math.abs(fraction(x)) === 0.5);
      return x + way * scale(1, Math.max(binade, minexponent) - digits);
    },
  };
}

export const real4 = functionsOf(REAL_MODELS[4]);
export const real8 = functionsOf(REAL_MODELS[8]);
