// The compiler as a library, under Node.
import type { Options, Result, Sources } from "./base/api";
import { compileOn } from "./driver/library";
import { NODE } from "./platforms/node";

export type { Diagnostic, Note, Options, Result, Sources } from "./base/api";

/** Translates sources in memory. A fault in them is a diagnostic, never a rejection. */
export function compile(sources: Sources, options?: Options): Promise<Result> {
  return compileOn(NODE, sources, options);
}
