// Exact conversions between binary and decimal. Ties go to the even digit.

/** Those that a double holds exactly. */
export const POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const LEAST_POWER = -324;
/** The doubles nearest to each power of ten. */
const DECADES = Float64Array.from({ length: 634 }, (_, index) => Number(`1e${index + LEAST_POWER}`));
/** Below this, one rounded product is within ERROR of the true one. */
const [LARGEST_QUICK, ERROR] = [2 ** 46, 2 ** -7];
const MOST_LIBRARY_DIGITS = 100;

const bits = new DataView(new ArrayBuffer(8));

/** `magnitude * 10 ** power` as a numerator and a denominator. */
function exactRatio(magnitude: number, power: number): [bigint, bigint] {
  bits.setFloat64(0, magnitude);
  const word = bits.getBigUint64(0);
  const biased = Number(word >> 52n);
  const twos = BigInt(Math.max(biased, 1) - 1075);
  const significand = BigInt.asUintN(52, word) | (biased > 0 ? 1n << 52n : 0n);
  const [numerator, denominator] = twos > 0 ? [significand << twos, 1n] : [significand, 1n << -twos];
  const tens = 10n ** BigInt(Math.abs(power));
  return power > 0 ? [numerator * tens, denominator] : [numerator, denominator * tens];
}

/** The power of ten of the first digit, for a magnitude above zero. */
export function decade(magnitude: number): number {
  bits.setFloat64(0, magnitude);
  const biased = bits.getUint16(0) >> 4;
  let power = Math.floor(biased > 0 ? (biased - 1023) * Math.LOG10E * Math.LN2 : Math.log10(magnitude) - 0.5);
  if (magnitude >= DECADES[power + 1 - LEAST_POWER]) power++;
  if (magnitude !== DECADES[power - LEAST_POWER] || (power >= 0 && power < POWERS_OF_TEN.length)) return power;
  const [numerator, denominator] = exactRatio(magnitude, -power);
  return numerator < denominator ? power - 1 : power;
}

const TRIPLES = Array.from({ length: 1000 }, (_, value) => String(value).padStart(3, "0"));
const LEADING = Array.from({ length: 1000 }, (_, value) => String(value));

/** Faster than String(), which searches for the shortest digits of anything beyond 31 bits. */
function wholeDigits(whole: number): string {
  let digits = "";
  while (whole >= 1000) {
    const rest = Math.floor(whole / 1000);
    digits = TRIPLES[whole - 1000 * rest] + digits;
    whole = rest;
  }
  return LEADING[whole] + digits;
}

/** The digits of `magnitude * 10 ** power`, rounded to a whole number. */
export function scaledDigits(magnitude: number, power: number): string {
  if (magnitude === 0) return "0";
  if (Math.abs(power) < POWERS_OF_TEN.length) {
    const scaled = power < 0 ? magnitude / POWERS_OF_TEN[-power] : magnitude * POWERS_OF_TEN[power];
    const whole = Math.round(scaled);
    if (scaled < LARGEST_QUICK && Math.abs(scaled - whole) < 0.5 - ERROR) return wholeDigits(whole);
  }
  const first = decade(magnitude);
  const count = first + power + 1;
  // The library is exact too, but rounds ties up. A tie needs the last bit to stand for half a unit.
  if (count > 0 && count <= MOST_LIBRARY_DIGITS && (magnitude * 2 ** (power + 1)) % 2 !== 1) {
    const text = magnitude.toExponential(count - 1);
    const digits = count > 1 ? text[0] + text.slice(2, count + 1) : text[0];
    const carried = text[0] === "1" && Number(text.slice(text.indexOf("e", count) + 1)) > first;
    return carried ? `${digits}0` : digits;
  }
  const [numerator, denominator] = exactRatio(magnitude, power);
  const whole = numerator / denominator;
  const excess = 2n * (numerator % denominator) - denominator;
  return String(excess > 0n || (excess === 0n && whole % 2n === 1n) ? whole + 1n : whole);
}

/** Whether the double lies halfway between two singles, or is too small for that to be quickly told. */
export function mayRoundTwice(magnitude: number): boolean {
  bits.setFloat64(0, magnitude);
  return (bits.getUint32(4) & 0x1fffffff) === 0x10000000 || (magnitude < 2 ** -126 && magnitude > 0);
}

/** The number nearest to `digits * 10 ** power`, in a real of that kind. */
export function nearestReal(digits: string, power: number, kind: number): number {
  const magnitude = Number(`0${digits}e${power}`);
  if (kind === 8) return magnitude;
  if (!mayRoundTwice(magnitude) || magnitude === Infinity) return Math.fround(magnitude);
  const [numerator, denominator] = exactRatio(magnitude, -power);
  const excess = BigInt(digits) * denominator - numerator;
  const [below, above] = [Math.fround(magnitude * (1 - 2 ** -52)), Math.fround(magnitude * (1 + 2 ** -52))];
  const isHalfway = above === Infinity ? below !== above : above - magnitude === magnitude - below;
  return !isHalfway || excess === 0n ? Math.fround(magnitude) : excess > 0n ? above : below;
}
