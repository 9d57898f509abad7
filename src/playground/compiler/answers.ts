// Translates a project, for the page to show or to run.
import { Diagnostics, type Location, plainDiagnostic } from "../../base/diagnostics";
import { foreignFiles, type Job } from "../../driver/compile";
import { survey } from "../../driver/explain";
import { perform, type Request } from "../../driver/request";
import { Report } from "../../explain/report";
import { BROWSER } from "../../platforms/browser";
import { utf8Of } from "../../source/encoding";
import { inMemory } from "../../source/memory";
import { isSource, type Project } from "../project";
import type { Build, Translation, View } from "../protocol";
import { withLineMarks } from "./line-marks";

function inputsOf({ files, runtimeChecks }: Project): Required<Pick<Request, "paths" | "memory" | "options">> {
  return {
    paths: files.map(({ name }) => name).filter(isSource),
    memory: new Map(files.map(({ name, text }) => [name, utf8Of(text)])),
    options: { target: "browser", runtimeChecks },
  };
}

/** Without the text of its file, which the page has. */
const bare = ({ file, line, column }: Location): Location => ({ file: { path: file.path, lines: [] }, line, column });

async function translation(job: Job): Promise<Translation | undefined> {
  const report = new Report();
  const found = await survey(job, report, true);
  if (!found || (found.program.main && !(await foreignFiles(found.program, job)))) return undefined;
  const notes = [...report.files.values()].flatMap((file) => [...file.notes.values()].flat());
  return {
    modules: found.modules.map((module) => ({ ...module, locations: module.locations.map((at) => at && bare(at)) })),
    arrays: found.arrays.map((array) => ({ ...array, location: bare(array.location) })),
    notes: notes.map(({ kind, message, location }) => ({ kind, message, location: bare(location) })),
  };
}

export async function view(project: Project): Promise<View> {
  const { memory, ...inputs } = inputsOf(project);
  const diagnostics = new Diagnostics();
  const job = { ...inputs, reader: inMemory(memory), diagnostics, tools: BROWSER };
  const translated = await translation(job).catch((error) => void diagnostics.failure(error));
  return { translation: translated, diagnostics: diagnostics.inSourceOrder().map(plainDiagnostic) };
}

export async function build(project: Project): Promise<Build> {
  const inputs = inputsOf(project);
  const options = { ...inputs.options, format: false };
  const { files, report } = await perform({ ...inputs, options, goal: "program", style: "plain" }, BROWSER);
  return { report, program: files && withLineMarks(files as Map<string, string>) };
}
