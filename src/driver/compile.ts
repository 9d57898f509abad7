// The pipeline, from source files to the files of a program. The back ends are loaded only when they are needed.
import { messages } from "../base/catalogue";
import { CompileError, type Diagnostic, type Diagnostics } from "../base/diagnostics";
import { type FinishedModule, type PrintedModule, printProgram, withSubjects } from "../backends/typescript";
import { finish, type Finished, type Finishing } from "../backends/typescript/finish";
import { scriptFiles } from "../backends/typescript/source-maps";
import { twinsModule } from "../backends/typescript/twins-module";
import { isForeignFile, linkForeign } from "../foreign";
import type { ForeignTools } from "../foreign/tools";
import type { Program } from "../ir/program";
import { ALL_PASSES, lower, type Lowered } from "./pipeline";
import type { CompileOptions, FileReader, OutputFiles } from "../base/options";
import { checkPassNames, PassRunner } from "../base/passes";
import { analyze } from "../semantics";
import { parseFiles } from "../syntax";
import { type Entry, exportsOf, targetFiles } from "../backends/typescript/entries";
import { functionTexts } from "../backends/typescript/function-texts";

/** One translation: what it reads, and whom it tells. */
export interface Job {
  paths: string[];
  reader: FileReader;
  options: CompileOptions;
  diagnostics: Diagnostics;
  tools: ForeignTools;
  /** Told of each step as it begins. */
  progress?(step: string): void;
  /** Finishes the modules on another thread. It gives undefined if it could not. */
  helper?(finishing: Finishing): Promise<Finished[] | undefined>;
}

export type Translated = Lowered & Entry["program"];

/** A statement with a syntax error is left out. Unless it only acts, that would bring false errors about names. */
function leavesNamesIntact({ severity, location, isExtension }: Diagnostic): boolean {
  if (severity === "warning" || isExtension) return true;
  const text = location?.file.lines[location.line - 1] ?? "";
  return /^\s*(?:(?:print|write|read|call)\b|[a-z][\w%]*\s*=)[^;]*$/i.test(text);
}

/** Undefined if there were errors. */
export function translateFiles(
  { paths, reader, options, diagnostics, progress }: Job,
  beforeLowering?: (program: Program) => void,
  runner = new PassRunner(options),
): Translated | undefined {
  checkPassNames(options, ALL_PASSES);
  const sources = paths.filter((path) => !isForeignFile(path));
  const files = parseFiles(sources, reader, options, diagnostics, progress);
  if (!diagnostics.all.every(leavesNamesIntact)) return undefined;
  if (!diagnostics.hasErrors && files.every(({ units }) => units.length === 0))
    throw new CompileError(undefined, messages.noProgramUnit(paths.join("', '")));
  progress?.("checking");
  const program = diagnostics.attempt(() => analyze(files, options, diagnostics));
  if (!program || diagnostics.hasErrors) return undefined;
  const exported = options.library ? diagnostics.attempt(() => exportsOf(program, diagnostics)) : undefined;
  beforeLowering?.(program);
  const lowered = diagnostics.attempt(() => lower(program, runner, diagnostics, progress));
  return lowered && !diagnostics.hasErrors ? { ...lowered, exported } : undefined;
}

/** The IR after the pass that `dumpAfter` names, as one file. Undefined if there were errors. */
export async function dumpFiles(job: Job): Promise<OutputFiles | undefined> {
  const runner = new PassRunner(job.options);
  const program = translateFiles(job, undefined, runner);
  // Translation stops at the pass, unless that is one over the flat IR.
  if (program) (await import("../backends/wasm")).flattenKernels(program, runner);
  return job.diagnostics.hasErrors ? undefined : new Map([[`${job.options.dumpAfter}.ir`, runner.dumps.join("\n")]]);
}

/** The files of the C and JavaScript procedures. Undefined if there were errors. */
export async function foreignFiles(program: Translated, job: Job): Promise<OutputFiles | undefined> {
  const { paths, reader, options, diagnostics, tools } = job;
  const files = await linkForeign(program, paths.filter(isForeignFile), reader, options, diagnostics, tools);
  return diagnostics.hasErrors ? undefined : files;
}

/** Sets the helper to work, if there is one. The function that it returns gives the modules' final texts. */
function startFinishing(printed: PrintedModule[], withJavaScript: boolean, job: Job): () => Promise<FinishedModule[]> {
  const modules = printed.map((module) => ({ ...module, subjects: undefined, unchecked: undefined }));
  const finishing: Finishing = { modules, format: job.options.format !== false, withJavaScript };
  const helped = job.helper?.(finishing);
  return async () => {
    if (finishing.format) job.progress?.("formatting");
    const finished = (await helped) ?? (await finish(finishing));
    return finished.map((texts, k) => withSubjects(printed[k], texts));
  };
}

export const typeScriptModules = (program: Translated, job: Job): Promise<FinishedModule[]> =>
  startFinishing(printProgram(program, job.options), false, job)();

export async function typeScriptFiles(program: Translated, job: Job): Promise<OutputFiles> {
  return new Map((await typeScriptModules(program, job)).map(({ name, typescript }) => [`${name}.ts`, typescript]));
}

/** The TypeScript, the JavaScript that runs it, and the source maps. Undefined if there were errors. */
export async function programFiles(program: Translated, job: Job): Promise<OutputFiles | undefined> {
  const { options, progress } = job;
  const foreign = await foreignFiles(program, job);
  if (!foreign) return undefined;
  progress?.("writing TypeScript");
  const finished = startFinishing(printProgram(program, options), true, job);
  const { addFingerprints, compileKernels, NO_TWINS } = await import("../backends/wasm");
  const kernels = options.wasm === false ? NO_TWINS : await compileKernels(program, new PassRunner(options), progress);
  const modules = (await finished()) as Required<FinishedModule>[];
  const files = modules.flatMap((module): [string, string][] => [
    [`${module.name}.ts`, module.typescript],
    ...scriptFiles(module),
  ]);
  const twinned = new Set(kernels.procedures);
  const functions = modules.flatMap((module) =>
    functionTexts(
      module.functions.filter(({ procedure }) => twinned.has(procedure)),
      module,
    ),
  );
  addFingerprints(kernels, new Map(functions));
  // It is data, which prettier would spread over thousands of lines.
  const data: Finishing = {
    modules: [twinsModule(kernels.binary, kernels.manifest, program.sites ?? [])],
    format: false,
    withJavaScript: false,
  };
  const [{ typescript: twins }] = (await job.helper?.(data)) ?? (await finish(data));
  return new Map([...files, ["twins.ts", twins], ["twins.js", twins], ...targetFiles(options), ...foreign]);
}
