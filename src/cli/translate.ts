// Takes a translation as far as a command needs, and reports on it.
import type { Job } from "../compile";
import { Diagnostics } from "../diagnostics";
import type { CompileOptions, FileReader, OutputFiles } from "../options";
import { disk } from "./disk";
import { type Flags, optionsOf } from "./flags";
import { koffiFiles } from "./koffi";
import { Progress } from "./progress";
import { report, type Style } from "./report";
import { supportFiles } from "./support-files";

export type Goal = "check" | "print" | "run" | "build";

export interface Outcome {
  /** Absent after an error. */
  files?: OutputFiles;
  report: string;
}

export function styleOf({ diagnostics }: Flags): Style {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (diagnostics === "json") return "json";
  const wantsColour = FORCE_COLOR ? FORCE_COLOR !== "0" : process.stderr.isTTY && TERM !== "dumb";
  return wantsColour && !NO_COLOR ? "colour" : "plain";
}

async function reach(goal: Goal, job: Job): Promise<OutputFiles | undefined> {
  const { programFiles, translateFiles, typeScriptOf } = await import("../compile");
  const program = translateFiles(job);
  if (!program) return undefined;
  if (goal === "check") return new Map();
  if (goal === "print")
    return new Map([...(await typeScriptOf(program, job))].map(([{ name }, text]) => [`${name}.ts`, text]));
  const files = await programFiles(program, job);
  return files && new Map([...files, ...supportFiles(goal === "build"), ...(job.options.mpi ? koffiFiles() : [])]);
}

export async function translate(
  goal: Goal,
  flags: Flags,
  options: CompileOptions = optionsOf(flags),
  reader: FileReader = disk,
): Promise<Outcome> {
  const diagnostics = new Diagnostics(options.strict);
  const progress = new Progress();
  const job: Job = { paths: flags.files, reader, options, diagnostics, progress: (step) => progress.show(step) };
  const files = await reach(goal, job).catch((error) => void diagnostics.failure(error));
  progress.clear();
  const text = report(diagnostics.all, styleOf(flags));
  process.stderr.write(text);
  return { files, report: text };
}
