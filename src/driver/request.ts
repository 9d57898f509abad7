// Takes a translation as far as a command or the library needs. One that outgrows the stack starts again on a thread
// with a deep one, so a request and its outcome are plain data.
import { messages } from "../base/catalogue";
import type { Job } from "./compile";
import { CompileError, Diagnostics, isStackOverflow, plainDiagnostic } from "../base/diagnostics";
import type { PlainDiagnostic } from "../base/plain-diagnostic";
import type { ExplainOptions } from "./explain";
import type { CompileOptions, OutputFiles } from "../base/options";
import { inMemory } from "../source/memory";
import type { Platform } from "./platform";
import { report, type Style } from "./report";

export interface Request {
  /** A "program" needs a main program, and "modules" do not. */
  goal: "diagnostics" | "typescript" | "modules" | "program" | "explanation";
  explanation?: ExplainOptions;
  paths: string[];
  options: CompileOptions;
  style: Style;
  /** The files, if they are not on disk. */
  memory?: Map<string, Uint8Array>;
}

export interface Outcome {
  /** Absent after an error. */
  files?: OutputFiles;
  diagnostics: PlainDiagnostic[];
  report: string;
  /** False if the work was done on another thread, out of sight of the caller's observers. */
  wasObserved: boolean;
}

/** What a caller on this thread may add. */
export type Observers = Partial<Pick<Job, "reader" | "progress">>;

async function reach({ goal, explanation = {} }: Request, job: Job): Promise<OutputFiles | undefined> {
  if (goal === "explanation") return (await import("./explain")).explain(job, explanation);
  const { dumpFiles, foreignFiles, programFiles, translateFiles, typeScriptFiles } = await import("./compile");
  if (job.options.dumpAfter !== undefined) return dumpFiles(job);
  const program = translateFiles(job);
  if (!program) return undefined;
  if (goal === "diagnostics") return program.main ? foreignFiles(program, job) : new Map();
  if (goal === "typescript") return typeScriptFiles(program, job);
  if (goal === "program" && !program.main && !job.options.library)
    throw new CompileError(undefined, messages.noMainProgram(job.paths.join("', '")));
  return programFiles(program, job);
}

export async function perform(request: Request, platform: Platform, observers: Observers = {}): Promise<Outcome> {
  const { paths, options, style, memory } = request;
  const diagnostics = new Diagnostics(options.strict);
  const reader = observers.reader ?? (memory ? inMemory(memory) : platform.disk!);
  const helper = platform.helperFor?.(request);
  let files: OutputFiles | undefined;
  try {
    if (options.mpi && !platform.native) throw new CompileError(undefined, messages.mpiInBrowser());
    const job = { ...observers, paths, reader, options, diagnostics, tools: platform, helper: helper?.finish };
    files = await reach(request, job);
  } catch (error) {
    if (isStackOverflow(error) && platform.onDeepStack)
      return { ...(await platform.onDeepStack(request)), wasObserved: false };
    diagnostics.failure(error);
  } finally {
    helper?.dismiss();
  }
  const sorted = diagnostics.inSourceOrder();
  return { files, diagnostics: sorted.map(plainDiagnostic), report: report(sorted, style), wasObserved: true };
}
