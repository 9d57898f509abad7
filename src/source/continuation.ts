// Decides, in either source form, which physical lines begin a statement or a directive, and which continue one.
import { messages } from "../base/catalogue";
import type { Diagnostics } from "../base/diagnostics";
import type { CompileOptions } from "../base/options";
import { type Card, cardOf, isComment, isSequenceField, sentinelOf } from "./cards";
import { Joiner, type LogicalLine } from "./joiner";
import { legible, type PhysicalLine, placeIn } from "./lines";

/** What starts a comment, but not the C of a first word such as "Compute". */
const COMMENT_MARK = /^(?:[ \t]*!+|(?=C[aehiloru][a-z]|COMMENT)|[cdCD*]+(?![a-zA-Z])|.)/;
/** A directive's keyword that starts in column 6 is no continuation mark. */
const KEYWORD = /^(?:(?:re)?(?:align|distribute)|independent|processors|template|inherit|dynamic|(?:no ?)?sequence)\b/i;

const FREE_WIDTH = 132;

class LineReader {
  readonly joiner: Joiner;
  /** The line before, if it ended with `&`. */
  private unfinished?: PhysicalLine;

  constructor(
    private readonly width: number,
    private readonly options: CompileOptions,
    private readonly diagnostics: Diagnostics,
  ) {
    this.joiner = new Joiner(diagnostics, Boolean(options.backslash));
  }

  read(line: PhysicalLine): void {
    const { form } = line.file;
    const card = form === "fixed" ? cardOf(line, this.width) : undefined;
    const text = card && isSequenceField(line, card.end) ? line.text.slice(0, card.end) : line.text;
    if (card && /^d/i.test(text))
      this.diagnostics.extension(placeIn(line), messages.oddCommentLine(text[0]), "D lines");
    if (isComment(text, form)) return this.joiner.comment(line, text.replace(COMMENT_MARK, ""));
    const ending = card ? this.fixed(line, card) : this.free(line);
    this.unfinished = ending === "ampersand" ? line : undefined;
  }

  finish(): LogicalLine[] {
    const line = this.unfinished;
    if (line) this.joiner.refuse(placeIn(line, line.text.lastIndexOf("&")), messages.danglingAmpersand());
    this.joiner.end();
    return this.joiner.lines;
  }

  /** Reports a continuation line that has nothing of its kind to continue. */
  private checkContinues(line: PhysicalLine, isDirective: boolean): void {
    const [{ reading }, kind] = [this.joiner, isDirective ? "directive" : "statement"];
    if (reading === kind) return;
    const place = placeIn(line, line.text.search(/\S/));

    this.joiner.begin(isDirective);
    const fault = reading ? messages.continuationOfOtherKind(kind, reading) : messages.strayContinuation(kind);
    this.joiner.refuse(place, fault);
  }

  private free(line: PhysicalLine): string {
    const sentinel = sentinelOf(line.text, "free");
    let from = sentinel?.length ?? 0;
    if (this.unfinished) {
      this.checkContinues(line, sentinel !== undefined);
      const [lead] = line.text.slice(from).match(/^[ \t]*&?/)!;
      // Without `&` the line break parts two tokens.
      if (lead.endsWith("&") || this.joiner.inText) from += lead.length;
      else this.joiner.scan(line, " ", 0);
    } else this.joiner.begin(sentinel !== undefined);
    const ending = this.joiner.scan(line, line.text, from);
    if (ending !== "comment" && line.text.trimEnd().length > FREE_WIDTH && !line.growth)
      this.diagnostics.nonstandard(placeIn(line, FREE_WIDTH), messages.longFreeFormLine(FREE_WIDTH));
    return ending;
  }

  private fixed(line: PhysicalLine, { label, mark, from, end }: Card): string {
    const isDirective = sentinelOf(line.text, "fixed") !== undefined;
    const startsEarly =
      isDirective &&
      /[a-z]/i.test(mark) &&
      (this.joiner.reading !== "directive" || KEYWORD.test(line.text.slice(from - 1)));
    if (this.unfinished) this.diagnostics.nonstandard(placeIn(this.unfinished), messages.ampersandInFixedForm());
    if (/^[ \d]{0,5}\t/.test(line.text)) this.diagnostics.nonstandard(placeIn(line), messages.tabFormat());
    const foreign = line.text.slice(0, from).search(/[^\0-\x7f]/);
    const stray = foreign < 0 ? "" : line.file.encoding.legible(line.text.slice(foreign, foreign + 4));
    // Any character that can be seen may be a continuation mark.
    if (stray && (foreign < from - 1 || /^[\s\p{Cf}]/u.test(stray))) {
      this.joiner.begin(false);
      this.joiner.refuseCharacter(stray, placeIn(line, foreign));
    } else if (!/^\d*$/.test(label) || /^0+$/.test(label)) {
      this.joiner.begin(false);
      const isFormGiven = this.options.sourceForm !== undefined;
      this.joiner.refuse(placeIn(line), messages.badLabelField(legible(line, label), isFormGiven));
    } else if ((mark && !startsEarly) || this.unfinished) this.checkContinues(line, isDirective);
    else this.joiner.begin(isDirective, label ? Number(label) : undefined);
    // A card is blank up to its edge, which shows in a continued character constant.
    const text = end === Infinity ? line.text : line.text.slice(0, end).padEnd(end);
    const ending = this.joiner.scan(line, text, startsEarly ? from - 1 : from);
    if (end === Infinity && !this.joiner.inText) this.joiner.scan(line, " ", 0);
    const cut = legible(line, line.text.slice(end));
    if (cut && ending === "edge" && !/^(?:&|!.*)$/.test(cut) && !isSequenceField(line, end)) {
      const enough = line.text.trimEnd().length - end + this.width <= FREE_WIDTH ? FREE_WIDTH : 0;
      const message = messages.textPastLastColumn(cut.slice(0, 60), this.width, enough);
      this.diagnostics.warning(placeIn(line, end), message, "long lines");
    }
    return ending;
  }
}

export function logicalLines(
  lines: PhysicalLine[],
  width: number,
  options: CompileOptions,
  diagnostics: Diagnostics,
): LogicalLine[] {
  const reader = new LineReader(width, options, diagnostics);
  for (const line of lines) reader.read(line);
  return reader.finish();
}
