// What `compile` takes and gives. These are the package's published types.
import type { CompileOptions } from "./options";
import type { PlainDiagnostic, PlainMessage } from "./plain-diagnostic";

export type { PlainDiagnostic as Diagnostic, PlainMessage as Note };

/** Contents by file name. Text is taken as UTF-8; bytes may be in any encoding that the command reads. */
export type Sources = Record<string, string | Uint8Array>;

export interface Options extends CompileOptions {
  /** Files that are only included. */
  includes?: Sources;
}

export interface Result {
  /** False if there were errors, and then there are no files. */
  ok: boolean;
  /** The TypeScript, the JavaScript and the source maps, by name. */
  files: Record<string, string>;
  /** What a folder needs besides `files` to run and type-check, such as the runtime. */
  support: Record<string, string | Uint8Array>;
  diagnostics: PlainDiagnostic[];
  /** The diagnostics as the command prints them. */
  report: string;
}
