// The F, E, D, ES, EN and G edits of output (Fortran 95 section 10.5.1).
import { decade, scaledDigits } from "./decimal";
import { BAD_FORMAT, IoError } from "../errors";
import { blanks } from "../text";

export interface RealField {
  code: string;
  /** 0 asks for the least. */
  width?: number;
  digits?: number;
  exponentDigits?: number;
}

/** The shortest form that reads back as the same value, for G0. */
const FULL_DIGITS: Record<number, number> = { 4: 9, 8: 17 };

const stars = (width: number): string => "*".repeat(Math.max(1, width));

export function fit(text: string, width: number): string {
  return text.length <= width ? blanks(width - text.length) + text : width > 0 ? stars(width) : text;
}

function signOf(value: number, plus: boolean): string {
  return value < 0 || Object.is(value, -0) ? "-" : plus ? "+" : "";
}

/** The first `count` digits, and the power of ten of the first. */
export function significant(magnitude: number, count: number): { digits: string; power: number } {
  if (magnitude === 0) return { digits: "0".repeat(count), power: 0 };
  const power = decade(magnitude);
  const digits = scaledDigits(magnitude, count - 1 - power);
  return digits.length > count ? { digits: digits.slice(0, count), power: power + 1 } : { digits, power };
}

/** `digits` with a point before the last `decimals`. A zero before a leading point is written if there is room. */
export function pointed(sign: string, digits: string, decimals: number, room: number): string {
  const point = digits.length - decimals;
  if (point > 0) return `${sign}${digits.slice(0, point)}.${digits.slice(point)}`;
  const zero = decimals === 0 || sign.length + decimals + 1 < room ? "0" : "";
  return `${sign}${zero}.${point < 0 ? "0".repeat(-point) : ""}${digits}`;
}

function fixed(value: number, width: number, decimals: number, scale: number, plus: boolean): string {
  const digits = scaledDigits(Math.abs(value), decimals + scale);
  return fit(pointed(signOf(value, plus), digits === "0" ? "" : digits, decimals, width), width);
}

/** Undefined if it does not fit. A count of 0 asks for the least. */
export function exponentText(power: number, letter: string, count: number | undefined): string | undefined {
  const digits = String(Math.abs(power));
  const sign = power < 0 ? "-" : "+";
  if (count === undefined)
    return digits.length > 2 ? sign + digits : letter + sign + (digits.length < 2 ? "0" : "") + digits;
  return count > 0 && digits.length > count ? undefined : letter + sign + digits.padStart(count, "0");
}

const engineeringDigits = (power: number): number => (((power % 3) + 3) % 3) + 1;

function exponential(value: number, field: RealField, scale: number, plus: boolean): string {
  const { code, width = 0, digits: places = 0 } = field;
  const magnitude = Math.abs(value);
  const isScaled = code !== "ES" && code !== "EN";
  if (isScaled && (scale <= -places || scale > places + 1)) {
    throw new IoError(`The scale factor ${scale} leaves no digits for '${code}${width}.${places}'`, BAD_FORMAT);
  }
  let leading = isScaled ? scale : code === "EN" && magnitude > 0 ? engineeringDigits(decade(magnitude)) : 1;
  const decimals = isScaled && scale > 0 ? places - scale + 1 : places;
  const rounded = significant(magnitude, decimals + leading);
  let { digits } = rounded;
  if (code === "EN") {
    leading = engineeringDigits(rounded.power);
    digits = digits.padEnd(decimals + leading, "0").slice(0, decimals + leading);
  }
  if (magnitude === 0 && leading > 1) digits = digits.slice(leading - 1);
  const power = magnitude === 0 ? 0 : rounded.power + 1 - leading;
  const count = field.exponentDigits ?? (width === 0 ? 0 : undefined);
  const exponent =
    width === 0 && power === 0 && code !== "G" ? "" : exponentText(power, code === "D" ? "D" : "E", count);
  if (exponent === undefined) return stars(width);
  const room = width === 0 ? Infinity : width - exponent.length;
  return fit(pointed(signOf(value, plus), digits, decimals, room) + exponent, width);
}

function general(value: number, field: RealField, scale: number, plus: boolean): string {
  const { width = 0, digits: count = 0, exponentDigits = 2 } = field;
  if (count === 0) return exponential(value, field, scale, plus);
  const { digits, power } = significant(Math.abs(value), count);
  if (power < -1 || power >= count) return exponential(value, field, scale, plus);
  const room = width > 0 ? width - exponentDigits - 2 : Infinity;
  const text = pointed(signOf(value, plus), value === 0 ? "" : digits, count - 1 - power, room);
  return width === 0 ? text : text.length > room ? stars(width) : fit(text, room) + blanks(width - room);
}

export function nonFinite(value: number, width: number, plus: boolean): string {
  if (Number.isNaN(value)) return fit("NaN", width);
  const sign = signOf(value, plus);
  return fit(sign + (width >= 8 + sign.length ? "Infinity" : "Inf"), width);
}

export function editReal(value: number, kind: number, field: RealField, scale: number, plus: boolean): string {
  const { code, width = 0 } = field;
  if (!Number.isFinite(value)) return nonFinite(value, width, plus);
  if (code === "F") return fixed(value, width, field.digits ?? 0, scale, plus);
  if (width === 0 && field.digits === undefined) {
    const { power } = significant(Math.abs(value), FULL_DIGITS[kind]);
    const gainsDigit = scale > 0 && (power < -1 || power >= FULL_DIGITS[kind]);
    field = { code, width, digits: FULL_DIGITS[kind] - (gainsDigit ? 1 : 0) };
  }
  return (code === "G" ? general : exponential)(value, field, scale, plus);
}
