// Output under a format.
import type { Complex } from "../fortran/complex";
import { REAL4, REAL8, type ElementType } from "../fortran/elements";
import { checkEditSuits, FormatCursor, movedPosition, type ControlEdit, type DataEdit } from "./format-parser";
import { editReal, fit, type Modes } from "./format-reals";
import { RADIXES, toBytes } from "./format-values";
import type { Emit, ItemWriter } from "./transfer-contract";

/** Widths for the legacy descriptors that state none, by kind. */
const INTEGER_WIDTHS: Record<number, number> = { 1: 7, 2: 7, 4: 12, 8: 23 };
const REAL_FIELDS: Record<number, Partial<DataEdit>> = { 4: { width: 15, digits: 7 }, 8: { width: 25, digits: 16 } };

function editDigits(sign: string, digits: string, width: number, least = 1): string {
  if (least === 0 && digits === "0") return " ".repeat(Math.max(width, 1));
  return fit(sign + digits.padStart(least, "0"), width);
}

function editValue<T>(type: ElementType<T>, value: T, edit: DataEdit, modes: Modes): string {
  const { code, width } = edit;
  checkEditSuits(edit, type.category);
  if (code in RADIXES) {
    const pattern = toBytes(type, value).reduceRight((high, byte) => (high << 8n) | BigInt(byte), 0n);
    return editDigits("", pattern.toString(RADIXES[code]).toUpperCase(), width ?? 0, edit.digits);
  }
  if (code === "A" || typeof value === "string") {
    const text = typeof value === "string" ? value : String.fromCharCode(...toBytes(type, value));
    return width ? text.slice(0, width).padStart(width) : text;
  }
  if (type.category === "logical") return fit(value ? "T" : "F", width ?? 2);
  if (type.category === "real") {
    return editReal(Number(value), width === undefined ? { ...edit, ...REAL_FIELDS[type.kind] } : edit, modes);
  }
  const text = String(value);
  const sign = text.startsWith("-") ? "-" : modes.plus ? "+" : "";
  return editDigits(sign, text.replace("-", ""), width ?? INTEGER_WIDTHS[type.kind], code === "I" ? edit.digits : 1);
}

export function formattedWriter(format: string, emit: Emit): ItemWriter {
  const modes: Modes = { scale: 0, plus: false };
  let record = "";
  let position = 0;
  let staysOnLine = false;

  function write(text: string): void {
    if (position >= record.length) record = record.padEnd(position) + text;
    else record = record.slice(0, position) + text + record.slice(position + text.length);
    position += text.length;
  }

  function control(edit: ControlEdit): void {
    switch (edit.kind) {
      case "text":
        return write(edit.text);
      case "/":
        emit(record, true);
        [record, position] = ["", 0];
        break;
      case "T":
      case "TL":
      case "TR":
        position = movedPosition(position, edit.kind, edit.count);
        break;
      case "P":
        modes.scale = edit.count;
        break;
      case "S":
      case "SS":
      case "SP":
        modes.plus = edit.kind === "SP";
        break;
      case "$":
        staysOnLine = true;
    }
  }

  const cursor = new FormatCursor(format, control);

  function put<T>(type: ElementType<T>, value: T): void {
    if (type.category !== "complex") return write(editValue(type, value, cursor.nextData(), modes));
    const { re, im } = value as Complex;
    for (const part of [re, im]) put(type.kind === 4 ? REAL4 : REAL8, part);
  }

  function end(advance: boolean): void {
    cursor.finish();
    if (advance && !staysOnLine) emit(record, true);
    else emit(record.padEnd(position), false);
  }

  return { put, end };
}
