// Deals with source form once. The grammar sees one statement on each line, without blanks.
import path from "node:path";
import { CompileError, type Diagnostics, type Location } from "../diagnostics";
import type { CompileOptions, FileReader } from "../options";
import { type LogicalLine, logicalLines } from "./continuation";
import { type PhysicalLine, physicalLines, sourceForm } from "./lines";

const INCLUDE = /^\s*include\s*(?:'([^']+)'|"([^"]+)")\s*(?:!.*)?$/i;
const DEFAULT_WIDTH = 72;

export interface Source {
  /** In lower case. A line is `[label ]statement`, or `!directive`. */
  text: string;
  /** The same characters as they were written. */
  original: string;
  places: Location[];
  /** By the offset of the line that they belong to. */
  comments: Map<number, string[]>;
}

function withIncludes(
  lines: PhysicalLine[],
  open: string[],
  reader: FileReader,
  options: CompileOptions,
): PhysicalLine[] {
  return lines.flatMap((line) => {
    const place = { file: line.file, line: line.line, column: 1 };
    if (line.text.startsWith("#"))
      throw new CompileError(place, `the preprocessor line '${line.text.trim()}' is not supported`);
    const match = line.text.match(INCLUDE);
    if (!match) return [line];
    const name = Buffer.from(match[1] ?? match[2], "latin1").toString("utf8");
    const directories = [path.dirname(line.file.path), ...(options.includeDirectories ?? [])];
    for (const candidate of path.isAbsolute(name)
      ? [name]
      : directories.map((directory) => path.join(directory, name))) {
      const bytes = reader.read(candidate);
      if (!bytes) continue;
      if (open.includes(candidate)) throw new CompileError(place, `'${name}' includes itself`);
      return withIncludes(physicalLines(candidate, bytes, place), [...open, candidate], reader, options);
    }
    throw new CompileError(place, `cannot find the include file '${name}'; name its directory with -I`);
  });
}

function labelEnding(text: string): number | undefined {
  const label = text.match(/^(?:\w+:)?do(\d+)/i)?.[1];
  if (!label) return undefined;
  let outside = text;
  while (/\([^()]*\)/.test(outside)) outside = outside.replace(/\([^()]*\)/g, "");
  return !outside.includes("=") || /=.*,/.test(outside) ? Number(label) : undefined;
}

/** Gives each labelled DO an END DO after its last statement, so that the grammar has one kind of loop. */
function closeLabelledLoops(lines: LogicalLine[]): LogicalLine[] {
  const open: number[] = [];
  return lines.flatMap((line) => {
    const result = [line];
    const ending = line.isDirective ? undefined : labelEnding(line.text);
    if (line.label !== undefined && open.at(-1) === line.label && /^enddo\w*$/i.test(line.text)) open.pop();
    while (line.label !== undefined && open.at(-1) === line.label) {
      open.pop();
      result.push({ text: "enddo", places: Array(5).fill(line.places[0]), isDirective: false, comments: [] });
    }
    if (ending !== undefined) open.push(ending);
    return result;
  });
}

export function readSource(
  file: string,
  reader: FileReader,
  options: CompileOptions,
  diagnostics: Diagnostics,
): Source {
  const bytes = reader.read(file);
  if (!bytes) throw new CompileError(undefined, `cannot read '${file}'`);
  const own = physicalLines(file, bytes);
  const lines = withIncludes(own, [path.join(file)], reader, options);
  const logical = logicalLines(
    lines,
    sourceForm(file, own, options),
    options.fixedLineLength || DEFAULT_WIDTH,
    diagnostics,
  );
  const source: Source = { text: "", original: "", places: [], comments: new Map() };
  for (const { text, places, label, isDirective, comments } of closeLabelledLoops(logical)) {
    const prefix = isDirective ? "!" : label === undefined ? "" : `${label} `;
    if (comments.length > 0) source.comments.set(source.original.length, comments);
    source.original += `${prefix}${text}\n`;
    for (const place of [...Array<Location>(prefix.length).fill(places[0]), ...places, places.at(-1)!])
      source.places.push(place);
  }
  source.text = source.original.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
  return source;
}
