// Parses a format specification, and steps through it.
import { BAD_FORMAT, IoError } from "./transfer-contract";

export interface DataEdit {
  kind: "data";
  code: string;
  width?: number;
  digits?: number;
  exponentDigits?: number;
}

export type ControlEdit =
  | { kind: "text"; text: string }
  | { kind: "T" | "TL" | "TR" | "P"; count: number }
  | { kind: "/" | ":" | "$" | "S" | "SP" | "SS" | "BN" | "BZ" };

type Edit = DataEdit | ControlEdit;
type Item = { repeat: number } & ({ edit: Edit } | { group: Item[] });

const PLAIN_CODES = ["/", ":", "$", "SP", "SS", "S", "BN", "BZ"] as const;
const POSITION_CODES = ["TL", "TR", "T"] as const;
const DATA_CODES = ["ES", "EN", ..."IBOZFEDGLA"];

class Parser {
  private at = 0;

  constructor(private readonly source: string) {}

  format(): Item[] {
    if (!this.accept("(")) this.fail("must begin with '('");
    return this.group();
  }

  private fail(fault: string): never {
    throw new IoError(`the format '${this.source.trim()}' ${fault}`, BAD_FORMAT);
  }

  /** Blanks mean nothing outside strings. */
  private peek(): string {
    while (this.source[this.at] === " " || this.source[this.at] === "\t") this.at++;
    return this.source.charAt(this.at).toUpperCase();
  }

  private accept(word: string): boolean {
    const start = this.at;
    if ([...word].every((letter) => this.peek() === letter && ++this.at)) return true;
    this.at = start;
    return false;
  }

  private number(): number | undefined {
    let digits = "";
    while (/\d/.test(this.peek())) digits += this.source[this.at++];
    return digits === "" ? undefined : Number(digits);
  }

  private required(): number {
    return this.number() ?? this.fail("lacks a number");
  }

  private group(): Item[] {
    const items: Item[] = [];
    while (!this.accept(")")) {
      if (this.peek() === "") this.fail("lacks a ')'");
      if (!this.accept(",")) items.push(this.item());
    }
    return items;
  }

  private quoted(): string {
    const quote = this.source[this.at];
    const pieces: string[] = [];
    while (this.source[this.at] === quote) {
      const end = this.source.indexOf(quote, this.at + 1);
      if (end < 0) this.fail("has an unclosed string");
      pieces.push(this.source.slice(this.at + 1, end));
      this.at = end + 1;
    }
    return pieces.join(quote);
  }

  private item(): Item {
    const once = (edit: Edit): Item => ({ repeat: 1, edit });
    const sign = this.accept("-") ? -1 : 1;
    this.accept("+");
    const count = this.number();
    const repeat = count ?? 1;
    if (this.accept("P")) return once({ kind: "P", count: sign * repeat });
    if (this.accept("X")) return once({ kind: "TR", count: repeat });
    if (repeat === 0) this.fail("has a repeat count of zero");
    if (count && this.accept("H")) return once({ kind: "text", text: this.source.slice(this.at, (this.at += count)) });
    if (this.accept("(")) return { repeat, group: this.group() };
    if (this.peek() === "'" || this.peek() === '"') return { repeat, edit: { kind: "text", text: this.quoted() } };
    const plain = PLAIN_CODES.find((code) => this.accept(code));
    if (plain) return { repeat, edit: { kind: plain } };
    const position = POSITION_CODES.find((code) => this.accept(code));
    if (position) return once({ kind: position, count: this.required() });
    const code = DATA_CODES.find((known) => this.accept(known)) ?? this.fail(`has an unexpected '${this.peek()}'`);
    const width = this.number();
    const digits = this.accept(".") ? this.required() : undefined;
    const exponentDigits = /^[EG]/.test(code) && digits !== undefined && this.accept("E") ? this.required() : undefined;
    return { repeat, edit: { kind: "data", code, width, digits, exponentDigits } };
  }
}

const CACHE_LIMIT = 1000;
const parsed = new Map<string, Item[]>();

function parse(format: string): Item[] {
  if (parsed.size > CACHE_LIMIT) parsed.clear();
  const items = parsed.get(format) ?? new Parser(format).format();
  parsed.set(format, items);
  return items;
}

function* expand(items: Item[]): Generator<Edit, void> {
  for (const item of items) {
    for (let turn = 0; turn < item.repeat; turn++) {
      if ("edit" in item) yield item.edit;
      else yield* expand(item.group);
    }
  }
}

/** Hands control edits to `control` on the way to each data edit. */
export class FormatCursor {
  private readonly items: Item[];
  private edits: Generator<Edit, void>;

  constructor(
    private readonly format: string,
    private readonly control: (edit: ControlEdit) => void,
  ) {
    this.items = parse(format);
    this.edits = expand(this.items);
  }

  /** At the end, a new record begins and the format reverts to its last outer group. */
  nextData(): DataEdit {
    const edit = this.advance(false);
    if (edit) return edit;
    this.control({ kind: "/" });
    const lastGroup = this.items.map((item) => "group" in item).lastIndexOf(true);
    this.edits = expand(this.items.slice(Math.max(0, lastGroup)));
    const reverted = this.advance(false);
    if (!reverted) throw new IoError(`the format '${this.format.trim()}' has no descriptor for an item`, BAD_FORMAT);
    return reverted;
  }

  finish(): void {
    this.advance(true);
  }

  private advance(stopsAtColon: boolean): DataEdit | undefined {
    for (let step = this.edits.next(); !step.done; step = this.edits.next()) {
      if (step.value.kind === "data") return step.value;
      if (step.value.kind === ":" && stopsAtColon) break;
      this.control(step.value);
    }
    return undefined;
  }
}

const CATEGORIES: Record<string, string> = {
  I: "integer",
  L: "logical",
  F: "real",
  E: "real",
  D: "real",
  ES: "real",
  EN: "real",
};

export function checkEditSuits({ code }: DataEdit, category: string): void {
  if ((CATEGORIES[code] ?? category) === category) return;
  throw new IoError(`the descriptor '${code}' does not suit an item of type ${category}`, BAD_FORMAT);
}

/** The position in the record after a T, TL, TR or X edit. */
export function movedPosition(position: number, kind: "T" | "TL" | "TR", count: number): number {
  return Math.max(0, kind === "T" ? count - 1 : kind === "TL" ? position - count : position + count);
}
