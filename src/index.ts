// The compiler as a library.
import { checkOptions } from "./cli/option-types";
import { perform } from "./cli/request";
import { supportFiles } from "./cli/support-files";
import type { PlainDiagnostic, PlainMessage } from "./base/plain-diagnostic";
import type { CompileOptions } from "./base/options";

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

/** Translates sources in memory. A fault in them is a diagnostic, never a rejection. */
export async function compile(sources: Sources, { includes = {}, ...options }: Options = {}): Promise<Result> {
  if (typeof sources !== "object" || Array.isArray(sources) || Object.keys(sources ?? {}).length === 0)
    throw new TypeError("compile needs its sources as an object, such as { 'main.hpf': text }");
  checkOptions(options);
  const memory = new Map<string, Uint8Array>();
  for (const [name, contents] of Object.entries({ ...includes, ...sources })) {
    if (typeof contents !== "string" && !ArrayBuffer.isView(contents))
      throw new TypeError(`the contents of '${name}' must be a string or a Uint8Array`);
    memory.set(name, typeof contents === "string" ? Buffer.from(contents) : contents);
  }
  const paths = Object.keys(sources);
  const { files, diagnostics, report } = await perform({ goal: "modules", paths, options, style: "plain", memory });
  const result: Result = { ok: files !== undefined, files: {}, support: {}, diagnostics, report };
  if (!files) return result;
  result.support = Object.fromEntries(await supportFiles(files, options));
  for (const [name, contents] of files) {
    if (typeof contents === "string") result.files[name] = contents;
    else result.support[name] = contents;
  }
  return result;
}
