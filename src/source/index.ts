// Deals with source form once. The grammar sees one statement on each line, without blanks.
import { messages } from "../base/catalogue";
import { CompileError, type Diagnostics, type Location } from "../base/diagnostics";
import type { CompileOptions, FileReader } from "../base/options";
import { logicalLines } from "./continuation";
import { closeLabelledLoops } from "./labelled-loops";
import { LIMITS } from "../base/limits";
import { Loader } from "./loader";

const DEFAULT_WIDTH = 72;

export interface Source {
  /** In lower case. A line is `[label ]statement`, or `!directive`. */
  text: string;
  /** The same characters as they were written. */
  original: string;
  places: Location[];
  /** By the offset of the line that they belong to. */
  comments: Map<number, string[]>;
  /** A backslash in a character constant begins an escape. */
  hasEscapes?: boolean;
}

function widthOf({ fixedLineLength: width = DEFAULT_WIDTH }: CompileOptions): number {
  if (width === 0) return Infinity;
  if (Number.isInteger(width) && width > 6 && width <= LIMITS.fixedLineLength) return width;
  throw new CompileError(undefined, messages.badFixedLineLength());
}

export function readSource(
  file: string,
  reader: FileReader,
  options: CompileOptions,
  diagnostics: Diagnostics,
): Source {
  const width = widthOf(options);
  const loader = new Loader(reader, options, width, diagnostics);
  loader.load(file);
  const logical = closeLabelledLoops(logicalLines(loader.lines, width, options, diagnostics), diagnostics);
  const source: Source = { text: "", original: "", places: [], comments: new Map(), hasEscapes: options.backslash };
  for (const { text, places, label, isDirective, comments } of logical) {
    const prefix = isDirective ? "!" : label === undefined ? "" : `${label} `;
    if (comments.length > 0) source.comments.set(source.original.length, comments);
    source.original += `${prefix}${text}\n`;
    for (let at = -prefix.length; at <= text.length; at++)
      source.places.push(places[Math.max(0, Math.min(at, text.length - 1))]);
  }
  source.text = source.original.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
  return source;
}
