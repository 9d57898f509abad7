// Values from the text of a field. Blanks within it have been dealt with.
import { EXACT_DIGITS, nearestReal, quickReal } from "./decimal";
import { BAD_VALUE, badValue, tooLarge, VALUE_OVERFLOW } from "../errors";

const PLUS = 43;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const EXPONENT_LETTERS = "eEdDqQ";
const LARGEST_HEAD = 10 ** (EXACT_DIGITS - 1);
const LARGEST_EXPONENT = 9999;
const INTEGER_START = /^[+-]?\d*/;
export const REAL_START = /^[+-]?\d*\.?\d*((?<=[\d.])[edq]?[+-]?\d*)?/i;

const isSign = (code: number): boolean => code === PLUS || code === MINUS;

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

/** `decimals` applies if the text has no point, and `scale` if it has no exponent. No digits at all mean zero. */
export function parseReal(text: string, kind: number, decimals = 0, scale = 0): number {
  const first = text.charCodeAt(0);
  const start = isSign(first) ? 1 : 0;
  let end = start;
  let point = -1;
  let head = 0;
  let tail = 0;
  let tailDigits = 0;
  for (; end < text.length; end++) {
    const code = text.charCodeAt(end);
    if (code === POINT && point < 0) point = end;
    else if (code < ZERO || code > ZERO + 9) break;
    else if (head < LARGEST_HEAD) head = 10 * head + (code - ZERO);
    else {
      tail = 10 * tail + (code - ZERO);
      tailDigits++;
    }
  }
  let power = -scale;
  if (end < text.length) {
    power = signed(text, EXPONENT_LETTERS.includes(text[end]) ? end + 1 : end);
    if (!(Math.abs(power) <= LARGEST_EXPONENT)) return parseSpecial(text);
  }
  power -= point < 0 ? decimals : end - point - 1;
  let magnitude = quickReal(head, tail, tailDigits, power, kind);
  if (Number.isNaN(magnitude)) {
    const digits = point < 0 ? text.slice(start, end) : text.slice(start, point) + text.slice(point + 1, end);
    magnitude = nearestReal(digits, power, kind);
  }
  return first === MINUS && text.length > 1 ? -magnitude : magnitude;
}

export function parseLogical(text: string): boolean {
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
