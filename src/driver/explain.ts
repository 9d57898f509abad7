// `hpf2ts explain`: what runs in parallel, what is vectorised and what communicates, by source line.
import * as path from "pathe";
import { type Job, type Translated, translateFiles, typeScriptModules } from "./compile";
import { messages } from "../base/catalogue";
import { CompileError } from "../base/diagnostics";
import { locationsByLine } from "../backends/typescript/source-maps";
import { allProcedures } from "../ir/walk";
import { kernelRemarks } from "../backends/wasm";
import { parseRun, type Run } from "../explain/figures";
import { reportPage } from "../explain/html";
import type { TypeScriptModule } from "../explain/listing";
import { type MappedArray, mappedArrays } from "../explain/mappings";
import type { PageAssets } from "../explain/model";
import { Report, reportText } from "../explain/report";
import { loopsInTypeScript } from "../explain/typescript-loops";
import { PassRunner } from "../base/passes";

export interface ExplainOptions {
  /** Given to make the page too. */
  page?: PageAssets;
  /** The path of a file that --stats wrote. */
  stats?: string;
}

function readRun(stats: string, { reader }: Job): Run {
  const bytes = reader.read(stats);
  if (!bytes) throw new CompileError(undefined, messages.missingStatsFile(stats));
  return parseRun(stats, new TextDecoder().decode(bytes));
}

async function listings(program: Translated, job: Job): Promise<TypeScriptModule[]> {
  return (await typeScriptModules(program, job)).flatMap(({ name, marks, typescript: text }) => {
    return marks.length > 0
      ? [{ name: `${name}.ts`, lines: text.trimEnd().split("\n"), locations: locationsByLine(text, marks) }]
      : [];
  });
}

export interface Survey {
  program: Translated;
  /** The name of the main program's file. */
  title: string;
  arrays: MappedArray[];
  modules: TypeScriptModule[];
}

/** Translates, and puts the remarks in the report. Undefined if there were errors. */
export async function survey(job: Job, report: Report, withTypeScript: boolean): Promise<Survey | undefined> {
  let arrays: MappedArray[] = [];
  let title = path.basename(job.paths[0]);
  const program = translateFiles(job, (analyzed) => {
    const { main, modules } = analyzed;
    for (const { location } of [...(main ? [main] : []), ...modules, ...allProcedures(analyzed)])
      report.fileOf(location);
    arrays = mappedArrays(analyzed);
    if (main) title = path.basename(main.location.file.path);
  });
  if (!program) return undefined;
  for (const remark of program.remarks) report.add(remark);
  for (const { vectorised, ...remark } of kernelRemarks(program, new PassRunner(job.options)))
    report.add({ ...remark, kind: vectorised ? "vectorised" : "scalar" });
  for (const note of loopsInTypeScript(program)) report.add(note);
  const modules = withTypeScript ? await listings(program, job) : [];
  for (const location of [...arrays.map((array) => array.location), ...modules.flatMap(({ locations }) => locations)]) {
    if (location) report.fileOf(location);
  }
  return { program, title, arrays, modules };
}

/** The remarks as "text", and the page as "html". Undefined if there were errors. */
export async function explain(
  job: Job,
  { page, stats }: ExplainOptions,
): Promise<Map<"text" | "html", string> | undefined> {
  const report = new Report(stats === undefined ? undefined : readRun(stats, job));
  const found = await survey(job, report, page !== undefined);
  if (!found) return undefined;
  if (report.run?.lines.length && ![...report.files.values()].some(({ figures }) => figures.size > 0)) {
    job.diagnostics.warning(undefined, messages.statsOfOtherProgram(stats));
  }
  const results = new Map<"text" | "html", string>([["text", reportText(report)]]);
  return page ? results.set("html", reportPage(report, found.title, found.arrays, found.modules, page)) : results;
}
