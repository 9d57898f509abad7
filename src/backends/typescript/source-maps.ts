// Source maps from the JavaScript to the Fortran, line by line.
import { encode, type SourceMapSegment } from "@jridgewell/sourcemap-codec";
import { lineHashes } from "../../../runtime/parallel/line-hashes";
import type { Location, SourceFile } from "../../base/diagnostics";
import { baseName } from "../../base/file-names";
import type { FinishedModule } from ".";
import { countWords, type Mark } from "./source-marks";

/** For each line, the first statement that begins on it, or else the one that it lies in. */
export function locationsByLine(text: string, marks: Mark[]): (Location | undefined)[] {
  const lines = text.split("\n");
  const counts = lines.map(countWords);
  let [wordsAfter, next] = [counts.reduce((sum, count) => sum + count), 0];
  return lines.map((line, index) => {
    while (next < marks.length && marks[next].wordsAfter >= wordsAfter) next++;
    let current = marks[next - 1];
    const isContinued = !current?.begins || current.wordsAfter > wordsAfter;
    wordsAfter -= counts[index];
    for (let k = next; isContinued && k < marks.length && marks[k].wordsAfter > wordsAfter; k++) {
      if (!marks[k].begins) continue;
      current = marks[k];
      break;
    }
    return /^\s*(\/\/|[\s)\]};,]*$)/.test(line) ? undefined : current?.location;
  });
}

/** The sources are named without their folders and carried whole, so that the map is the same wherever it is built. */
function sourceMap(file: string, typescript: string, marks: Mark[]): string {
  const sources = new Map<string, { index: number; source: SourceFile }>();
  const locations = locationsByLine(typescript, marks);
  const unchecked = new Set(marks.flatMap(({ location, isUnchecked }) => (isUnchecked ? [location] : [])));
  const lines = locations.map((location): SourceMapSegment[] => {
    if (!location) return [];
    const { file: source, line, column } = location;
    if (!sources.has(source.path)) sources.set(source.path, { index: sources.size, source });
    return [[0, sources.get(source.path)!.index, line - 1, column - 1]];
  });
  const used = [...sources.values()].map(({ source }) => source);
  return JSON.stringify({
    version: 3,
    file,
    sources: used.map((source) => baseName(source.path)),
    sourcesContent: used.map((source) => source.lines.join("\n")),
    names: [],
    mappings: encode(lines),
    x_uncheckedLines: locations.flatMap((location, line) => (unchecked.has(location) ? line : [])),
    x_lineHashes: lineHashes(typescript),
  });
}

/** The script of a module, and its source map if it holds any Fortran. */
export function scriptFiles({
  name,
  marks,
  typescript,
  javascript: script,
}: Required<FinishedModule>): [string, string][] {
  const file = `${name}.js`;
  if (marks.length === 0) return [[file, script]];
  return [
    [file, `${script}//# sourceMappingURL=${file}.map\n`],
    [`${file}.map`, sourceMap(file, typescript, marks)],
  ];
}
