// INTEGER*8, which is a bigint. Bit positions and counts are default integers.
import { leadz, popcnt, trailz } from "../../math/bits";
import { divisor } from "./numeric";

const wrapped = (i: bigint): bigint => BigInt.asIntN(64, i);
const ones = (count: number): bigint => (1n << BigInt(count)) - 1n;
const highWord = (i: bigint): number => lowWord(i >> 32n);

export const toLong = (x: number): bigint => (Number.isFinite(x) ? wrapped(BigInt(Math.trunc(x))) : -(2n ** 63n));

const cell = new BigInt64Array(1);
const cellWords = new Int32Array(cell.buffer);

/** The low 32 bits, as a default integer. */
export function lowWord(i: bigint): number {
  cell[0] = i;
  return cellWords[0];
}

/** `Number(i)`, for which V8 would leave the compiled code. The sum is the only step that rounds. */
export function fromLong(i: bigint): number {
  cell[0] = i;
  return cellWords[1] * 2 ** 32 + (cellWords[0] >>> 0);
}

export function longPower(base: bigint, exponent: bigint): bigint {
  if (exponent < 0n) return long.abs(divisor(base)) === 1n ? longPower(base, -exponent) : 0n;
  if (exponent === 0n) return 1n;
  return wrapped(longPower(wrapped(base * base), exponent >> 1n) * (exponent & 1n ? base : 1n));
}

/** The elemental intrinsics. */
export const long = {
  abs: (a: bigint): bigint => (a < 0n ? wrapped(-a) : a),
  max: (...values: bigint[]): bigint => values.reduce((a, b) => (b > a ? b : a)),
  min: (...values: bigint[]): bigint => values.reduce((a, b) => (b < a ? b : a)),
  dim: (x: bigint, y: bigint): bigint => (x > y ? wrapped(x - y) : 0n),
  sign: (a: bigint, b: bigint): bigint => (a < 0n === b < 0n ? a : wrapped(-a)),
  modulo: (a: bigint, p: bigint): bigint => ((a % divisor(p)) + p) % p,
  ishft: (i: bigint, shift: number): bigint =>
    Math.abs(shift) >= 64 ? 0n : wrapped(BigInt.asUintN(64, i) << BigInt(shift)),
  ishftc(i: bigint, shift: number, size = 64): bigint {
    const left = shift < 0 ? shift + size : shift;
    const field = i & ones(size);
    return wrapped((i ^ field) | (((field << BigInt(left)) | (field >> BigInt(size - left))) & ones(size)));
  },
  shifta: (i: bigint, shift: number): bigint => i >> BigInt(shift),
  btest: (i: bigint, at: number): boolean => ((i >> BigInt(at)) & 1n) === 1n,
  ibset: (i: bigint, at: number): bigint => wrapped(i | (1n << BigInt(at))),
  ibclr: (i: bigint, at: number): bigint => wrapped(i & ~(1n << BigInt(at))),
  ibits: (i: bigint, at: number, count: number): bigint => wrapped((i >> BigInt(at)) & ones(count)),
  mvbits: (from: bigint, fromAt: number, count: number, to: bigint, toAt: number): bigint =>
    wrapped((to & ~(ones(count) << BigInt(toAt))) | (long.ibits(from, fromAt, count) << BigInt(toAt))),
  leadz: (i: bigint): number => (highWord(i) === 0 ? 32 + leadz(lowWord(i)) : leadz(highWord(i))),
  trailz: (i: bigint): number => (lowWord(i) === 0 ? 32 + trailz(highWord(i)) : trailz(lowWord(i))),
  popcnt: (i: bigint): number => popcnt(lowWord(i)) + popcnt(highWord(i)),
};
