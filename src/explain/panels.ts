// The figures of a run and the owners of the arrays, as the report and the playground show them.
import * as path from "pathe";
import type { Location } from "../base/diagnostics";
import { balanceOf, busySeconds, duration, percentage, type Run, volume } from "./figures";
import { anchorOf } from "./listing";
import type { MappedArray } from "./mappings";
import { embeddedJson, type Markup, markup } from "./markup";
import type { Picture } from "./model";
import type { Report } from "./report";

const COSTLIEST_LINES = 8;
const DEFAULT_PROCESSORS = 4;
const [MOST_ON_SLIDER, MOST_PROCESSORS] = [32, 256];

export function link(report: Report, { file, line }: Pick<Location, "file" | "line">): Markup {
  return markup`<a href="#${anchorOf(report, file.path, line)}">${path.basename(file.path)}:${line}</a>`;
}

export function runSection(report: Report, run: Run, mostLines = COSTLIEST_LINES): Markup {
  const balance = run.processors.map((figures, rank) => {
    const [busy, waiting] = [busySeconds(figures), figures.waitSeconds];
    const bar = markup`<i class="busy" style="width:${percentage(busy, run.seconds)}%"></i><i class="waiting" style="width:${percentage(waiting, run.seconds)}%"></i>`;
    return markup`<tr><td>${rank}<td class="bar"><span>${bar}</span><td>${duration(busy)}<td>${duration(waiting)}<td>${figures.messages.toLocaleString("en")}<td>${volume(figures.bytesSent)}<td>${volume(figures.peakArrayBytes)}`;
  });
  const costliest = [...report.files.values()]
    .flatMap(({ source, figures }) => [...figures.values()].map((cost) => ({ source, cost })))
    .sort((a, b) => b.cost.seconds - a.cost.seconds)
    .slice(0, mostLines)
    .map(
      ({ source, cost: { line, seconds, messages, bytesSent } }) =>
        markup`<tr><td class="text">${link(report, { file: source, line })}<td class="text quote"><code>${source.lines[line - 1]?.trim()}</code><td>${duration(seconds)}<td>${percentage(seconds, run.seconds)}%<td>${messages.toLocaleString("en")}<td>${volume(bytesSent)}`,
    );
  return markup`<section id="run" class="panel">
    <h2>The run</h2>
    <p>${balanceOf(run)}.</p>
    <div class="tables">
      <div><table><tr><th class="text" colspan="2">Costliest lines<th title="On the line's slowest processor, waiting included">Time<th>Share<th>Messages<th>Sent${costliest}</table></div>
      <div><table><tr><th class="text" colspan="2">Processor<th><i class="key busy"></i>Busy<th><i class="key waiting"></i>Waiting<th>Messages<th>Sent<th>Arrays${balance}</table></div>
    </div>
  </section>`;
}

/** The page's script draws them. */
export function arrayFigures(report: Report, arrays: MappedArray[]): Markup[] {
  return arrays.map(({ name, context, location, object, caveats }) => {
    const picture: Picture | undefined = object && { name, ...object };
    return markup`<figure>
      <figcaption><b>${name}</b> <span>${context}</span></figcaption>
      ${picture && markup`<canvas role="img" aria-label="The owners of ${name}"></canvas><output></output><script type="application/json">${embeddedJson(picture)}</script>`}
      ${caveats.map((caveat) => markup`<p>${caveat}</p>`)}
      <p>${link(report, location)}</p>
    </figure>`;
  });
}

export function arraySection(report: Report, arrays: MappedArray[]): Markup {
  const count = Math.min(MOST_PROCESSORS, report.run?.processors.length ?? DEFAULT_PROCESSORS);
  return markup`<section id="arrays" class="panel">
    <h2>Who owns each element</h2>
    <p class="controls"><label>Processors <input id="count" type="number" min="1" max="${MOST_PROCESSORS}" value="${count}"></label>
    <input id="slider" type="range" min="1" max="${MOST_ON_SLIDER}" value="${count}" aria-label="Processors"><span id="legend"></span></p>
    <div class="gallery" tabindex="0">${arrayFigures(report, arrays)}</div>
  </section>`;
}
