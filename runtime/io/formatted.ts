// Transfer under a format.
import { Complex } from "../fortran/complex";
import type { ElementType } from "../fortran/elements";
import { type Edit, FormatControl } from "./format";
import { type Emit, IoError, type ItemReader, type ItemWriter, parseValue } from "./items";
import { justified, realText } from "./reals";

const SUITS: Record<string, RegExp> = { integer: /^[ibozg]$/, logical: /^[lg]$/, character: /^[ag]$/ };
const RADIX: Record<string, number | undefined> = { b: 2, o: 8, z: 16 };

function nextFor(control: FormatControl, { category }: ElementType<unknown>): Edit {
  const edit = control.next();
  if (!(SUITS[category] ?? /^[fedg]/).test(edit.name))
    throw new IoError(`the edit descriptor '${edit.name.toUpperCase()}' does not suit a ${category} item`, 5006);
  return edit;
}

function field(control: FormatControl, type: ElementType<unknown>, value: unknown): string {
  const { name, width, digits, exponentDigits } = nextFor(control, type);
  if (typeof value === "string") return width ? value.slice(0, width).padStart(width) : value;
  if (typeof value === "boolean") return (value ? "T" : "F").padStart(width ?? 2);
  if (type.category !== "integer")
    return realText(
      value as number,
      { name, width: width ?? 25, digits: digits ?? 16, exponentDigits },
      control.scale,
      control.plus,
    );
  const whole = RADIX[name] ? BigInt.asUintN(8 * type.kind, BigInt(value as number)) : BigInt(value as number);
  const least = name === "g" ? 1 : (digits ?? 1);
  const magnitude = whole === 0n ? "" : (whole < 0n ? -whole : whole).toString(RADIX[name]).toUpperCase();
  const sign = whole < 0n ? "-" : control.plus && !RADIX[name] && (magnitude || least) ? "+" : "";
  return justified(sign + magnitude.padStart(least, "0"), width ?? 12);
}

export function formattedWriter(format: string, emit: Emit): ItemWriter {
  let record = "";
  const place = (text: string): void => {
    const { position } = control;
    record =
      position === record.length
        ? record + text
        : record.padEnd(position).slice(0, position) + text + record.slice(position + text.length);
    control.position += text.length;
  };
  const newRecord = (): void => {
    emit(record, true);
    record = "";
  };
  const control = new FormatControl(format, newRecord, place);
  return {
    put(type, value) {
      for (const part of value instanceof Complex ? [value.re, value.im] : [value]) place(field(control, type, part));
    },
    end(advance) {
      control.finish();
      emit(record, advance && control.advances);
    },
  };
}

export function formattedReader(format: string, nextRecord: () => string): ItemReader {
  let record = nextRecord();
  const control: FormatControl = new FormatControl(
    format,
    () => (record = nextRecord()),
    (text) => (control.position += text.length),
  );
  const one = (type: ElementType<unknown>): unknown => {
    const { name, width = type.bytes, digits } = nextFor(control, type);
    let text = record.slice(control.position, (control.position += width));
    if (type.category === "character") return text.padEnd(width).slice(Math.max(0, width - type.bytes));
    // A comma ends a short field.
    if (text.includes(","))
      [control.position, text] = [control.position - width + text.indexOf(",") + 1, text.split(",")[0]];
    text = text.trimStart().replaceAll(" ", control.blanksAreZero ? "0" : "") || "0";
    return parseValue(type, RADIX[name] ? String(parseInt(text, RADIX[name])) : text, digits, control.scale);
  };
  return {
    take: <T>(type: ElementType<T>) =>
      (type.category === "complex" ? new Complex(one(type) as number, one(type) as number) : one(type)) as T,
    end: () => control.finish(),
  };
}
