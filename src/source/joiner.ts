// Builds logical lines from the statement text of physical ones. Comments and the blanks between tokens go; every
// character keeps its place.
import { type Message, messages } from "../base/catalogue";
import type { Diagnostics, Location } from "../base/diagnostics";
import { isAscii } from "./encoding";
import { LIMITS } from "../base/limits";
import { legible, type PhysicalLine, placeIn } from "./lines";

export interface LogicalLine {
  text: string;
  /** One for each character. */
  places: Location[];
  label?: number;
  /** A directive keeps one blank between two words. */
  isDirective: boolean;
  comments: string[];
}

const isWord = (character: string | undefined): boolean => character !== undefined && /[\w$]/.test(character);
const isBlank = (character: string): boolean => " \t\f\v".includes(character);

const ENDS_LINE = { inText: /[ \t]*$/y, inCode: /[ \t]*(?:!(.*))?$/y };
const HOLLERITH_COUNT = {
  format: /[(,/:x'"$](\d+)$/i,
  data: /[(,/=*]([1-9]\d*)$/,
  other: /(?:[(),/=+-]|[a-z]\.|[,/]\d+\*)([1-9]\d*)$/i,
};
/** They come with text that is pasted from a web page or typed through an input method. */
const UNSEEN: Record<string, string | undefined> = {
  "\u00a0": "a no-break space",
  "\u202f": "a narrow no-break space",
  "\u3000": "an ideographic space",
  "\u200b": "a zero-width space",
  "\ufeff": "a byte-order mark",
};
/** Enough of a statement's end to hold a count with what precedes it, or a name. */
const TAIL = 80;

/** One statement or directive while it is being read. */
class Draft {
  readonly characters: string[] = [];
  readonly places: Location[] = [];
  /** How the current character constant will end: at this quote, or after so many Hollerith characters. */
  quote = "";
  hollerith = 0;
  textStart?: Location;
  /** The character before began an escape. */
  isEscaped = false;
  afterBlank = false;
  depth = 0;
  /** The keywords are over, so that a blank can no longer part two words. */
  isInList = false;
  isFaulty = false;

  constructor(
    readonly isDirective: boolean,
    readonly comments: string[],
    public label?: number,
  ) {}

  get tail(): string {
    return this.characters.slice(-TAIL).join("");
  }

  get kind(): keyof typeof HOLLERITH_COUNT {
    const head = this.characters.slice(0, 7).join("").toLowerCase();
    return head === "format(" ? "format" : head.startsWith("data") ? "data" : "other";
  }

  add(text: string, place: Location): void {
    for (const character of text) {
      this.characters.push(character);
      this.places.push(place);
    }
  }

  drop(count: number): void {
    this.places.length = this.characters.length -= count;
  }
}

export class Joiner {
  readonly lines: LogicalLine[] = [];
  private draft?: Draft;
  private comments: string[] = [];

  constructor(
    private readonly diagnostics: Diagnostics,
    private readonly hasEscapes: boolean,
  ) {}

  /** What is being read, if anything. */
  get reading(): "directive" | "statement" | undefined {
    return this.draft && (this.draft.isDirective ? "directive" : "statement");
  }

  get inText(): boolean {
    return Boolean(this.draft?.quote || this.draft?.hollerith);
  }

  begin(isDirective: boolean, label?: number): void {
    this.end();
    this.draft = new Draft(isDirective, this.comments, label);
    this.comments = [];
  }

  end(): void {
    const { draft } = this;
    if (!draft) return;
    if (draft.hollerith > 0) this.refuse(draft.textStart!, messages.shortHollerith());
    else if (draft.quote) this.refuse(draft.textStart!, messages.unclosedString());
    const { characters, places, label, isDirective, comments } = draft;
    if (characters.length === 0) this.comments = comments.concat(this.comments);
    else if (!draft.isFaulty) this.lines.push({ text: characters.join(""), places, label, isDirective, comments });
    this.draft = undefined;
  }

  comment(line: PhysicalLine, bytes: string, into = this.comments): void {
    const words = legible(line, bytes);
    if (words) into.push(words);
  }

  /** Reports the first fault of a statement, and leaves the statement out. */
  refuse(place: Location, message: Message): void {
    if (!this.draft?.isFaulty) this.diagnostics.error(place, message);
    if (this.draft) this.draft.isFaulty = true;
  }

  /** Takes `text`, which is the line cut or padded, from index `from` on. Tells what ended it. */
  scan(line: PhysicalLine, text: string, from: number): "ampersand" | "comment" | "edge" {
    const { file } = line;
    const isPlain = isAscii(text);
    for (let at = from; at < text.length; at++) {
      const [character, draft, inText] = [text[at], this.draft!, this.inText];
      if (!inText && isBlank(character)) {
        draft.afterBlank = true;
        continue;
      }
      if (character === "&" && (file.form === "free" || !inText)) {
        const pattern = inText ? ENDS_LINE.inText : ENDS_LINE.inCode;
        pattern.lastIndex = at + 1;
        const rest = pattern.exec(text);
        if (rest?.[1]) this.comment(line, rest[1], draft.comments);
        if (rest) return "ampersand";
      }
      const place = isPlain ? { file, line: line.line, column: at + 1 } : placeIn(line, at);
      if (draft.characters.length > LIMITS.statementCharacters) {
        this.refuse(draft.places[0], messages.statementTooLong());
        break;
      }
      if (inText) this.takeText(character, place);
      else if (character === "!") {
        this.comment(line, line.text.slice(at + 1, file.isNumbered ? text.length : undefined), draft.comments);
        return "comment";
      } else if (character === ";") this.begin(draft.isDirective);
      else if (character < " " || character > "~")
        this.refuseCharacter(file.encoding.legible(text.slice(at, at + 4)), place);
      else if ((character !== "h" && character !== "H") || !this.startHollerith(place)) {
        if (draft.afterBlank) this.afterBlank(line, text, at, place);
        this.takeCode(character, place);
      }
    }
    return "edge";
  }

  /** Refuses the first character of the text. */
  refuseCharacter([character]: string, place: Location): void {
    const code = `U+${character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0")}`;
    this.refuse(place, messages.strayCharacter(UNSEEN[character] ?? `the character '${character}'`, code));
  }

  private takeText(character: string, place: Location): void {
    const draft = this.draft!;
    if (draft.hollerith === 0) return this.takeQuoted(character, place);
    // Hollerith data has no escapes, so what would begin one is doubled as a quote is.
    const isDoubled = character === "'" || (character === "\\" && this.hasEscapes);
    draft.add(isDoubled ? character + character : character, place);
    if (--draft.hollerith === 0) draft.add("'", place);
  }

  /** An escaped quote is written as the grammar knows it. Other escapes wait, since one may stand for a line end. */
  private takeQuoted(character: string, place: Location): void {
    const draft = this.draft!;
    const { isEscaped, quote } = draft;
    draft.isEscaped = this.hasEscapes && !isEscaped && character === "\\";
    if (isEscaped && (character === "'" || character === '"')) draft.drop(1);
    draft.add(isEscaped && character === quote ? quote + quote : character, place);
    if (!isEscaped && character === quote) draft.quote = "";
  }

  private takeCode(character: string, place: Location): void {
    const draft = this.draft!;
    draft.add(character, place);
    draft.afterBlank = false;
    if (character === "'" || character === '"') [draft.quote, draft.textStart] = [character, place];
    else if (character === ")" || character === "]") draft.depth--;
    else if ((character === "=" || character === ",") && draft.depth === 0) draft.isInList = true;
    else if ((character === "(" || character === "[") && ++draft.depth > LIMITS.parentheses)
      this.refuse(place, messages.parenthesesTooDeep());
  }

  /** A blank ends a free-form label, and parts the words of a directive. */
  private afterBlank({ file }: PhysicalLine, text: string, at: number, place: Location): void {
    const draft = this.draft!;
    if (!isWord(draft.characters.at(-1))) return;
    if (draft.isDirective) return isWord(text[at]) ? draft.add(" ", place) : undefined;
    if (file.form === "fixed") return;
    if (draft.label === undefined && draft.characters.every((digit) => digit >= "0" && digit <= "9")) {
      const digits = draft.characters.join("");
      if (digits.length > 5 || Number(digits) === 0) this.refuse(draft.places[0], messages.badLabel(digits));
      draft.label = Number(digits);
      draft.drop(digits.length);
    } else if (file.isFormSure && isWord(text[at]) && (draft.isInList || draft.depth > 0) && draft.kind !== "format") {
      const [[before], [after]] = [draft.tail.match(/[\w$]+$/)!, text.slice(at, at + TAIL).match(/[\w$]+/)!];
      if (!/^(in out|double (precision|complex))$/i.test(`${before} ${after}`))
        this.refuse(place, messages.missingCommaOrOperator(before, after));
    }
  }

  /** `3Habc` becomes `h'abc'`, or a plain constant in a FORMAT, so that the grammar need not count. */
  private startHollerith(place: Location): boolean {
    const draft = this.draft!;
    const count = /\d/.test(draft.characters.at(-1) ?? "") && draft.tail.match(HOLLERITH_COUNT[draft.kind])?.[1];
    if (!count || Number(count) === 0 || draft.isDirective) return false;
    draft.drop(count.length);
    draft.add(draft.kind === "format" ? " '" : "h'", place);
    [draft.hollerith, draft.textStart, draft.afterBlank] = [Number(count), place, false];
    return true;
  }
}
