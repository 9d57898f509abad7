// The pipeline, from source files to the files of a program.
import { CompileError, type Diagnostics } from "./diagnostics";
import { lower } from "./lower";
import type { CompileOptions, FileReader } from "./options";
import { analyze } from "./semantics";
import type { Program } from "./spmd/ir";
import { parseFile } from "./syntax";
import { compileKernels, printTwins } from "./wasm";

/** Undefined if there were errors. */
export function translateFiles(
  paths: string[],
  reader: FileReader,
  options: CompileOptions,
  diagnostics: Diagnostics,
): Program | undefined {
  const files = paths.map((path) => parseFile(path, reader, options, diagnostics));
  // A statement that was left out would bring false errors about the names that it declares.
  if (diagnostics.hasErrors) return undefined;
  const program = diagnostics.attempt(() => analyze(files, options, diagnostics));
  const lowered =
    program && !diagnostics.hasErrors ? diagnostics.attempt(() => lower(program, diagnostics)) : undefined;
  return diagnostics.hasErrors ? undefined : lowered;
}

/** The TypeScript, and the JavaScript that runs it, by file name. */
export async function programFiles(program: Program, options: CompileOptions): Promise<Map<string, string>> {
  if (!program.main) throw new CompileError(undefined, "none of the files has a main program");
  const { printProgram, RUNTIME, toJavaScript } = await import("./emit");
  const typescript = [...(await printProgram(program))];
  const javascript = typescript.map(([name, text]): [string, string] => [
    name.replace(/ts$/, "js"),
    toJavaScript(text),
  ]);
  const twins = printTwins(
    await compileKernels(program),
    options.wasm === false ? [] : javascript.map(([, text]) => text),
    RUNTIME,
  );
  return new Map([...typescript, ...javascript, ["twins.ts", twins], ["twins.js", twins]]);
}
