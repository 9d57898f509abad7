// The owners, the remarks and the profile, made with the code of `explain`'s report. Its `markup` escapes all text.
import type { Place } from "../../../runtime/parallel/places";
import type { Run } from "../../explain/figures";
import { noteMarkup } from "../../explain/listing";
import { markup } from "../../explain/markup";
import { drawOwners } from "../../explain/page/pictures";
import { arrayFigures, link, runSection } from "../../explain/panels";
import { Report } from "../../explain/report";
import type { ProjectFile } from "../project";
import type { Translation } from "../protocol";
import { byId } from "./elements";

const MOST_IN_PROFILE = 200;

/** The report numbers its files as the project does. */
function reportOn(files: ProjectFile[], run?: Run): Report {
  const report = new Report(run);
  for (const { name, text } of files)
    report.fileOf({ file: { path: name, lines: text.split("\n") }, line: 1, column: 1 });
  return report;
}

function showRemarks(report: Report): void {
  const rows = [...report.files.values()].flatMap(({ source, notes }) =>
    [...notes]
      .sort(([a], [b]) => a - b)
      .map(
        ([line, remarks]) =>
          markup`<li><div>${link(report, { file: source, line })}<code>${source.lines[line - 1]?.trim()}</code></div>${remarks.map(noteMarkup)}`,
      ),
  );
  byId("remarks").innerHTML = (
    rows.length > 0
      ? markup`<ul>${rows}</ul>`
      : markup`<p class="hint">The program has no loop or communication to remark on.</p>`
  ).text;
}

export function showFindings(files: ProjectFile[], { arrays, notes }: Translation, processors: number): void {
  const report = reportOn(files);
  for (const note of notes) report.add(note);
  showRemarks(report);
  const none = markup`<p class="hint">No array is distributed, so every processor holds all the data.</p>`;
  byId("gallery").innerHTML = markup`${arrays.length > 0 ? arrayFigures(report, arrays) : none}`.text;
  drawOwners(processors);
}

export function showProfile(files: ProjectFile[], run: Run | undefined): void {
  const hint = markup`<p class="hint">After a run, the time and the messages of each line appear here.</p>`;
  byId("profile").innerHTML = (run ? runSection(reportOn(files, run), run, MOST_IN_PROFILE) : hint).text;
}

/** Where one of the report's links leads. */
export function placeOfLink(anchor: HTMLAnchorElement, files: ProjectFile[]): Place | undefined {
  const [, index, line] = /^#f(\d+)-(\d+)$/.exec(anchor.hash)?.map(Number) ?? [];
  return files[index] && { file: files[index].name, line };
}
