// Real numbers as text, rounded exactly, ties to even.

/** The digits of `|value| * 10 ** shift`, rounded to an integer. */
function scaled(value: number, shift: number): string {
  const [bits] = new BigUint64Array(new Float64Array([Math.abs(value)]).buffer);
  const biased = Number(bits >> 52n);
  const exponent = Math.max(biased, 1) - 1075;
  const part = (base: bigint, count: number): bigint => base ** BigInt(Math.max(0, count));
  const numerator = ((bits & (2n ** 52n - 1n)) | (biased > 0 ? 2n ** 52n : 0n)) * part(2n, exponent) * part(10n, shift);
  const denominator = part(2n, -exponent) * part(10n, -shift);
  const [quotient, twice] = [numerator / denominator, 2n * (numerator % denominator)];
  return String(twice > denominator || (twice === denominator && quotient & 1n) ? quotient + 1n : quotient);
}

/** `|value|` is 0.digits times 10 ** exponent. */
export function significant(value: number, count: number): { digits: string; exponent: number } {
  if (value === 0) return { digits: "0".repeat(count), exponent: 0 };
  const exponent = Number(value.toExponential(40).split("e")[1]) + 1;
  const digits = scaled(value, count - exponent);
  return { digits: digits.slice(0, count), exponent: exponent + digits.length - count };
}

/** A width of 0 takes what the text needs. */
export function justified(text: string, width: number): string {
  return width === 0 ? text : text.length > width ? "*".repeat(width) : text.padStart(width);
}

export interface RealEdit {
  name: string;
  width: number;
  digits: number;
  exponentDigits?: number;
}

function signed(value: number, body: string, width: number, plus: boolean): string {
  const sign = value < 0 || Object.is(value, -0) ? "-" : plus ? "+" : "";
  const dropsZero = /^0\.\d/.test(body) && sign.length + body.length > width;
  return justified(sign + (dropsZero ? body.slice(1) : body), width);
}

export function realText(
  value: number,
  { name, width, digits, exponentDigits }: RealEdit,
  scale = 0,
  plus = false,
): string {
  if (Number.isNaN(value)) return justified("NaN", width);
  if (!Number.isFinite(value)) return justified(`${value < 0 ? "-" : ""}${width > 8 ? "Infinity" : "Inf"}`, width);
  if (name === "f") {
    const text = scaled(value, digits + scale).padStart(digits + 1, "0");
    return signed(value, `${text.slice(0, text.length - digits)}.${text.slice(text.length - digits)}`, width, plus);
  }
  const magnitude = significant(value, Math.max(1, digits)).exponent;
  if (name === "g" && magnitude >= 0 && magnitude <= digits) {
    const blanks = (exponentDigits ?? 2) + 2;
    const text = realText(
      value,
      { name: "f", width: width - blanks, digits: digits - (value === 0 ? 1 : magnitude) },
      0,
      plus,
    );
    return text.padEnd(width, text.startsWith("*") ? "*" : " ");
  }
  const engineering = (exponent: number): number => (value === 0 ? 1 : ((((exponent - 1) % 3) + 3) % 3) + 1);
  let before = name === "es" ? 1 : name === "en" ? engineering(significant(value, 17).exponent) : scale;
  const count = (): number => digits + (name.length === 2 || before < 0 ? before : Math.min(before, 1));
  if (name === "en") before = engineering(significant(value, count()).exponent);
  const rounded = significant(value, count());
  const body =
    before > 0
      ? `${rounded.digits.slice(0, before)}.${rounded.digits.slice(before)}`
      : `0.${"0".repeat(-before)}${rounded.digits}`;
  const exponent = value === 0 ? 0 : rounded.exponent - before;
  const power = String(Math.abs(exponent)).padStart(exponentDigits ?? 2, "0");
  if (power.length > (exponentDigits ?? 3)) return "*".repeat(width);
  const letter = !exponentDigits && power.length === 3 ? "" : name === "d" ? "D" : "E";
  return signed(value, `${body}${letter}${exponent < 0 ? "-" : "+"}${power}`, width, plus);
}
