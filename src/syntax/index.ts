import type { Diagnostics, Location } from "../base/diagnostics";
import type { CompileOptions, FileReader } from "../base/options";
import { readSource, type Source } from "../source";
import type { Expr, File } from "./ast";
import { parse } from "./parser.generated.js";
import { withoutConsequences } from "./refusals";
import { adviseIgnoring, forgiveDirectives } from "./bad-directives";

function operatorsBesideRecords(sources: (Source | undefined)[]): Set<string> | undefined {
  if (!sources.some((source) => source && /^(structure|record)\//m.test(source.text))) return undefined;
  return new Set(sources.flatMap((source) => source?.text.match(/(?<=operator\(\.)[a-z]+(?=\.\))/g) ?? []));
}

/** A bad statement is reported and left out. All files are read first, since what a dot means depends on them all. */
export function parseFiles(
  paths: string[],
  reader: FileReader,
  options: CompileOptions,
  diagnostics: Diagnostics,
  progress?: (step: string) => void,
): File[] {
  const sources = paths.map((path) => {
    progress?.(`reading ${path}`);
    return diagnostics.attempt(() => readSource(path, reader, options, diagnostics));
  });
  const definedOperators = operatorsBesideRecords(sources);
  const files = paths.map((path): File => {
    const [source, before] = [sources.shift(), diagnostics.all.length];
    const units = source ? parse(source.text, { source, diagnostics, definedOperators }) : [];
    for (const fault of withoutConsequences(diagnostics.all.splice(before))) diagnostics.all.push(fault);
    return { path, units };
  });
  if (!options.ignoreBadDirectives) adviseIgnoring(diagnostics.all);
  else if (files.length > 0) files[0].unreadDirectives = forgiveDirectives(diagnostics);
  return files;
}

/** The `N + 1` of a format's `<N + 1>`. Undefined if it is no expression. */
export function parseFormatExpression(written: string, location: Location, diagnostics: Diagnostics): Expr | undefined {
  const original = written.replace(/('[^']*'|"[^"]*")|\s/g, "$1");
  const source: Source = { text: original.toLowerCase(), original, places: [location], comments: new Map() };
  const options = { source, diagnostics, startRule: "FormatExpression" } as const;
  return parse(source.text, options);
}
