// Values from the text of a field, and to and from their bytes.
import type { Data, ElementType } from "../fortran/elements";
import { BAD_VALUE, IoError } from "./transfer-contract";

export const RADIXES: Record<string, number> = { B: 2, O: 8, Z: 16 };

export function badValue(field: string, what: string): IoError {
  return new IoError(`bad ${what} '${field.trim()}' in the input`, BAD_VALUE);
}

function viewOf<T>(type: ElementType<T>, bytes: Uint8Array): Data {
  return type.view ? new type.view(bytes.buffer, 0, type.slots) : [];
}

export function toBytes<T>(type: ElementType<T>, value: T): Uint8Array {
  const bytes = new Uint8Array(type.bytes);
  type.store(viewOf(type, bytes), 0, value);
  return bytes;
}

export function fromBytes<T>(type: ElementType<T>, byteAt: (index: number) => number): T {
  const bytes = Uint8Array.from({ length: type.bytes }, (_, index) => byteAt(index));
  return type.load(viewOf(type, bytes), 0);
}

export function parseInteger(field: string, kind: number): number | bigint {
  if (!/^([+-]?\d+)?$/.test(field)) throw badValue(field, "integer");
  const value = BigInt(field);
  if (BigInt.asIntN(8 * kind, value) !== value) throw badValue(field, "(too large) integer");
  return kind === 8 ? value : Number(value);
}

/** `decimals` applies if the field has no point, and `scale` if it has no exponent. */
export function parseReal(field: string, kind: number, decimals = 0, scale = 0): number {
  if (/^[+-]?inf(inity)?$/i.test(field)) return field.startsWith("-") ? -Infinity : Infinity;
  if (/^[+-]?nan(\(\w*\))?$/i.test(field)) return NaN;
  const match = /^([+-]?)(\d*)(\.\d*)?(?:[edq]([+-]?\d+)|([+-]\d+))?$/i.exec(field);
  if (!match) throw badValue(field, "real number");
  const [, sign, whole, fraction, lettered, bare] = match as (string | undefined)[];
  const power = Number(lettered ?? bare ?? -scale) - (fraction ? 0 : decimals);
  const value = Number(`${sign}0${whole}${fraction ?? ""}e${power}`);
  return kind === 4 ? Math.fround(value) : value;
}

export function parseLogical(field: string): boolean {
  const match = /^\s*\.?([tf])/i.exec(field);
  if (!match) throw badValue(field, "logical value");
  return match[1].toUpperCase() === "T";
}
