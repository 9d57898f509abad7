// Input under a format.
import { Complex } from "../fortran/complex";
import { REAL4, REAL8, type ElementType } from "../fortran/elements";
import { checkEditSuits, FormatCursor, movedPosition, type ControlEdit, type DataEdit } from "./format-parser";
import { badValue, fromBytes, parseInteger, parseLogical, parseReal, RADIXES } from "./format-values";
import type { ItemReader } from "./transfer-contract";

const PREFIXES: Record<string, string> = { B: "0b0", O: "0o0", Z: "0x0" };

function parsePattern<T>(type: ElementType<T>, field: string, code: string): T {
  if ([...field].some((digit) => Number.isNaN(parseInt(digit, RADIXES[code])))) throw badValue(field, "digits");
  const pattern = BigInt(PREFIXES[code] + field);
  return fromBytes(type, (index) => Number((pattern >> BigInt(8 * index)) & 255n));
}

export function formattedReader(format: string, nextRecord: () => string): ItemReader {
  let record: string | undefined;
  let position = 0;
  let scale = 0;
  let blank = "";

  const current = (): string => (record ??= nextRecord());

  function control(edit: ControlEdit): void {
    switch (edit.kind) {
      case "text":
        position += edit.text.length;
        break;
      case "/":
        current();
        [record, position] = [undefined, 0];
        break;
      case "T":
      case "TL":
      case "TR":
        position = movedPosition(position, edit.kind, edit.count);
        break;
      case "P":
        scale = edit.count;
        break;
      case "BN":
      case "BZ":
        blank = edit.kind === "BZ" ? "0" : "";
    }
  }

  function characters<T>(type: ElementType<T>, width: number): T {
    const field = current().slice(position, (position += width));
    const text = field
      .padEnd(width)
      .slice(Math.max(0, width - type.bytes))
      .padEnd(type.bytes);
    return fromBytes(type, (index) => text.charCodeAt(index));
  }

  /** A comma ends a field early. */
  function numericField(width: number): string {
    const [field, ...rest] = current()
      .slice(position, position + width)
      .split(",");
    position += rest.length > 0 ? field.length + 1 : width;
    return field.trimStart().replaceAll(" ", blank);
  }

  function read<T>(type: ElementType<T>, edit: DataEdit): unknown {
    checkEditSuits(edit, type.category);
    if (edit.code === "A" || type.category === "character") return characters(type, edit.width ?? type.bytes);
    const field = numericField(edit.width ?? current().length);
    if (edit.code in RADIXES) return parsePattern(type, field, edit.code);
    if (type.category === "logical") return parseLogical(field);
    return type.category === "real" ? parseReal(field, type.kind, edit.digits, scale) : parseInteger(field, type.kind);
  }

  const cursor = new FormatCursor(format, control);

  function take<T>(type: ElementType<T>): T {
    if (type.category !== "complex") return read(type, cursor.nextData()) as T;
    const part = type.kind === 4 ? REAL4 : REAL8;
    return new Complex(take(part), take(part)) as T;
  }

  function end(): void {
    cursor.finish();
    current();
  }

  return { take, end };
}
