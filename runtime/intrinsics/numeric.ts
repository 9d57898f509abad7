// Arithmetic and the numeric intrinsics that Math lacks.
import { Fault } from "../fortran/fault";

export function divisor<T extends number | bigint>(value: T): T {
  if (!value) throw new Fault("integer division by zero");
  return value;
}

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

export function longPower(base: bigint, exponent: bigint): bigint {
  if (exponent < 0n) return long.abs(divisor(base)) === 1n ? longPower(base, -exponent) : 0n;
  if (exponent === 0n) return 1n;
  return BigInt.asIntN(64, longPower(BigInt.asIntN(64, base * base), exponent >> 1n) * (exponent & 1n ? base : 1n));
}

export const toLong = (x: number): bigint =>
  Number.isFinite(x) ? BigInt.asIntN(64, BigInt(Math.trunc(x))) : -(2n ** 63n);
export const aint = Math.trunc;
export const ceiling = Math.ceil;
export const anint = (x: number): number => Math.sign(x) * Math.round(Math.abs(x));
export const nint = anint;
export const dim = (x: number, y: number): number => Math.max(x - y, 0);
export const sign = (a: number, b: number): number => (b < 0 || Object.is(b, -0) ? -Math.abs(a) : Math.abs(a));

export function modulo(a: number, p: number): number {
  const remainder = a % divisor(p);
  return remainder !== 0 && remainder < 0 !== p < 0 ? remainder + p : remainder;
}

/** The same for INTEGER*8. */
export const long = {
  abs: (a: bigint): bigint => (a < 0n ? -a : a),
  max: (...values: bigint[]): bigint => values.reduce((a, b) => (b > a ? b : a)),
  min: (...values: bigint[]): bigint => values.reduce((a, b) => (b < a ? b : a)),
  dim: (x: bigint, y: bigint): bigint => (x > y ? x - y : 0n),
  sign: (a: bigint, b: bigint): bigint => (a < 0n === b < 0n ? a : -a),
  modulo: (a: bigint, p: bigint): bigint => ((a % divisor(p)) + p) % p,
  char: (code: bigint): string => String.fromCharCode(Number(code & 255n)),
};

type Integer = number | bigint;
type Like<T> = T extends bigint ? bigint : number;

function onBits<T extends Integer>(width: number, value: T, change: (bits: bigint) => bigint): Like<T> {
  const result = BigInt.asIntN(width, change(BigInt.asUintN(width, BigInt(value))));
  return (typeof value === "bigint" ? result : Number(result)) as Like<T>;
}

const ones = (count: Integer): bigint => (1n << BigInt(count)) - 1n;

export const ishft = <T extends Integer>(width: number, i: T, shift: Integer): Like<T> =>
  onBits(width, i, (bits) => bits << BigInt(shift));
export const ibset = <T extends Integer>(width: number, i: T, at: Integer): Like<T> =>
  onBits(width, i, (bits) => bits | (1n << BigInt(at)));
export const ibclr = <T extends Integer>(width: number, i: T, at: Integer): Like<T> =>
  onBits(width, i, (bits) => bits & ~(1n << BigInt(at)));
export const ibits = <T extends Integer>(width: number, i: T, at: Integer, count: Integer): Like<T> =>
  onBits(width, i, (bits) => (bits >> BigInt(at)) & ones(count));
export const btest = (width: number, i: Integer, at: Integer): boolean => Boolean(ibits(width, i, at, 1));

export function ishftc<T extends Integer>(width: number, i: T, shift: Integer, size: Integer = width): Like<T> {
  const [left, mask] = [BigInt(modulo(Number(shift), Number(size))), ones(size)];
  return onBits(
    width,
    i,
    (bits) => (bits & ~mask) | ((((bits & mask) << left) | ((bits & mask) >> (BigInt(size) - left))) & mask),
  );
}
