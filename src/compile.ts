// The pipeline, from source files to the files of a program. The back ends are loaded only when they are needed.
import { CompileError, type Diagnostic, type Diagnostics } from "./diagnostics";
import { plainText, type PrintedModule, printProgram, RUNTIME } from "./emit";
import { isForeignFile, linkForeign } from "./foreign";
import { lower } from "./lower";
import type { CompileOptions, FileReader, OutputFiles } from "./options";
import { analyze } from "./semantics";
import type { Program } from "./spmd/ir";
import { parseFile } from "./syntax";

/** One translation: what it reads, and whom it tells. */
export interface Job {
  paths: string[];
  reader: FileReader;
  options: CompileOptions;
  diagnostics: Diagnostics;
  /** Told of each step as it begins. */
  progress?(step: string): void;
}

/** A statement with a syntax error is left out. Unless it only acts, that would bring false errors about names. */
function leavesNamesIntact({ severity, location }: Diagnostic): boolean {
  if (severity === "warning") return true;
  const text = location?.file.lines[location.line - 1] ?? "";
  return /^\s*(?:(?:print|write|read|call)\b|[a-z][\w%]*\s*=)[^;]*$/i.test(text);
}

/** Undefined if there were errors. */
export function translateFiles({ paths, reader, options, diagnostics, progress }: Job): Program | undefined {
  const files = paths
    .filter((path) => !isForeignFile(path))
    .map((path) => {
      progress?.(`reading ${path}`);
      return parseFile(path, reader, options, diagnostics);
    });
  if (!diagnostics.all.every(leavesNamesIntact)) return undefined;
  if (!diagnostics.hasErrors && files.every(({ units }) => units.length === 0))
    throw new CompileError(undefined, `there is no Fortran program unit in '${paths.join("', '")}'`);
  progress?.("checking");
  const program = diagnostics.attempt(() => analyze(files, options, diagnostics));
  if (!program || diagnostics.hasErrors) return undefined;
  progress?.("partitioning");
  const lowered = diagnostics.attempt(() => lower(program, diagnostics));
  return diagnostics.hasErrors ? undefined : lowered;
}

/** Each module with its final text. */
export async function typeScriptOf(program: Program, { options, progress }: Job): Promise<Map<PrintedModule, string>> {
  const layOut = options.format === false ? plainText : (await import("./emit/format")).formatModule;
  const texts = new Map<PrintedModule, string>();
  for (const module of printProgram(program, options)) {
    progress?.(`writing ${module.name}.ts`);
    texts.set(module, await layOut(module));
  }
  return texts;
}

/** The TypeScript, the JavaScript that runs it, and the source maps. Undefined if there were errors. */
export async function programFiles(program: Program, job: Job): Promise<OutputFiles | undefined> {
  const { paths, reader, options, diagnostics } = job;

  const foreign = await linkForeign(program, paths.filter(isForeignFile), reader, options, diagnostics);
  if (diagnostics.hasErrors) return undefined;
  const { scriptFiles } = await import("./emit/javascript");
  const { compileKernels, NO_TWINS, printTwins } = await import("./wasm");
  const files = new Map<string, string>();
  for (const [module, text] of await typeScriptOf(program, job)) {
    files.set(`${module.name}.ts`, text);
    for (const [name, script] of scriptFiles(module, text)) files.set(name, script);
  }
  job.progress?.("compiling the kernels");
  const scripts = [...files].filter(([name]) => name.endsWith(".js")).map(([, text]) => text);
  const twins = printTwins(options.wasm === false ? NO_TWINS : await compileKernels(program), scripts, RUNTIME);
  return new Map([...files, ["twins.ts", twins], ["twins.js", twins], ...foreign]);
}
