// List-directed output, laid out as gfortran does it.
import type { Complex } from "../../fortran/complex";
import type { ElementType } from "../../fortran/elements";
import type { ItemWriter } from "../editing";
import { exponentText, fit, nonFinite, pointed, significant } from "../formatted/reals";
import { blanks } from "../text";
import { PIECE_LENGTH, type TextSink } from "../files/text-records";
import type { Modes } from "../files/unit";

export const INTEGER_WIDTHS: Record<number, number> = { 1: 4, 2: 6, 4: 11, 8: 20 };

const SINGLE = { width: 16, count: 9, exponentDigits: 2 };
const DOUBLE = { width: 25, count: 17, exponentDigits: 3 };

export const realWidth = (kind: number): number => (kind === 4 ? SINGLE : DOUBLE).width;

/** Without leading blanks. A part of a complex number shows one more digit with an exponent than without. */
export function realText(value: number, kind: number, isPart = false): string {
  const { width, count, exponentDigits } = kind === 4 ? SINGLE : DOUBLE;
  if (!Number.isFinite(value)) return nonFinite(value, isPart ? 0 : width, false).trimStart();
  const sign = value < 0 || Object.is(value, -0) ? "-" : "";
  let rounded = significant(Math.abs(value), count);
  if (rounded.power >= -1 && rounded.power < count) {
    return (
      pointed(sign, rounded.digits, count - 1 - rounded.power, Infinity) + (isPart ? "" : blanks(exponentDigits + 2))
    );
  }
  if (isPart) rounded = significant(Math.abs(value), count + 1);
  return (
    pointed(sign, rounded.digits, rounded.digits.length - 1, Infinity) +
    exponentText(rounded.power, "E", exponentDigits)
  );
}

export function complexText({ re, im }: Complex, kind: number): string {
  return `(${realText(re, kind, true)},${realText(im, kind, true)})`;
}

export function delimited(text: string, delim: Modes["delim"]): string {
  const quote = delim === "quote" ? '"' : delim === "apostrophe" ? "'" : undefined;
  return quote ? quote + text.replaceAll(quote, quote + quote) + quote : text;
}

export class ListWriter implements ItemWriter {
  private record = "";
  /** Strings without delimiters run together. */
  private followsBareString = false;

  constructor(
    private readonly sink: TextSink,
    private readonly modes: Modes,
  ) {}

  put<T>(type: ElementType<T>, value: T): void {
    const isBareString = type.category === "character" && (this.modes.delim ?? "none") === "none";
    this.record += (isBareString && this.followsBareString ? "" : " ") + this.text(type, value);
    this.followsBareString = isBareString;
    if (this.record.length < PIECE_LENGTH) return;
    this.sink.write(this.record, false);
    this.record = "";
  }

  end(): void {
    this.sink.write(this.record, true);
  }

  private text<T>({ category, kind }: ElementType<T>, value: T): string {
    switch (category) {
      case "integer":
        return fit(String(value), INTEGER_WIDTHS[kind]);
      case "real":
        return fit(realText(value as number, kind), realWidth(kind));
      case "complex":
        return complexText(value as Complex, kind).padStart(2 * realWidth(kind) + 3);
      case "logical":
        return value ? "T" : "F";
      default:
        return delimited(value as string, this.modes.delim);
    }
  }
}
