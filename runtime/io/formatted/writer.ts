// Output under a format.
import { storeBytes } from "../../fortran/bytes";
import type { Complex } from "../../fortran/complex";
import type { ElementType } from "../../fortran/elements";
import { type ItemWriter, partType } from "../editing";
import { FormatControl, movedPosition } from "./control";
import type { Format, Step } from "./parser";
import { editReal, fit } from "./reals";
import { blanks, textOf } from "../text";
import { PIECE_LENGTH, type TextSink } from "../files/text-records";

const RADIXES = { B: 2, O: 8, Z: 16 };

function bytesOf<T>(type: ElementType<T>, value: T): Uint8Array {
  const bytes = new Uint8Array(type.bytes);
  storeBytes(type, value, bytes);
  return bytes;
}

function editDigits(sign: string, digits: string, width: number, least = 1): string {
  if (least === 0 && digits === "0") return blanks(Math.max(width, 1));
  return fit(sign + (digits.length < least ? digits.padStart(least, "0") : digits), width);
}

function editText(text: string, width: number | undefined): string {
  return !width ? text : text.length > width ? text.slice(0, width) : fit(text, width);
}

export class FormatWriter extends FormatControl implements ItemWriter {
  /** What is not yet passed on of the record, and the position in that. */
  private record = "";
  private position = 0;
  private plus = false;
  /** A `$` has been met. As in gfortran, the statement then ends no record, by a slash or by reversion either. */
  private staysOnLine = false;

  constructor(
    format: Format,
    private readonly sink: TextSink,
    private readonly advances = true,
  ) {
    super(format);
    const { openRecord } = sink;
    if (openRecord?.overhang) [this.record, openRecord.overhang] = [openRecord.overhang, ""];
  }

  put<T>(type: ElementType<T>, value: T): void {
    if (type.category !== "complex") return this.write(this.edit(type, value, this.suited(this.nextData(), type)));
    this.put(partType(type), (value as Complex).re);
    this.put(partType(type), (value as Complex).im);
  }

  end(): void {
    this.finish();
    if (this.advances && !this.staysOnLine) this.nextRecord();
    else this.leaveOpen();
  }

  protected nextRecord(): void {
    if (this.staysOnLine) this.sink.write(this.record.padEnd(this.position), false);
    else this.sink.write(this.record, true);
    this.record = "";
    this.position = 0;
  }

  protected control(step: Step): void {
    const { code } = step;
    if (code === "text") for (let left = step.count; left > 0; left--) this.write(step.text);
    else if (code[0] === "T") this.position = movedPosition(this.position, step);
    else if (code[0] === "S") this.plus = code === "SP";
    else if (code === "$") this.staysOnLine = this.sink.openRecord !== undefined;
  }

  /** The next statement goes on from the position, which is its left tab limit (Fortran 95 section 10.6.1.1). */
  private leaveOpen(): void {
    this.passOn();
    if (this.sink.openRecord) this.sink.openRecord.overhang = this.record;
  }

  private passOn(): void {
    const { record, position } = this;
    this.sink.write(record.slice(0, position).padEnd(position), false);
    this.record = record.slice(position);
    this.position = 0;
  }

  private write(text: string): void {
    const { record, position } = this;
    if (position === record.length) this.record = record + text;
    else if (position > record.length) this.record = record + blanks(position - record.length) + text;
    else this.record = record.slice(0, position) + text + record.slice(position + text.length);
    this.position += text.length;
    if (this.position >= PIECE_LENGTH && !this.format.goesBack) this.passOn();
  }

  private edit<T>(type: ElementType<T>, value: T, step: Step): string {
    const { code, width = 0 } = step;
    if (code === "B" || code === "O" || code === "Z") {
      const pattern = bytesOf(type, value).reduceRight((high, byte) => (high << 8n) | BigInt(byte), 0n);
      return editDigits("", pattern.toString(RADIXES[code]).toUpperCase(), width, step.digits);
    }
    if (typeof value === "string") return editText(value, width);
    if (code === "A") return editText(textOf(bytesOf(type, value)), width);
    if (type.category === "real") return editReal(value as number, type.kind, step, this.scale, this.plus);
    if (type.category === "logical") return fit(value ? "T" : "F", width);
    const text = String(value);
    const [sign, digits] = text[0] === "-" ? ["-", text.slice(1)] : [this.plus ? "+" : "", text];
    return editDigits(sign, digits, width, code === "I" ? step.digits : 1);
  }
}
