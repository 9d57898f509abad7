import type { Diagnostics, Location } from "../base/diagnostics";
import type { Source } from "../source";
import { unescaped } from "../source/escapes";
import type { TextFile } from "../source/lines";

/** The text that the rule whose action is running has matched. The grammar hands it to the builders as `at`. */
export class Cursor {
  constructor(
    private readonly source: Source,
    readonly diagnostics: Diagnostics,
    private readonly start: () => number,
    private readonly range: () => { end: number },
    /** Of the whole program, without their dots. Absent if it has no STRUCTURE or RECORD. */
    private readonly definedOperators?: ReadonlySet<string>,
  ) {}

  /** Whether a dot may select a field. */
  get hasRecords(): boolean {
    return this.definedOperators !== undefined;
  }

  /** `a.b.c` is an operation if the program defines `.b.`, and otherwise a field of a field. */
  isOperator(word: string): boolean {
    return this.definedOperators!.has(word);
  }

  get location(): Location {
    const { places } = this.source;
    return places[Math.min(this.start(), places.length - 1)];
  }

  /** In lower case. */
  get text(): string {
    return this.source.text.slice(this.start(), this.range().end);
  }

  /** In the source's own case. */
  get written(): string {
    return this.source.original.slice(this.start(), this.range().end);
  }

  /** As a message shows it. */
  get legible(): string {
    const { encoding } = this.location.file as TextFile;
    return encoding.legible(this.written);
  }

  /** The characters that the inside of a constant stands for. */
  unescaped(text: string): string {
    return this.source.hasEscapes ? unescaped(text) : text;
  }

  /** Those of the line that starts here. */
  get comments(): string[] | undefined {
    return this.source.comments.get(this.start());
  }

  /** Whether the source has a blank, since removed, before the next character. */
  get isBeforeBlank(): boolean {
    const [{ places }, { end }] = [this.source, this.range()];
    return places[end]?.column > places[end - 1].column + 1;
  }
}
