// The F, E, D, ES, EN and G edits of output. Rounding is exact, with ties to even.
import type { DataEdit } from "./format-parser";

export interface Modes {
  scale: number;
  plus: boolean;
}

const bits = new DataView(new ArrayBuffer(8));

/** The digits of `magnitude * 10 ** power`, rounded to a whole number. */
function scaledDigits(magnitude: number, power: number): string {
  bits.setFloat64(0, magnitude);
  const word = bits.getBigUint64(0);
  const biased = Number(word >> 52n);
  const twos = Math.max(biased, 1) - 1075;
  let numerator = BigInt.asUintN(52, word) | (biased > 0 ? 1n << 52n : 0n);
  let denominator = 1n;
  if (twos > 0) numerator <<= BigInt(twos);
  else denominator <<= BigInt(-twos);
  if (power > 0) numerator *= 10n ** BigInt(power);
  else denominator *= 10n ** BigInt(-power);
  const whole = numerator / denominator;
  const excess = 2n * (numerator % denominator) - denominator;
  return String(excess > 0n || (excess === 0n && whole % 2n === 1n) ? whole + 1n : whole);
}

/** The power of ten of the first digit. */
function decade(magnitude: number): number {
  return Number(magnitude.toExponential(30).split("e")[1]);
}

function significant(magnitude: number, count: number): { digits: string; power: number } {
  const power = decade(magnitude);
  const digits = scaledDigits(magnitude, count - 1 - power).padStart(count, "0");
  return digits.length > count ? { digits: digits.slice(0, count), power: power + 1 } : { digits, power };
}

/** A width of 0 asks for the least. */
export function fit(text: string, width: number): string {
  return width > 0 && text.length > width ? "*".repeat(width) : text.padStart(width);
}

function signOf(value: number, { plus }: Modes): string {
  return value < 0 || Object.is(value, -0) ? "-" : plus ? "+" : "";
}

/** The zero before a leading point is written if there is room. */
function assemble(sign: string, body: string, width: number): string {
  const needsZero = body === "." || (body.startsWith(".") && sign.length + body.length < width);
  return fit(sign + (needsZero ? "0" : "") + body, width);
}

function fixed(value: number, width: number, decimals: number, modes: Modes): string {
  const digits = scaledDigits(Math.abs(value), decimals + modes.scale)
    .replace(/^0/, "")
    .padStart(decimals, "0");
  const point = digits.length - decimals;
  return assemble(signOf(value, modes), `${digits.slice(0, point)}.${digits.slice(point)}`, width);
}

function exponentText(power: number, letter: string, count: number | undefined): string | undefined {
  const digits = String(Math.abs(power));
  const sign = power < 0 ? "-" : "+";
  if (count === undefined) return digits.length > 2 ? sign + digits : letter + sign + digits.padStart(2, "0");
  return digits.length > count ? undefined : letter + sign + digits.padStart(count, "0");
}

function exponential(
  value: number,
  { code, width = 0, digits: decimals = 0, exponentDigits }: DataEdit,
  modes: Modes,
): string {
  const magnitude = Math.abs(value);
  const engineering = (power: number): number => (((power % 3) + 3) % 3) + 1;
  let leading = code === "ES" ? 1 : code === "EN" ? engineering(decade(magnitude)) : modes.scale;
  const count = code === "ES" || code === "EN" || leading <= 0 ? decimals + leading : decimals + 1;
  if (count < 1 || leading > count) return "*".repeat(width);
  const rounded = significant(magnitude, count);
  let { digits } = rounded;
  if (code === "EN") {
    leading = engineering(rounded.power);
    digits = digits.padEnd(decimals + leading, "0").slice(0, decimals + leading);
  }
  const exponent = exponentText(
    magnitude === 0 ? 0 : rounded.power + 1 - leading,
    code === "D" ? "D" : "E",
    exponentDigits,
  );
  if (exponent === undefined) return "*".repeat(width);
  const whole = magnitude === 0 ? "0" : digits.slice(0, leading);
  const body = leading > 0 ? `${whole}.${digits.slice(leading)}` : `.${"0".repeat(-leading)}${digits}`;
  return assemble(signOf(value, modes), body + exponent, width);
}

/** The decimals with which G editing shows the value in fixed form; undefined if it needs an exponent. */
export function generalDecimals(value: number, digits: number): number | undefined {
  if (digits === 0) return undefined;
  const { power } = significant(Math.abs(value), digits);
  return power >= -1 && power < digits ? digits - 1 - power : undefined;
}

function nonFinite(value: number, width: number, modes: Modes): string {
  if (Number.isNaN(value)) return fit("NaN", width);
  const sign = signOf(value, modes);
  return fit(sign + (width >= 8 + sign.length ? "Infinity" : "Inf"), width);
}

export function editReal(value: number, edit: DataEdit, modes: Modes): string {
  const { code, width = 0, digits = 0, exponentDigits = 2 } = edit;
  if (!Number.isFinite(value)) return nonFinite(value, width, modes);
  if (code === "F") return fixed(value, width, digits, modes);
  const decimals = code === "G" ? generalDecimals(value, digits) : undefined;
  if (decimals === undefined) return exponential(value, edit, modes);
  const blanks = width > 0 ? exponentDigits + 2 : 0;
  const text = fixed(value, width > 0 ? Math.max(1, width - blanks) : 0, decimals, { ...modes, scale: 0 });
  return text.startsWith("*") ? "*".repeat(width) : text + " ".repeat(blanks);
}
