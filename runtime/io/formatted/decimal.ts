// Exact conversions between binary and decimal. Ties go to the even digit.

/** Those that a double holds exactly. */
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
/** A double holds any whole number of so many digits. */
export const EXACT_DIGITS = 15;
const LEAST_POWER = -324;
/** The doubles nearest to each power of ten. */
const DECADES = Float64Array.from({ length: 634 }, (_, index) => Number(`1e${index + LEAST_POWER}`));
/** Below this, one rounded product is within ERROR of the true one. */
const [LARGEST_QUICK, ERROR] = [2 ** 46, 2 ** -7];
/** Products with powers of ten up to this neither overflow nor lose bits, in the range where they are used. */
const LARGEST_WIDE_POWER = 250;
const BILLION = 1e9;
const ZERO = 48;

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

/** What each power of ten exceeds its nearest double by. */
const residues = new Float64Array(DECADES.length).fill(NaN);

function residue(power: number): number {
  const index = power - LEAST_POWER;
  if (Number.isNaN(residues[index])) {
    const [numerator, denominator] = exactRatio(DECADES[index], -power);
    residues[index] = Number(((denominator - numerator) << 128n) / numerator) * 2 ** -128 * DECADES[index];
  }
  return residues[index];
}

/** What `a * b` loses by rounding (Dekker's product). */
function productError(a: number, b: number): number {
  const aSplit = a * (2 ** 27 + 1);
  const bSplit = b * (2 ** 27 + 1);
  const aHigh = aSplit - (aSplit - a);
  const bHigh = bSplit - (bSplit - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/** With `value * DECADES[...]`, this gives `value * 10 ** power` to about 100 bits. */
function scalingError(value: number, power: number): number {
  return productError(value, DECADES[power - LEAST_POWER]) + value * residue(power);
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

const digitCodes = Array<number>(18).fill(0);

/** The digits of `high * BILLION + low`, made in one piece: a long string that was joined is slow to cut. */
function wideDigits(high: number, low: number): string {
  for (let place = 8; place >= 0; place--, high = (high / 10) | 0, low = (low / 10) | 0) {
    digitCodes[place] = ZERO + (high % 10);
    digitCodes[place + 9] = ZERO + (low % 10);
  }
  let first = 0;
  while (first < digitCodes.length - 1 && digitCodes[first] === ZERO) first++;
  return String.fromCharCode(...digitCodes).slice(first);
}

/** The digits of `magnitude * 10 ** power`, rounded to a whole number. */
export function scaledDigits(magnitude: number, power: number): string {
  if (magnitude === 0) return "0";
  if (Math.abs(power) < POWERS_OF_TEN.length) {
    const scaled = power < 0 ? magnitude / POWERS_OF_TEN[-power] : magnitude * POWERS_OF_TEN[power];
    const whole = Math.round(scaled);
    if (scaled < LARGEST_QUICK && Math.abs(scaled - whole) < 0.5 - ERROR) return wholeDigits(whole);
  }
  const scaled = Math.abs(power) <= LARGEST_WIDE_POWER ? magnitude * DECADES[power - LEAST_POWER] : Infinity;
  if (scaled < BILLION * (BILLION - 1)) {
    const billions = Math.floor(scaled / BILLION);
    const rest = scaled - billions * BILLION + scalingError(magnitude, power);
    const units = Math.round(rest);
    const carry = Math.floor(units / BILLION);
    if (Math.abs(rest - units) < 0.5 - 1e-6) return wideDigits((billions + carry) | 0, (units - carry * BILLION) | 0);
  }
  const [numerator, denominator] = exactRatio(magnitude, power);
  const whole = numerator / denominator;
  const excess = 2n * (numerator % denominator) - denominator;
  return String(excess > 0n || (excess === 0n && whole % 2n === 1n) ? whole + 1n : whole);
}

/** Whether the double lies halfway between two singles, or is too small for that to be quickly told. */
function mayRoundTwice(magnitude: number): boolean {
  bits.setFloat64(0, magnitude);
  return (bits.getUint32(4) & 0x1fffffff) === 0x10000000 || (magnitude < 2 ** -126 && magnitude > 0);
}

/**
 * The real of that kind nearest to `(head * 10 ** tailDigits + tail) * 10 ** power`, or NaN if that is not quickly told.
 * `head` and `tail` are exact whole numbers.
 */
export function quickReal(head: number, tail: number, tailDigits: number, power: number, kind: number): number {
  let magnitude: number;
  if (tailDigits === 0 && Math.abs(power) < POWERS_OF_TEN.length) {
    magnitude = power < 0 ? head / POWERS_OF_TEN[-power] : head * POWERS_OF_TEN[power];
  } else if (tailDigits > EXACT_DIGITS || Math.abs(power) > LARGEST_WIDE_POWER) return NaN;
  else {
    const shifted = head * POWERS_OF_TEN[tailDigits];
    const whole = shifted + tail;
    const lost = tail - (whole - shifted) + productError(head, POWERS_OF_TEN[tailDigits]);
    const high = whole * DECADES[power - LEAST_POWER];
    const low = scalingError(whole, power) + lost * DECADES[power - LEAST_POWER];
    const doubt = high * 2 ** -90;
    magnitude = high + (low - doubt);
    if (magnitude !== high + (low + doubt)) return NaN;
  }
  return kind === 8 ? magnitude : mayRoundTwice(magnitude) ? NaN : Math.fround(magnitude);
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
