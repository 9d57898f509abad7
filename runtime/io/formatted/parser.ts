// Parses a format specification into a flat list of steps. The compiler checks constant formats with it too.
import { quoted } from "../characters";
import { BAD_FORMAT, IoError } from "../errors";

const DATA_CODES = ["ES", "EN", "I", "B", "O", "Z", "F", "E", "D", "G", "L", "A"] as const;
const PLAIN_CODES = [":", "$", "SP", "SS", "S", "BN", "BZ"] as const;
const POSITION_CODES = ["TL", "TR", "T"] as const;
/** Rounding, decimal commas and derived-type editing. */
const LATER_CODES = ["RU", "RD", "RZ", "RN", "RC", "RP", "DC", "DP", "DT"];

export type DataCode = (typeof DATA_CODES)[number];
type ControlCode = (typeof PLAIN_CODES)[number] | (typeof POSITION_CODES)[number] | "text" | "/" | "P" | "(" | ")";

type Field = "count" | "width" | "digits" | "exponentDigits";

/** All steps have one shape, which keeps the loops over them fast. */
export class Step {
  /** A repeat count, a distance or a scale factor. */
  count = 1;
  width: number | undefined = undefined;
  digits: number | undefined = undefined;
  exponentDigits: number | undefined = undefined;
  text = "";
  /** For a parenthesis: the step that follows its partner. */
  target = 0;
  /** The fields that are written `<N>`, each with its place among the format's expressions. */
  varying: [Field, number][] | undefined = undefined;

  constructor(
    readonly code: DataCode | ControlCode,
    readonly isData = false,
  ) {}
}

/** A function is asked each time that its descriptor is met, so it sees what the list has defined so far. */
export type FormatValue = number | (() => number);

export interface Format {
  readonly source: string;
  readonly steps: readonly Step[];
  /** Where control returns when the list outlasts the format: the last outer group, or the start. */
  readonly reversion: number;
  /** Whether a T or TL may return to an earlier part of the record. */
  readonly goesBack: boolean;
  /** The text of each `<N>`, which is DEC's variable format expression. */
  readonly expressions: readonly string[];
  /** What gives their values. */
  readonly values?: readonly FormatValue[];
}

export function formatError(source: string, fault: string): IoError {
  return new IoError(`The format ${quoted(source)} ${fault}`, BAD_FORMAT);
}

const LARGEST_COUNT = 2 ** 28;
const LARGEST_DIGITS = 2 ** 15;

/** The step with the present values of its expressions. */
export function evaluated({ source, expressions, values }: Format, step: Step): Step {
  const copy = Object.assign(new Step(step.code), step);
  for (const [field, index] of step.varying!) {
    const written = quoted(`<${expressions[index]}>`);
    const given = values?.[index];
    if (given === undefined) throw formatError(source, `has ${written}, which only a constant format may have`);
    const value = typeof given === "number" ? given : given();
    const isScale = step.code === "P";
    const largest = isScale || (field !== "count" && field !== "width") ? LARGEST_DIGITS : LARGEST_COUNT;
    if (Math.abs(value) > largest || (value < 0 && !isScale))
      throw formatError(source, `has ${written}, whose value ${value} is out of range`);
    // The parser has left 1 in the field, with the sign of a scale factor.
    copy[field] = value * step[field]!;
  }
  return copy;
}

class Parser {
  private at = 0;
  private readonly steps: Step[] = [];
  /** The "(" of each unclosed group. */
  private readonly groups: number[] = [];
  private reversion = 0;
  private readonly expressions: string[] = [];
  /** Of the descriptor that is being parsed. */
  private varying: [Field, number][] = [];

  constructor(private readonly source: string) {}

  /** What follows the closing parenthesis is ignored. Commas are optional, as legacy programs have them. */
  format(): Format {
    const { source, steps, groups } = this;
    if (!this.accept("(")) this.fail("does not begin with '('");
    for (;;) {
      if (this.peek() === "") this.fail("lacks a ')'");
      if (this.accept(",")) continue;
      if (!this.accept(")")) this.descriptor();
      else if (groups.length > 0) this.closeGroup();
      else
        return {
          source,
          steps,
          reversion: this.reversion,
          expressions: this.expressions,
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

  private expression(field: Field): number {
    const end = this.source.indexOf(">", this.at);
    if (end < 0) this.fail("has a '<' with no '>'");
    this.varying.push([field, this.expressions.push(this.source.slice(this.at, end)) - 1]);
    this.at = end + 1;
    return 1;
  }

  private number(field: Field, largest = LARGEST_COUNT): number | undefined {
    if (this.accept("<")) return this.expression(field);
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
    this.steps[opening].target = this.steps.length;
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

  private descriptor(): void {
    this.item();
    if (this.varying.length > 0) this.steps.at(-1)!.varying = this.varying.splice(0);
  }

  private item(): unknown {
    const sign = this.accept("-") ? -1 : this.accept("+") ? 1 : 0;
    const count = this.number("count");
    if (this.accept("P")) {
      if (count === undefined || count > LARGEST_DIGITS) this.fail("lacks a fit scale factor before 'P'");
      return this.add("P", (sign || 1) * count || 0);
    }
    if (sign) this.fail("has a sign that no scale factor follows");
    if (this.accept("X")) return this.add("TR", count);
    if (count === 0) this.fail("has a repeat count of zero");
    if (count && this.varying.length === 0 && this.accept("H"))
      return (this.add("text").text = this.source.slice(this.at, (this.at += count)));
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
    if (position) return this.add(position, this.number("count") ?? this.fail(`lacks a position after '${position}'`));
    const later = LATER_CODES.find((code) => this.accept(code));
    if (later) this.fail(`has the Fortran 2003 descriptor '${later}', which is not supported`);
    const code = DATA_CODES.find((known) => this.accept(known));
    return this.steps.push(this.data(code ?? this.fail(`has an unexpected ${quoted(this.peek())}`), count));
  }

  private data(code: DataCode, count = 1): Step {
    const step = new Step(code, true);
    step.count = count;
    step.width = this.number("width");
    if (step.width === 0 && (code === "A" || code === "L")) this.fail(`has a width of zero after '${code}'`);
    if (code === "A" || code === "L" || step.width === undefined || !this.accept(".")) return step;
    step.digits =
      this.number("digits", LARGEST_DIGITS) ?? this.fail(`lacks a digit count after '${code}${step.width}.'`);
    if (code[0] !== "E" && code !== "G") return step;
    // With its comma left out, E12.4E12.4 is two descriptors.
    const [start, known] = [this.at, this.varying.length];
    step.exponentDigits = this.accept("E") ? this.number("exponentDigits", LARGEST_DIGITS) : undefined;
    if (step.exponentDigits !== undefined && this.peek() !== ".") return step;
    [this.at, step.exponentDigits] = [start, undefined];
    this.expressions.length -= this.varying.splice(known).length;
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
