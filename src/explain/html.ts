// The report as one page that needs nothing else.
import { anchorOf, KIND_LABELS, listing, type TypeScriptModule } from "./listing";
import type { MappedArray } from "./mappings";
import { Markup, markup } from "./markup";
import { GENERATOR, type PageAssets } from "./model";
import { arraySection, runSection } from "./panels";
import type { Note, Report } from "./report";

function navigation(report: Report, title: string, hasArrays: boolean): Markup {
  const rows = [...report.files.values()].flatMap(({ notes }) => [...notes.values()]);
  const steppers = (Object.keys(KIND_LABELS) as Note["kind"][]).map((kind) => {
    const count = rows.filter((notes) => notes.some((note) => note.kind === kind)).length;
    return (
      count > 0 &&
      markup`<button class="${kind}" data-kind="${kind}" title="Go to the next such line; with Shift, the one before"><b>${KIND_LABELS[kind]}</b> ${count}</button>`
    );
  });
  const files = [...report.files.keys()].map(
    (file) => markup`<option value="${anchorOf(report, file, 1)}">${file}</option>`,
  );
  return markup`<nav>
    <h1>${title}</h1>
    ${report.run && markup`<a href="#run">Run</a>`}${hasArrays && markup`<a href="#arrays">Arrays</a>`}<a href="#listing">Source</a>
    ${files.length > 1 && markup`<select id="files" aria-label="Go to a file">${files}</select>`}
    <span class="steppers">${steppers}</span>
    <label><input id="beside" type="checkbox" checked> TypeScript</label>
  </nav>`;
}

export function reportPage(
  report: Report,
  title: string,
  arrays: MappedArray[],
  modules: TypeScriptModule[],
  assets: PageAssets,
): string {
  return markup`<!doctype html>
    <html lang="en">
    <meta charset="utf-8">
    ${new Markup(GENERATOR)}
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline' 'wasm-unsafe-eval'">
    <title>${title}: hpf2ts explain</title>
    <style>${new Markup(assets.style)}</style>
    ${navigation(report, title, arrays.length > 0)}
    <main>
    ${report.run && runSection(report, report.run)}
    ${arrays.length > 0 && arraySection(report, arrays)}
    ${listing(report, modules)}
    </main>
    <script>${new Markup(assets.script)}</script>
    </html>
  `.text;
}
