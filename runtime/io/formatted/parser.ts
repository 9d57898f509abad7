// Parses a format specification into a flat list of steps. The compiler checks constant formats with it too.
import { BAD_FORMAT, IoError, quoted } from "../errors";

const DATA_CODES = ["ES", "EN", "I", "B", "O", "Z", "F", "E", "D", "G", "L", "A"] as const;
const PLAIN_CODES = [":", "$", "SP", "SS", "S", "BN", "BZ"] as const;
const POSITION_CODES = ["TL", "TR", "T"] as const;
/** Rounding, decimal commas and derived-type editing. */
const LATER_CODES = ["RU", "RD", "RZ", "RN", "RC", "RP", "DC", "DP", "DT"];

export type DataCode = (typeof DATA_CODES)[number];
type ControlCode = (typeof PLAIN_CODES)[number] | (typeof POSITION_CODES)[number] | "text" | "/" | "P" | "(" | ")";

/** All steps have one shape, which keeps the loops over them fast. */
export class Step {
  /** A repeat count, a distance or a scale factor. */
  count = 1;
  width: number | undefined = undefined;
  digits: number | undefined = undefined;
  exponentDigits: number | undefined = undefined;
  text = "";
  /** For ")": the step that follows its "(". */
  target = 0;

  constructor(
    readonly code: DataCode | ControlCode,
    readonly isData = false,
  ) {}
}

export interface Format {
  readonly source: string;
  readonly steps: readonly Step[];
  /** Where control returns when the list outlasts the format: the last outer group, or the start. */
  readonly reversion: number;
  /** Whether a T or TL may return to an earlier part of the record. */
  readonly goesBack: boolean;
}

export function formatError(source: string, fault: string): IoError {
  return new IoError(`The format ${quoted(source)} ${fault}`, BAD_FORMAT);
}

const LARGEST_COUNT = 2 ** 28;
const LARGEST_DIGITS = 2 ** 15;

class Parser {
  private at = 0;
  private readonly steps: Step[] = [];
  /** The "(" of each unclosed group. */
  private readonly groups: number[] = [];
  private reversion = 0;

  constructor(private readonly source: string) {}

  /** What follows the closing parenthesis is ignored. Commas are optional, as legacy programs have them. */
  format(): Format {
    const { source, steps, groups } = this;
    if (!this.accept("(")) this.fail("does not begin with '('");
    for (;;) {
      if (this.peek() === "") this.fail("lacks a ')'");
      if (this.accept(",")) continue;
      if (!this.accept(")")) this.item();
      else if (groups.length > 0) this.closeGroup();
      else
        return {
          source,
          steps,
          reversion: this.reversion,
          goesBack: steps.some(({ code }) => code === "T" || code === "TL"),
        };
    }
  }

  private fail(fault: string): never {
    throw formatError(this.source, fault);
  }

  /** Blanks mean nothing outside strings. */
  private peek(): string {
    while (this.source[this.at] === " " || this.source[this.at] === "\t") this.at++;
    return this.source.charAt(this.at).toUpperCase();
  }

  private accept(word: string): boolean {
    const start = this.at;
    for (let k = 0; k < word.length; k++, this.at++) {
      if (this.peek() !== word[k]) return ((this.at = start), false);
    }
    return true;
  }

  private number(largest = LARGEST_COUNT): number | undefined {
    let value: number | undefined;
    for (let digit = this.peek(); digit >= "0" && digit <= "9"; this.at++, digit = this.peek()) {
      value = 10 * (value ?? 0) + Number(digit);
      if (value > largest) this.fail("has a number that is too large");
    }
    return value;
  }

  private add(code: ControlCode, count = 1): Step {
    const step = new Step(code);
    step.count = count;
    this.steps.push(step);
    return step;
  }

  private closeGroup(): void {
    const opening = this.groups.pop()!;
    const { count } = this.steps[opening];
    if (count === Infinity && !this.steps.slice(opening).some(({ isData }) => isData)) {
      this.fail("repeats without limit a group that has no data descriptor");
    }
    if (this.groups.length === 0) this.reversion = opening;
    this.add(")").target = opening + 1;
  }

  private string(): string {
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

  private item(): unknown {
    const sign = this.accept("-") ? -1 : this.accept("+") ? 1 : 0;
    const count = this.number();
    if (this.accept("P")) {
      if (count === undefined || count > LARGEST_DIGITS) this.fail("lacks a fit scale factor before 'P'");
      return this.add("P", (sign || 1) * count || 0);
    }
    if (sign) this.fail("has a sign that no scale factor follows");
    if (this.accept("X")) return this.add("TR", count);
    if (count === 0) this.fail("has a repeat count of zero");
    if (count && this.accept("H")) return (this.add("text").text = this.source.slice(this.at, (this.at += count)));
    const isUnlimited = !count && this.accept("*(");
    if (isUnlimited || this.accept("(")) {
      this.groups.push(this.steps.length);
      return this.add("(", isUnlimited ? Infinity : count);
    }
    if (this.accept("/")) return this.add("/", count);
    if (this.peek() === "'" || this.peek() === '"') return (this.add("text", count).text = this.string());
    if (this.accept("\\")) return this.add("$");
    const plain = PLAIN_CODES.find((code) => this.accept(code));
    if (plain) return this.add(plain);
    const position = POSITION_CODES.find((code) => this.accept(code));
    if (position) return this.add(position, this.number() ?? this.fail(`lacks a position after '${position}'`));
    const later = LATER_CODES.find((code) => this.accept(code));
    if (later) this.fail(`has the Fortran 2003 descriptor '${later}', which is not supported`);
    const code = DATA_CODES.find((known) => this.accept(known));
    return this.steps.push(this.data(code ?? this.fail(`has an unexpected ${quoted(this.peek())}`), count));
  }

  private data(code: DataCode, count = 1): Step {
    const step = new Step(code, true);
    step.count = count;
    step.width = this.number();
    if (step.width === 0 && (code === "A" || code === "L")) this.fail(`has a width of zero after '${code}'`);
    if (code === "A" || code === "L" || step.width === undefined || !this.accept(".")) return step;
    step.digits = this.number(LARGEST_DIGITS) ?? this.fail(`lacks a digit count after '${code}${step.width}.'`);
    if (code[0] !== "E" && code !== "G") return step;
    // With its comma left out, E12.4E12.4 is two descriptors.
    const start = this.at;
    step.exponentDigits = this.accept("E") ? this.number(LARGEST_DIGITS) : undefined;
    if (step.exponentDigits === undefined || this.peek() === ".") [this.at, step.exponentDigits] = [start, undefined];
    return step;
  }
}

const CACHE_LIMIT = 1000;
const parsed = new Map<string, Format>();
let latest: Format | undefined;

export function parseFormat(source: string): Format {
  if (latest?.source === source) return latest;
  if (parsed.size >= CACHE_LIMIT) parsed.clear();
  if (!parsed.has(source)) parsed.set(source, new Parser(source).format());
  return (latest = parsed.get(source)!);
}
