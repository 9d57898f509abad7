// The values of list-directed and NAMELIST input (Fortran 95 section 10.8.1).
import { Complex } from "../../fortran/complex";
import type { ElementType } from "../../fortran/elements";
import { firstCharacter, quoted } from "../characters";
import { BadInput, badValue } from "../errors";
import { parseInteger, parseLogical, parseReal, REAL_START, realAt, scanned } from "../formatted/parse-values";
import { blanks } from "../text";
import { InputRecord, type TextSource } from "../files/text-records";

const codeOf = (character: string): number => character.charCodeAt(0);

export const [COMMA, SLASH] = [...",/"].map(codeOf);
const [TAB, RETURN, BLANK, BANG, DOLLAR, AMPERSAND] = [..."\t\r !$&"].map(codeOf);
const [QUOTE, APOSTROPHE, OPENING, CLOSING, STAR, ZERO, NINE] = [...`"'()*09`].map(codeOf);

/** `r*c`, `r*` or `c`. */
export interface Value {
  repeats: number;
  /** Empty and not quoted for a null value. */
  text: string;
  isQuoted: boolean;
}

export const nullValue = (repeats: number): Value => ({ repeats, text: "", isQuoted: false });

const isBlank = (code: number): boolean => code === BLANK || code === TAB || code === RETURN;
const LONGEST_REPEAT_COUNT = 12;

export class ListScanner {
  readonly record: InputRecord;

  /** In a NAMELIST group, `!` starts a comment, and `$` or `&` may end the group. */
  constructor(
    source: TextSource,
    private readonly inGroup: boolean,
  ) {
    this.record = new InputRecord(source);
  }

  /** Goes to the next character that is not blank, in whichever record, and returns its code. */
  skipBlanks(): number {
    const { record } = this;
    for (;;) {
      const { text } = record;
      let { at } = record;
      while (at < text.length && text.charCodeAt(at) === BLANK) at++;
      record.at = at;
      const code = record.peek();
      if (isBlank(code)) record.at++;
      else if (Number.isNaN(code) || (code === BANG && this.inGroup)) record.advance();
      else return code;
    }
  }

  /** The value at the position. A parenthesis starts a complex constant if `mayBeComplex`. */
  value(mayBeComplex: boolean): Value {
    const { record } = this;
    const repeats = this.repeatCount();
    const first = record.peek();
    const isQuoted = first === QUOTE || first === APOSTROPHE;
    const text = isQuoted ? this.quoted(first) : first === OPENING && mayBeComplex ? this.parenthesised() : this.bare();
    if (!this.isSeparator(record.peek())) throw this.unseparated(text);
    return { repeats, text, isQuoted };
  }

  /** Takes a real number that has no repeat count and lies whole in the text at hand. Otherwise NaN, and nothing moves. */
  plainReal(kind: number): number {
    const { record } = this;
    const { text } = record;
    const value = realAt(text, record.at, kind, 0, 0);
    const { end, hasDigits } = scanned;
    if (!hasDigits || !(end < text.length ? this.isSeparator(text.charCodeAt(end)) : record.isWhole)) return NaN;
    record.at = end;
    return value;
  }

  private unseparated(value: string): BadInput {
    const next = firstCharacter(this.bare());
    return new BadInput(`Bad value ${quoted(value)} in the input: no separator follows it, but ${next}`);
  }

  private isSeparator(code: number): boolean {
    if (code > SLASH) return false;
    if (isBlank(code) || code === COMMA || code === SLASH || Number.isNaN(code)) return true;
    return this.inGroup && (code === BANG || code === DOLLAR || code === AMPERSAND);
  }

  private repeatCount(): number {
    const { record } = this;
    record.need(LONGEST_REPEAT_COUNT);
    const { text, at } = record;
    let end = at;
    while (end < text.length && text.charCodeAt(end) >= ZERO && text.charCodeAt(end) <= NINE) end++;
    if (end === at || end === text.length || text.charCodeAt(end) !== STAR) return 1;
    const repeats = Number(text.slice(at, end));
    if (repeats === 0 || repeats >= 2 ** 31) throw badValue(text.slice(at, end + 1), "repeat count");
    record.at = end + 1;
    return repeats;
  }

  private bare(): string {
    const { record } = this;
    let word = "";
    while (!this.isSeparator(record.peek())) {
      const { text, at } = record;
      let end = at + 1;
      for (; end < text.length; end++) {
        const code = text.charCodeAt(end);
        if (code <= SLASH && this.isSeparator(code)) break;
      }
      word += text.slice(at, end);
      record.at = end;
    }
    return word;
  }

  /** Takes the text before `closer`, over as many records as it needs. */
  private upTo(closer: number): string {
    const { record } = this;
    let text = "";
    for (let code = record.peek(); code !== closer; code = record.peek()) {
      if (Number.isNaN(code)) record.advance();
      else text += record.text[record.at++];
    }
    record.at++;
    return text;
  }

  private quoted(quote: number): string {
    const pieces: string[] = [];
    while (this.record.peek() === quote) {
      this.record.at++;
      pieces.push(this.upTo(quote));
    }
    return pieces.join(String.fromCharCode(quote));
  }

  private parenthesised(): string {
    return `${this.upTo(CLOSING)})`;
  }
}

function listedReal(text: string, kind: number): number {
  const value = parseReal(text, kind);
  // In a field, a sign or a point alone means zero.
  if (!scanned.hasDigits && Number.isFinite(value)) throw badValue(text, "real number", REAL_START);
  return value;
}

/** Any letters may follow the T or F. What was meant for a separator would hide the values after it. */
function listedLogical(text: string): boolean {
  if (/[^!-:<-~]/.test(text)) throw badValue(text, "logical value", /^[!-:<-~]*/);
  return parseLogical(text);
}

/** Undefined for a null value. */
export function converted<T>({ category, kind, bytes }: ElementType<T>, { text, isQuoted }: Value): T | undefined {
  if (text === "" && !isQuoted) return undefined;
  if (category === "character")
    return (text.length < bytes ? text + blanks(bytes - text.length) : text.slice(0, bytes)) as T;
  if (isQuoted) throw new BadInput(`Bad ${category} value ${quoted(text)} in the input: only text may be in quotes`);
  if (category === "real") return listedReal(text, kind) as T;
  if (category === "integer") return parseInteger(text, kind) as T;
  if (category === "logical") return listedLogical(text) as T;
  const parts = /^\(\s*([^\s,]+)\s*,\s*([^\s,]+)\s*\)$/.exec(text);
  if (!parts) throw badValue(text, "complex number");
  return new Complex(listedReal(parts[1], kind), listedReal(parts[2], kind)) as T;
}
