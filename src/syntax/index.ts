import type { Diagnostics, Location } from "../base/diagnostics";
import type { CompileOptions, FileReader } from "../base/options";
import { readSource, type Source } from "../source";
import type { Expr, File } from "./ast";
import { parse } from "./parser.generated.js";
import { withoutConsequences } from "./refusals";

/** A bad statement is reported and left out. */
export function parseFile(path: string, reader: FileReader, options: CompileOptions, diagnostics: Diagnostics): File {
  const source = diagnostics.attempt(() => readSource(path, reader, options, diagnostics));
  const before = diagnostics.all.length;
  const units = source ? parse(source.text, { source, diagnostics }) : [];
  for (const fault of withoutConsequences(diagnostics.all.splice(before))) diagnostics.all.push(fault);
  return { path, units };
}

/** The `N + 1` of a format's `<N + 1>`. Undefined if it is no expression. */
export function parseFormatExpression(written: string, location: Location, diagnostics: Diagnostics): Expr | undefined {
  const original = written.replace(/('[^']*'|"[^"]*")|\s/g, "$1");
  const source: Source = { text: original.toLowerCase(), original, places: [location], comments: new Map() };
  const options = { source, diagnostics, startRule: "FormatExpression" } as const;
  return parse(source.text, options);
}
