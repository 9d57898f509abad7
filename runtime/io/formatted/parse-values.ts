// Values from the text of a field. Blanks within it have been dealt with.
import { EXACT_DIGITS, nearestReal, quickReal } from "./decimal";
import { BAD_VALUE, BadInput, badValue, tooLarge, VALUE_OVERFLOW } from "../errors";

const PLUS = 43;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const [LOWER_D, LOWER_E, LOWER_Q] = [100, 101, 113];
const CASE_BIT = 32;
const LARGEST_HEAD = 10 ** (EXACT_DIGITS - 1);
const LARGEST_EXPONENT = 9999;
const INTEGER_START = /^[+-]?\d*/;
export const REAL_START = /^[+-]?\d*\.?\d*((?<=[\d.])[edq]?[+-]?\d+)?/i;

const isSign = (code: number): boolean => code === PLUS || code === MINUS;

function isExponentLetter(code: number): boolean {
  const lower = code | CASE_BIT;
  return lower === LOWER_E || lower === LOWER_D || lower === LOWER_Q;
}

/** NaN unless all from `at` on are digits, and there is one. */
function unsigned(text: string, at: number): number {
  let value = at < text.length ? 0 : NaN;
  for (; at < text.length; at++) {
    const digit = text.charCodeAt(at) - ZERO;
    value = digit >= 0 && digit <= 9 ? 10 * value + digit : NaN;
  }
  return value;
}

function signed(text: string, at: number): number {
  const first = text.charCodeAt(at);
  const magnitude = unsigned(text, isSign(first) ? at + 1 : at);
  return first === MINUS ? 0 - magnitude : magnitude;
}

export function parseInteger(text: string, kind: number, overflowStatus = BAD_VALUE): number | bigint {
  const value = signed(text, 0);
  if (Number.isNaN(value)) throw badValue(text, "integer", INTEGER_START);
  const limit = 2 ** (8 * kind - 1);
  if (kind < 8 && value >= -limit && value < limit) return value | 0;
  if (kind === 8 && BigInt.asIntN(64, BigInt(text)) === BigInt(text)) return BigInt(text);
  throw tooLarge(text, `integer (too large for kind ${kind})`, overflowStatus);
}

function parseSpecial(text: string): number {
  if (/^[+-]?inf(inity)?$/i.test(text)) return text[0] === "-" ? -Infinity : Infinity;
  if (/^[+-]?nan(\(\w*\))?$/i.test(text)) return NaN;
  throw badValue(text, "real number", REAL_START);
}

/** Where the last `realAt` stopped, and whether it met a digit before any exponent. */
export const scanned = { end: 0, hasDigits: false };

/** The longest real number that starts at `from`. It is read in place, since cutting it out first costs as much again. */
export function realAt(text: string, from: number, kind: number, decimals: number, scale: number): number {
  const { length } = text;
  const first = from < length ? text.charCodeAt(from) : 0;
  const start = isSign(first) ? from + 1 : from;
  let end = start;
  let code = 0;
  let point = -1;
  let head = 0;
  let tail = 0;
  let tailDigits = 0;
  for (; end < length; end++) {
    code = text.charCodeAt(end);
    if (code < ZERO || code > ZERO + 9) {
      if (code !== POINT || point >= 0) break;
      point = end;
    } else if (head < LARGEST_HEAD) head = 10 * head + (code - ZERO);
    else {
      tail = 10 * tail + (code - ZERO);
      tailDigits++;
    }
  }
  scanned.end = end;
  scanned.hasDigits = end - start > (point < 0 ? 0 : 1);
  let power = -scale;
  if (end + 1 < length && (isExponentLetter(code) || isSign(code))) {
    let at = isSign(code) ? end : end + 1;
    const sign = text.charCodeAt(at);
    if (isSign(sign)) at++;
    const digitsStart = at;
    let exponent = 0;
    for (; at < length && (code = text.charCodeAt(at)) >= ZERO && code <= ZERO + 9; at++)
      exponent = 10 * exponent + (code - ZERO);
    if (at > digitsStart && exponent <= LARGEST_EXPONENT) {
      power = sign === MINUS ? 0 - exponent : exponent;
      scanned.end = at;
    }
  }
  power -= point < 0 ? decimals : end - point - 1;
  let magnitude = quickReal(head, tail, tailDigits, power, kind);
  if (Number.isNaN(magnitude)) magnitude = nearestReal(text.slice(start, end).replace(".", ""), power, kind);
  return first === MINUS && scanned.end > start ? -magnitude : magnitude;
}

/** `decimals` applies if the text has no point, and `scale` if it has no exponent. No digits at all mean zero. */
export function parseReal(text: string, kind: number, decimals = 0, scale = 0): number {
  const value = realAt(text, 0, kind, decimals, scale);
  return scanned.end === text.length ? value : parseSpecial(text);
}

export function parseLogical(text: string): boolean {
  if (text === "") throw new BadInput("Bad logical value in the input: its field is blank");
  const letter = text.charAt(text[0] === "." ? 1 : 0).toUpperCase();
  if (letter !== "T" && letter !== "F") throw badValue(text, "logical value", /^\.?/);
  return letter === "T";
}

const PATTERNS = { B: [/^[+-]?[01]*/, "0b0"], O: [/^[+-]?[0-7]*/, "0o0"], Z: [/^[+-]?[\da-f]*/i, "0x0"] } as const;

/** The bytes that a B, O or Z field stands for, lowest first. */
export function parsePattern(text: string, code: keyof typeof PATTERNS, length: number): Uint8Array {
  const [syntax, prefix] = PATTERNS[code];
  if (text.replace(syntax, "") !== "") throw badValue(text, `'${code}' field`, syntax);
  const magnitude = BigInt(prefix + text.replace(/^[+-]/, ""));
  if (magnitude >> BigInt(8 * length) !== 0n)
    throw tooLarge(text, `'${code}' field (too large for its item)`, VALUE_OVERFLOW);
  const pattern = text[0] === "-" ? -magnitude : magnitude;
  return Uint8Array.from({ length }, (_, index) => Number((pattern >> BigInt(8 * index)) & 255n));
}
