// Takes a translation as far as a command or the library needs. One that outgrows the stack starts again on a thread
// with a deep one, so a request and its outcome are plain data.
import { once } from "node:events";
import { parentPort, Worker, workerData } from "node:worker_threads";
import { messages } from "../base/catalogue";
import type { Job } from "../driver/compile";
import { CompileError, Diagnostics, isStackOverflow, plainDiagnostic } from "../base/diagnostics";
import type { PlainDiagnostic } from "../base/plain-diagnostic";
import type { ExplainOptions } from "../driver/explain";
import type { CompileOptions, FileReader, OutputFiles } from "../base/options";
import { inMemory } from "../source/memory";
import { disk } from "./disk";
import { Helper, isWorthHelping } from "./helper";
import { report, type Style } from "./report";

const STACK_MEGABYTES = 200;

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
  if (goal === "explanation") return (await import("../driver/explain")).explain(job, explanation);
  const { dumpFiles, foreignFiles, programFiles, translateFiles, typeScriptFiles } = await import("../driver/compile");
  if (job.options.dumpAfter !== undefined) return dumpFiles(job);
  const program = translateFiles(job);
  if (!program) return undefined;
  if (goal === "diagnostics") return program.main ? foreignFiles(program, job) : new Map();
  if (goal === "typescript") return typeScriptFiles(program, job);
  if (goal === "program" && !program.main && !job.options.library)
    throw new CompileError(undefined, messages.noMainProgram(job.paths.join("', '")));
  return programFiles(program, job);
}

async function onDeepStack(request: Request): Promise<Outcome> {
  const worker = new Worker(__filename, {
    workerData: { deepRequest: request },
    resourceLimits: { stackSizeMb: STACK_MEGABYTES },
  });
  return (await once(worker, "message"))[0];
}

const isOnDeepStack = (): boolean => Boolean(workerData?.deepRequest);

export async function perform(request: Request, observers: Observers = {}): Promise<Outcome> {
  const { paths, options, style, memory } = request;
  const diagnostics = new Diagnostics(options.strict);
  const reader: FileReader = observers.reader ?? (memory ? inMemory(memory) : disk);
  const helper = isWorthHelping(request) && !isOnDeepStack() ? new Helper() : undefined;
  let files: OutputFiles | undefined;
  try {
    files = await reach(request, { ...observers, paths, reader, options, diagnostics, helper: helper?.finish });
  } catch (error) {
    if (isStackOverflow(error) && !isOnDeepStack()) return onDeepStack(request);
    diagnostics.failure(error);
  } finally {
    helper?.dismiss();
  }
  const sorted = diagnostics.inSourceOrder();
  return {
    files,
    diagnostics: sorted.map(plainDiagnostic),
    report: report(sorted, style),
    wasObserved: !isOnDeepStack(),
  };
}

if (isOnDeepStack()) void perform(workerData.deepRequest).then((outcome) => parentPort!.postMessage(outcome));
