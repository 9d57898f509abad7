// Gathers the lines of a file and of all that it includes, through the preprocessor where one is called for.
import * as path from "pathe";
import { messages } from "../base/catalogue";
import { CompileError, type Diagnostics, suggestion } from "../base/diagnostics";
import type { CompileOptions, FileReader } from "../base/options";
import { cardOf, isSequenceField } from "./cards";
import { formBySuffix, settleForm } from "./form";
import { findInclude, type FoundFile } from "./includes";
import { LIMITS } from "../base/limits";
import { legible, type PhysicalLine, physicalLines, placeIn } from "./lines";
import { isPreprocessorLine, Preprocessor } from "./preprocessor";

const INCLUDE = /^[ \t]*i *n *c *l *u *d *e[ \t]*(?:'([^']+)'|"([^"]+)")[ \t;]*(?:!.*)?$/i;
const UPPER_CASE_SUFFIX = /\.(F\d*|FOR|FTN|FPP|HPF|fpp)$/;

export class Loader {
  readonly lines: PhysicalLine[] = [];
  private readonly open: string[] = [];
  private readonly preprocessor: Preprocessor;
  private linesRead = 0;

  constructor(
    private readonly reader: FileReader,
    private readonly options: CompileOptions,
    private readonly width: number,
    private readonly diagnostics: Diagnostics,
  ) {
    this.preprocessor = new Preprocessor(options.defines ?? {}, width, diagnostics, {
      line: (line) => this.take(line),
      include: (name, line) => this.include(name, line, true),
    });
  }

  load(file: string): void {
    const contents = this.reader.read(file);
    if (!contents) {
      const advice = suggestion(path.basename(file), this.reader.list?.(path.dirname(file)) ?? []);
      throw new CompileError(undefined, messages.unreadableSource(file, advice));
    }
    this.read({ path: file, contents }, this.options.preprocess || UPPER_CASE_SUFFIX.test(file));
  }

  private read({ path: file, contents }: FoundFile, preprocess: boolean, from?: PhysicalLine): void {
    const { encoding, sourceForm } = this.options;
    const lines = physicalLines(file, contents, encoding, from && placeIn(from));
    if (!from && lines.every(({ text }) => !text.trim())) throw new CompileError(undefined, messages.emptyFile(file));
    if ((this.linesRead += lines.length) > LIMITS.lines) {
      const message = messages.tooManyLines(this.open[0] ?? file);
      throw new CompileError(from && placeIn(from), message);
    }
    if (sourceForm) Object.assign(lines[0].file, { form: sourceForm, isFormSure: true });
    else settleForm(lines, from?.file.form ?? formBySuffix(file), this.diagnostics);
    const directive = preprocess ? undefined : lines.find(isPreprocessorLine);
    if (directive) {
      const fault = from ? messages.directiveInFortranInclude : messages.directiveNeedsCpp;
      this.diagnostics.nonstandard(placeIn(directive), fault(legible(directive, directive.text)));
    }
    this.open.push(path.normalize(file));
    if (preprocess || directive) this.preprocessor.run(lines);
    else for (const line of lines) this.take(line);
    this.open.pop();
    if (!preprocess && !directive && !from) this.mentionUnusedMacros(lines);
  }

  private mentionUnusedMacros(lines: PhysicalLine[]): void {
    for (const name of Object.keys(this.options.defines ?? {})) {
      const line = lines.find(({ text }) => /^\s/.test(text) && text.split("!")[0].split(/\W+/).includes(name));
      if (line) this.diagnostics.warning(placeIn(line), messages.macroNeedsCpp(name), "-D");
    }
  }

  private take(line: PhysicalLine): void {
    const end = line.file.form === "fixed" && line.text.length > this.width ? cardOf(line, this.width).end : undefined;
    const match = (end && isSequenceField(line, end) ? line.text.slice(0, end) : line.text).match(INCLUDE);
    if (match) this.include(match[1] ?? match[2], line, false);
    else this.lines.push(line);
  }

  private include(written: string, line: PhysicalLine, preprocess: boolean): void {
    const [name, place] = [legible(line, written), placeIn(line, line.text.search(/\S/))];
    const folders = [line.file.path, this.open[0]].map((file) => path.dirname(file));
    const given = this.options.includeDirectories ?? [];
    const searched = [...folders, ...given, "."];
    const found = this.diagnostics.attempt(() => findInclude(name, searched, this.reader, place, given));
    if (!found) return;
    // A guard may end the preprocessor's cycle.
    const isTooDeep = this.open.length > LIMITS.includeDepth;
    if (this.open.includes(found.path) && (isTooDeep || !preprocess))
      throw new CompileError(place, messages.circularInclude(name));
    if (isTooDeep) throw new CompileError(place, messages.includesTooDeep(name));
    this.read(found, preprocess, line);
  }
}
