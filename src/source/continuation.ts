// Joins physical lines into logical ones. Comments and the blanks between tokens go; every character keeps its place.
import type { Diagnostics, Location } from "../diagnostics";
import { legible, type PhysicalLine, type SourceForm } from "./lines";

export interface LogicalLine {
  text: string;
  /** One for each character. */
  places: Location[];
  label?: number;
  /** A directive keeps one blank between two words. */
  isDirective: boolean;
  comments: string[];
}

const SENTINEL = { fixed: /^(?:[c*!]hpf[$j]|\s+!hpf[$j])/i, free: /^\s*!hpf[$j]/i };
const isWord = (character: string | undefined): boolean => character !== undefined && /[\w$]/.test(character);

class Joiner {
  readonly lines: LogicalLine[] = [];
  current?: LogicalLine;
  comments: string[] = [];
  private quote = "";
  private hollerith = 0;
  private afterBlank = false;

  constructor(private readonly diagnostics: Diagnostics) {}

  get inText(): boolean {
    return this.quote !== "" || this.hollerith > 0;
  }

  begin(isDirective: boolean, label?: number): void {
    this.end();
    this.current = { text: "", places: [], label, isDirective, comments: this.comments.splice(0) };
  }

  end(): void {
    const { current } = this;
    if (current && this.inText) this.diagnostics.error(current.places.at(-1), "a character constant is not closed");
    else if (current?.text) this.lines.push(current);
    else if (current) this.comments.unshift(...current.comments);
    [this.current, this.quote, this.hollerith] = [undefined, "", 0];
  }

  comment(text: string): void {
    const words = legible(text).trim();
    if (words) this.comments.push(words);
  }

  /** Takes `text` from column `from` on. Returns whether it ends with a free-form `&`. */
  scan({ file, line }: PhysicalLine, text: string, from: number, form: SourceForm): boolean {
    for (let at = from; at < text.length; at++) {
      const character = text[at];
      const current = this.current!;
      const place = { file, line, column: at + 1 };
      const add = (characters: string): void => {
        current.text += characters;
        for (let k = 0; k < characters.length; k++) current.places.push(place);
      };
      const continues =
        character === "&" && form === "free" && (this.inText ? /^\s*$/ : /^\s*(!.*)?$/).test(text.slice(at + 1));
      if (continues) return true;
      if (this.hollerith > 0) {
        add(character === "'" ? "''" : character);
        if (--this.hollerith === 0) add("'");
      } else if (this.quote) {
        add(character);
        if (character === this.quote) this.quote = "";
      } else if (character === "!") {
        const words = legible(text.slice(at + 1)).trim();
        if (words) current.comments.push(words);
        return false;
      } else if (character === ";") this.begin(current.isDirective);
      else if (/\s/.test(character)) this.afterBlank = true;
      else if (/h/i.test(character) && this.startsHollerith()) {
        // It becomes H'...', so that the grammar need not count.
        const [count] = current.text.match(/\d+$/)!;
        current.text = current.text.slice(0, -count.length);
        current.places.length = current.text.length;
        add(/^format\(/i.test(current.text) ? " '" : "h'");
        this.hollerith = Number(count);
      } else {
        if (this.afterBlank && current.isDirective && isWord(character) && isWord(current.text.at(-1))) add(" ");
        if (this.afterBlank && form === "free" && current.label === undefined && /^\d+$/.test(current.text)) {
          [current.label, current.text, current.places] = [Number(current.text), "", []];
        }
        this.afterBlank = false;
        add(character);
        if (character === "'" || character === '"') this.quote = character;
      }
    }
    return false;
  }

  private startsHollerith(): boolean {
    const { text } = this.current!;
    if (!/\d$/.test(text)) return false;
    if (/^format\(/i.test(text)) return /[(,/:x'"]\d+$/i.test(text);
    return /(?:[(,/=]|\.eq\.|\.ne\.|[,/]\d+\*)[1-9]\d*$/i.test(text);
  }
}

function joinFree(lines: PhysicalLine[], joiner: Joiner): void {
  let continued = false;
  for (const line of lines) {
    const { text } = line;
    const sentinel = text.match(SENTINEL.free)?.[0];
    if (!sentinel && /^\s*(!|$)/.test(text)) {
      joiner.comment(text.replace(/^\s*!+/, ""));
      continue;
    }
    let from = sentinel?.length ?? 0;
    if (continued) from += text.slice(from).match(/^\s*&/)?.[0].length ?? 0;
    else joiner.begin(sentinel !== undefined);
    continued = joiner.scan(line, text, from, "free");
  }
}

function joinFixed(lines: PhysicalLine[], joiner: Joiner, width: number, diagnostics: Diagnostics): void {
  for (const line of lines) {
    const place = (column: number): Location => ({ file: line.file, line: line.line, column });
    const sentinel = line.text.match(SENTINEL.fixed)?.[0];
    if (!sentinel && (/^(?:[cd*!]|\s*$)/i.test(line.text) || /^(?! {5}!)\s*!/.test(line.text))) {
      joiner.comment(line.text.replace(/^(?:\s*!+|[cd*]+(?![a-z])|.)/i, ""));
      continue;
    }
    // A tab in the label field stands for the columns up to 6, or up to 5 before a continuation digit.
    const tabbed = sentinel ? null : line.text.match(/^([ \d]{0,5})\t([1-9]?)/);
    const from = tabbed ? tabbed[0].length : (sentinel?.length ?? 5) + 1;
    const mark = tabbed ? tabbed[2] : (line.text[from - 1] ?? "");
    const labelField = sentinel ? "" : (tabbed?.[1] ?? line.text.slice(0, 5)).replaceAll(" ", "");
    const end = from + width - 6;
    const text = line.text.slice(0, end);
    if (!/^\d*$/.test(labelField)) {
      diagnostics.error(place(1), `'${labelField}' is not a label; if this file is in free form, give --free-form`);
      continue;
    }
    const continues = !/^[\s0]?$/.test(mark) && joiner.current?.isDirective === (sentinel !== undefined);
    if (!continues) joiner.begin(sentinel !== undefined, labelField ? Number(labelField) : undefined);
    const comments = joiner.current!.comments.length;
    joiner.scan(line, sentinel ? `${text} ` : text.padEnd(end), from, "fixed");
    const cut = line.text.slice(end).trim();
    if (cut && joiner.current!.comments.length === comments && !/^(?:!.*|&|[\w ]*\d{2}[\w ]*)$/.test(cut)) {
      diagnostics.warning(
        place(end + 1),
        `'${legible(cut)}' is past column ${width} and is ignored; --fixed-line-length keeps it`,
        "long lines",
      );
    }
  }
}

export function logicalLines(
  lines: PhysicalLine[],
  form: SourceForm,
  width: number,
  diagnostics: Diagnostics,
): LogicalLine[] {
  const joiner = new Joiner(diagnostics);
  if (form === "free") joinFree(lines, joiner);
  else joinFixed(lines, joiner, width, diagnostics);
  joiner.end();
  return joiner.lines;
}
