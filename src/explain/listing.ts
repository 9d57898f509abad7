// The part of the page that shows the Fortran, its remarks and its TypeScript.
import type { Location } from "../base/diagnostics";
import { duration, percentage } from "./figures";
import { type Markup, markup } from "./markup";
import { type AnnotatedFile, type Note, type Report, trafficText } from "./report";

export interface TypeScriptModule {
  name: string;
  lines: string[];
  /** By line. */
  locations: (Location | undefined)[];
}

/** Browsers lay out only the groups of lines that are in sight. */
const GROUP_LINES = 100;
const [NARROWEST_SOURCE, WIDEST_SOURCE] = [40, 80];

export const KIND_LABELS: Record<Note["kind"], string> = {
  parallel: "parallel",
  serial: "serial",
  communication: "communicates",
  vectorised: "vectorised",
  scalar: "not vectorised",
};

/** The id of a source line's row. */
export function anchorOf({ files }: Report, path: string, line: number): string {
  return `f${[...files.keys()].indexOf(path)}-${line}`;
}

export const noteMarkup = ({ kind, message }: Note): Markup =>
  markup`<p class="note ${kind}"><b>${KIND_LABELS[kind]}</b> ${message}</p>`;

function grouped(rows: Markup[]): Markup[] {
  return Array.from({ length: Math.ceil(rows.length / GROUP_LINES) }, (_, k) => {
    const group = rows.slice(k * GROUP_LINES, (k + 1) * GROUP_LINES);
    return markup`<div class="group" style="--lines:${group.length}">${group}</div>`;
  });
}

function sourceStyle(text: string, hasCode: boolean): string {
  if (/^\s*[!c*]hpf[$j]/i.test(text)) return "directive";
  return /^\s*!/.test(text) || (!hasCode && /^[c*](?![a-bd-z])/i.test(text)) ? "comment" : "";
}

/** The remarks get the room that the source does not need. */
function columnsOf({ source }: AnnotatedFile): number {
  return source.lines.reduce(
    (widest, text) => Math.min(WIDEST_SOURCE, Math.max(widest, text.trimEnd().length)),
    NARROWEST_SOURCE,
  );
}

function sourceRows(report: Report, { source, notes, figures }: AnnotatedFile, translated: Set<string>): Markup[] {
  const { run } = report;
  return source.lines.map((text, index) => {
    const line = index + 1;
    const id = anchorOf(report, source.path, line);
    const cost = figures.get(line);
    const remarks = (notes.get(line) ?? []).map(noteMarkup);
    const measured =
      cost &&
      markup`<p class="cost" style="--share:${percentage(cost.seconds, run!.seconds)}%"><b>${duration(cost.seconds)}</b> ${trafficText(cost)}</p>`;
    return markup`<div class="row${translated.has(id) && " translated"}" id="${id}"><a href="#${id}"${!translated.has(id) && markup` tabindex="-1"`}>${line}</a><code class="${sourceStyle(text, translated.has(id))}">${text.trimEnd()}</code><aside>${measured}${remarks}</aside></div>\n`;
  });
}

export function listing(report: Report, modules: TypeScriptModule[]): Markup {
  const translated = new Set<string>();
  const typescript = modules.map(({ name, lines, locations }) => {
    const rows = lines.map((text, index) => {
      const location = locations[index];
      const from = location && anchorOf(report, location.file.path, location.line);
      if (from) translated.add(from);
      return markup`<code${from && markup` data-from="${from}"`}${/^\s*\/\//.test(text) && markup` class="comment"`} style="--indent:${text.length - text.trimStart().length}ch">${text.trimStart()}</code>\n`;
    });
    return markup`<h3>${name}</h3>${grouped(rows)}`;
  });
  const sources = [...report.files.values()].map(
    (file) =>
      markup`<section style="--columns:${columnsOf(file)}"><h3>${file.source.path}</h3>${grouped(sourceRows(report, file, translated))}</section>`,
  );
  return markup`<div id="listing">
    <div id="fortran">${sources}</div>
    <div id="typescript" tabindex="0" role="region" aria-label="TypeScript">${typescript}</div>
  </div>`;
}
