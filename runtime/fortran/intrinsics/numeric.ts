// Arithmetic and the numeric intrinsics that Math lacks.
import { Fault } from "../fault";

export function divisor<T extends number | bigint>(value: T): T {
  if (!value) throw new Fault("integer division by zero");
  return value;
}

/** Of default integers, with a fault for a divisor of zero. */
export const div = (a: number, b: number): number => (a / divisor(b)) | 0;
export const mod = (a: number, b: number): number => (a % divisor(b)) | 0;

function bySquaring(base: number, exponent: number, times: (a: number, b: number) => number): number {
  let result = exponent & 1 ? base : 1;
  for (let rest = exponent >>> 1; rest > 0; rest >>>= 1) {
    base = times(base, base);
    if (rest & 1) result = times(result, base);
  }
  return result;
}

const multiply = (a: number, b: number): number => a * b;
const multiplySingle = (a: number, b: number): number => Math.fround(a * b);

/** A real to an integer power, by multiplication as gfortran does it. */
export function power(base: number, exponent: number): number {
  if (exponent === 2) return base * base;
  return exponent < 0 ? 1 / bySquaring(base, -exponent, multiply) : bySquaring(base, exponent, multiply);
}

export function singlePower(base: number, exponent: number): number {
  return exponent < 0
    ? Math.fround(1 / bySquaring(base, -exponent, multiplySingle))
    : bySquaring(base, exponent, multiplySingle);
}

export function integerPower(base: number, exponent: number): number {
  return exponent < 0 && Math.abs(divisor(base)) !== 1 ? 0 : bySquaring(base, Math.abs(exponent), Math.imul);
}

// The commonest powers, without a loop.
export const square = (x: number): number => x * x;
export const cube = (x: number): number => x * (x * x);
export const squareSingle = (x: number): number => Math.fround(x * x);
export const cubeSingle = (x: number): number => Math.fround(x * Math.fround(x * x));
export const squareInteger = (i: number): number => Math.imul(i, i);

export const aint = Math.trunc;
export const ceiling = Math.ceil;

/** Every step is exact, and no branch depends on the sign or the fraction. */
export function anint(x: number): number {
  const whole = Math.trunc(x);
  return Math.abs(x) < 2 ** 52 ? whole - Math.trunc(2 * (whole - x)) : x;
}

export const nint = anint;
export const dim = (x: number, y: number): number => Math.max(x - y, 0);
export const sign = (a: number, b: number): number => (b < 0 || Object.is(b, -0) ? -Math.abs(a) : Math.abs(a));

/** A zero result has the sign of `p` too. */
export function modulo(a: number, p: number): number {
  const remainder = a % (Number.isNaN(p) ? p : divisor(p));
  if (remainder === 0) return p < 0 ? -0 : 0;
  return remainder < 0 !== p < 0 ? remainder + p : remainder;
}

/** Of reals. A NaN or a signed zero gives what one SIMD instruction gives, so that kernels agree. */
export const max = (a: number, b: number): number => (a < b ? b : a);
export const min = (a: number, b: number): number => (b < a ? b : a);
