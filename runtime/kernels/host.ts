// What twins call in JavaScript, so that both back ends round alike.
import { Complex } from "../fortran/complex";
import * as elementary from "../math/elementary";
import { exponent, fraction, scale, setExponent } from "../math/model";
import { modulo } from "../fortran/intrinsics/numeric";
import * as special from "../math/special";

const { asinh, acosh, atanh, hypot } = Math;

export const hostFunctions = {
  ...{ asinh, acosh, atanh, hypot },
  ...{ exponent, fraction, scale, setExponent },
  ...elementary,
  ...special,
  mod: (a: number, p: number): number => a % p,
  // A twin tests the divisor itself, and may compute this ahead of a condition that guards it.
  modulo: (a: number, p: number): number => (p === 0 ? NaN : modulo(a, p)),
  magnitude: (re: number, im: number): number => new Complex(re, im).abs(),
};

/** Each takes the parts of its arguments. */
export const complexFunctions: Record<string, (...parts: number[]) => Complex> = {
  sin: (re, im) => new Complex(re, im).sin(),
  cos: (re, im) => new Complex(re, im).cos(),
  integerPower: (re, im, n) => new Complex(re, im).power(n),
  singlePower: (re, im, n) => new Complex(re, im).powerSingle(n),
  power: (re, im, x, y) => new Complex(re, im).power(new Complex(x, y)),
};
