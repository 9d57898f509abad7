// Input under a format.
import { loadBytes } from "../../fortran/bytes";
import { Complex } from "../../fortran/complex";
import type { ElementType } from "../../fortran/elements";
import { type ItemReader, partType } from "../editing";
import { endOfRecord, VALUE_OVERFLOW } from "../errors";
import { FormatControl, movedPosition } from "./control";
import { type Format, formatError, type Step } from "./parser";
import { parseInteger, parseLogical, parsePattern, parseReal } from "./parse-values";
import { blanks, bytesOfText } from "../text";
import { InputRecord, type TextSource } from "../files/text-records";
import type { Modes } from "../files/unit";

const [BLANK, COMMA] = [32, 44];

export class FormatReader extends FormatControl implements ItemReader {
  /** For SIZE=: how many characters the data descriptors have taken from the file. */
  size = 0;
  private readonly record: InputRecord;
  private blankIsZero: boolean;
  /** A non-advancing field went past the record. Its item is defined before that is reported. */
  private overran = false;

  constructor(
    format: Format,
    source: TextSource,
    private readonly modes: Modes,
    private readonly advances = true,
  ) {
    super(format);
    this.record = new InputRecord(source, format.goesBack);
    this.blankIsZero = modes.blank === "zero";
  }

  take<T>(type: ElementType<T>): T {
    if (type.category === "complex") return new Complex(this.take(partType(type)), this.take(partType(type))) as T;
    if (this.overran) this.passRecordEnd();
    const step = this.suited(this.nextData(), type);
    const { code, width = type.bytes } = step;
    if (width === 0 && code !== "A")
      throw formatError(this.format.source, `has a width of zero after '${code}', which does not suit input`);
    if (code === "B" || code === "O" || code === "Z")
      return loadBytes(type, parsePattern(this.numeric(width), code, type.bytes));
    if (code === "A" || type.category === "character") return this.characters(type, width);
    if (type.category === "real") return parseReal(this.numeric(width), type.kind, step.digits, this.scale) as T;
    if (type.category === "logical") return parseLogical(this.numeric(width)) as T;
    return parseInteger(this.numeric(width) || "0", type.kind, VALUE_OVERFLOW) as T;
  }

  override meetsText(): boolean {
    return !this.overran && super.meetsText();
  }

  end(): void {
    if (this.overran) this.passRecordEnd();
    this.finish();
    if (this.advances) this.record.advance();
    else this.record.stay();
  }

  protected nextRecord(): void {
    this.record.advance();
  }

  protected control(step: Step): void {
    const { code } = step;
    if (code === "text") throw formatError(this.format.source, "holds text, which does not suit input");
    if (code[0] === "T") this.record.at = movedPosition(this.record.at, step);
    else if (code[0] === "B") this.blankIsZero = code === "BZ";
  }

  private passRecordEnd(): never {
    this.record.advance();
    throw endOfRecord();
  }

  /** Moves past a field that starts at the position, of which the record holds `length` characters. */
  private pass(width: number, length: number): void {
    this.size += length;
    this.record.at += width;
    if (length === width) return;
    if (this.modes.pad === "no") this.passRecordEnd();
    this.overran = !this.advances;
  }

  private characters<T>(type: ElementType<T>, width: number): T {
    const { record } = this;
    record.need(width);
    const field = record.text.slice(record.at, record.at + width);
    this.pass(width, field.length);
    const kept = width > type.bytes ? field.slice(width - type.bytes) : field;
    const text = kept + blanks(type.bytes - kept.length);
    return type.category === "character" ? (text as T) : loadBytes(type, bytesOfText(text));
  }

  /** The field without its blanks. A comma ends it early. */
  private numeric(width: number): string {
    const { record } = this;
    record.need(width);
    const { text, at } = record;
    const limit = Math.min(text.length, at + width);
    let start = at;
    while (start < limit && text.charCodeAt(start) === BLANK) start++;
    let end = start;
    let hasBlanks = false;
    for (; end < limit; end++) {
      const code = text.charCodeAt(end);
      if (code === COMMA) break;
      if (code === BLANK) hasBlanks = true;
    }
    this.pass(end < limit ? end - at : width, end - at);
    if (end < limit) record.at++;
    const field = text.slice(start, end);
    if (!hasBlanks) return field;
    return field.replaceAll(" ", this.blankIsZero && !/^[+-]?\s*[in]/i.test(field) ? "0" : "");
  }
}
