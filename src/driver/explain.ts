// `hpf2ts explain`: what runs in parallel, what is vectorised and what communicates, by source line.
import path from "node:path";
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
import { Report, reportText } from "../explain/report";
import { PassRunner } from "../base/passes";

export interface ExplainOptions {
  /** Whether to make the page too. */
  html?: boolean;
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

/** The remarks as "text", and the page as "html". Undefined if there were errors. */
export async function explain(
  job: Job,
  { html, stats }: ExplainOptions,
): Promise<Map<"text" | "html", string> | undefined> {
  const report = new Report(stats === undefined ? undefined : readRun(stats, job));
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
  const modules = html ? await listings(program, job) : [];
  for (const location of [...arrays.map((array) => array.location), ...modules.flatMap(({ locations }) => locations)]) {
    if (location) report.fileOf(location);
  }
  if (report.run?.lines.length && ![...report.files.values()].some(({ figures }) => figures.size > 0)) {
    job.diagnostics.warning(undefined, messages.statsOfOtherProgram(stats));
  }
  const results = new Map<"text" | "html", string>([["text", reportText(report)]]);
  return html ? results.set("html", reportPage(report, title, arrays, modules)) : results;
}
