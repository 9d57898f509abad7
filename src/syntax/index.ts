import type { Diagnostics } from "../base/diagnostics";
import type { CompileOptions, FileReader } from "../base/options";
import { readSource } from "../source";
import type { File } from "./ast";
import { parse } from "./parser.generated.js";

/** A bad statement is reported and left out. */
export function parseFile(path: string, reader: FileReader, options: CompileOptions, diagnostics: Diagnostics): File {
  const source = diagnostics.attempt(() => readSource(path, reader, options, diagnostics));
  return { path, units: source ? parse(source.text, { source, diagnostics }) : [] };
}
