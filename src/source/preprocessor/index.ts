// The C preprocessor, made to know Fortran's comments, labels and continuation lines.
import { asProgramText } from "../../../runtime/parallel/host";
import { messages } from "../../base/catalogue";
import { CompileError, type Diagnostics } from "../../base/diagnostics";
import { cardOf, isComment, isSequenceField, sentinelOf } from "../cards";
import { legible, type PhysicalLine, placeIn } from "../lines";
import { holds } from "./conditions";
import { Macros, UnfinishedCall } from "./macros";

export interface Receiver {
  line(line: PhysicalLine): void;
  include(name: string, from: PhysicalLine): void;
}

/** An open `#if`. It is "seeking" until one of its branches has been taken. */
interface Conditional {
  line: PhysicalLine;
  state: "taking" | "seeking" | "done";
  hasElse: boolean;
}

/** The most lines that the arguments of one macro may take. */
const CALL_LINES = 255;

/** In fixed form, `#` in column 6 is a continuation mark. */
export function isPreprocessorLine({ text, file }: PhysicalLine): boolean {
  return /^(#|[ \t]+#[ \t]*[a-z])/.test(text) && !(file.form === "fixed" && text.startsWith("     #"));
}

/** The lines of one file that are yet to be read. */
class Input {
  private at = 0;
  /** The last line that could end a C comment. */
  private readonly lastCloser: number;

  constructor(private readonly lines: PhysicalLine[]) {
    this.lastCloser = lines.findLastIndex(({ text }) => text.includes("*/"));
  }

  next(): PhysicalLine | undefined {
    return this.lines[this.at++];
  }

  /** A directive, with the lines that backslashes join to it. */
  directive(line: PhysicalLine): string {
    let text = line.text;
    while (/\\[ \t]*$/.test(text)) text = text.replace(/\\[ \t]*$/, "") + (this.next()?.text ?? "");
    // An empty comment is the traditional way to paste.
    return this.withoutComments(text.replace(/(?<=\w)\/\*\*\/(?=\w)/g, "##"), line, false);
  }

  /** In Fortran `/*` may also be part of a FORMAT, so there it opens a comment only if something closes it. */
  withoutComments(text: string, line: PhysicalLine, isFortran: boolean): string {
    if (!text.includes("/*")) return text;
    const pattern = isFortran ? /'[^']*'?|"[^"]*"?|!.*|\/\*(?:.*?\*\/|.*)/g : /'[^']*'|"[^"]*"|\/\*(?:.*?\*\/|.*)/g;
    return text.replace(pattern, (part, at: number) => {
      if (!part.startsWith("/*")) return part;
      if (isFortran && /\S/.test(text[at - 1] ?? "") && /\dh|^[ \d]*format/i.test(text.slice(0, at))) return part;
      if (part.length >= 4 && part.endsWith("*/")) return "";
      if (this.at > this.lastCloser && isFortran) return part;
      if (this.at > this.lastCloser) throw new CompileError(placeIn(line), messages.unclosedComment());
      let rest = this.next()!.text;
      while (!rest.includes("*/")) rest = this.next()!.text;
      return this.withoutComments(rest.slice(rest.indexOf("*/") + 2), line, isFortran);
    });
  }
}

export class Preprocessor {
  private readonly macros = new Macros();

  constructor(
    defines: Record<string, string>,
    private readonly width: number,
    private readonly diagnostics: Diagnostics,
    private readonly receiver: Receiver,
  ) {
    for (const [name, body] of Object.entries(defines)) this.macros.define(`${name} ${asProgramText(body)}`);
  }

  run(lines: PhysicalLine[]): void {
    const input = new Input(lines);
    const open: Conditional[] = [];
    for (let line; (line = input.next());) {
      if (isPreprocessorLine(line)) this.directive(input.directive(line), line, open);
      else if (open.length === 0 || open.at(-1)!.state === "taking") this.receiver.line(this.expanded(line, input));
    }
    if (open.length > 0) throw new CompileError(placeIn(open.at(-1)!.line), messages.unclosedConditional());
  }

  /** The part of a line in which macros count, and what stands before it. */
  private split(line: PhysicalLine, input: Input): [string, string] {
    const { text, file } = line;
    if (file.form === "free" || /^(?! {5}\S)[ \t]*\/\*/.test(text)) {
      const sentinel = sentinelOf(text, "free") ?? "";
      return [sentinel, input.withoutComments(text.slice(sentinel.length), line, true)];
    }
    const { label, from, end } = cardOf(line, this.width);
    // A macro may stand for a whole line, or for a label.
    const start = /^\d*$/.test(label) ? from : 0;
    const code = text.slice(start, isSequenceField(line, end) ? end : undefined);
    return [text.slice(0, start), input.withoutComments(code, line, true)];
  }

  private expanded(line: PhysicalLine, input: Input): PhysicalLine {
    const { form } = line.file;
    if (isComment(line.text, form)) return line;
    const [head, first] = this.split(line, input);
    for (let [code, count] = [first, 1]; ; count++) {
      try {
        const result = this.macros.expand(code, placeIn(line), true);
        return { ...line, text: head + result, growth: Math.max(0, result.length - first.length) };
      } catch (error) {
        let next = error instanceof UnfinishedCall && count < CALL_LINES ? input.next() : undefined;
        while (next && isComment(next.text, form)) next = input.next();
        if (!next) throw error;
        code = code.replace(/&[ \t]*(![^'"]*)?$/, "") + this.split(next, input)[1].replace(/^[ \t]*&/, "");
      }
    }
  }

  private directive(text: string, line: PhysicalLine, open: Conditional[]): void {
    const [, word, rest] = text.trimEnd().match(/^\s*#\s*(\w*)\s*(.*)$/s)!;
    const place = placeIn(line, line.text.indexOf("#"));
    const name = (): string => {
      const [found] = rest.match(/^[A-Za-z_]\w*/) ?? [];
      if (!found) throw new CompileError(place, messages.missingMacroName(word));
      return found;
    };
    const test = (): Conditional["state"] => {
      const isTrue = word.endsWith("def")
        ? this.macros.has(name()) !== word.endsWith("ndef")
        : word === "else" || holds(rest, this.macros, place);
      return isTrue ? "taking" : "seeking";
    };
    const current = open.at(-1);
    const isActive = !current || current.state === "taking";
    if (/^if(n?def)?$/.test(word)) open.push({ line, state: isActive ? test() : "done", hasElse: false });
    else if (/^(elif(n?def)?|else|endif)$/.test(word)) {
      if (!current) throw new CompileError(place, messages.strayConditional(word));
      if (word === "endif") return void open.pop();
      if (current.hasElse) throw new CompileError(place, messages.branchAfterElse(word));
      current.state = current.state === "seeking" ? test() : "done";
      current.hasElse = word === "else";
    } else if (!isActive) return;
    else if (word === "define") this.macros.define(rest, place);
    else if (word === "undef") this.macros.remove(name());
    else if (word === "include") {
      const file = (/^["<']/.test(rest) ? rest : this.macros.expand(rest, place, false)).match(
        /^["<']([^">']+)[">']/,
      )?.[1];
      if (!file) throw new CompileError(place, messages.unquotedInclude());
      this.receiver.include(file, line);
    } else if (word === "error" || word === "warning")
      this.diagnostics[word](place, messages.preprocessorMessage(word, legible(line, rest)));
    else if (!/^(\d*|line|pragma|ident)$/.test(word))
      throw new CompileError(place, messages.unknownPreprocessorDirective(word));
  }
}
