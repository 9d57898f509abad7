// Whatever the manual points to exists, and its tables list what the project has.
import fs from "node:fs";
import path from "node:path";
import * as flags from "../../src/cli/flags";
import { hpf2ts, ROOT } from "../support/command";
import { PAGES, textOf } from "./pages";

const exists = (file) => fs.existsSync(path.join(ROOT, file));
const proseOf = (page) => textOf(page).replace(/^```[^]*?^```$/gm, "");
const matchesIn = (text, pattern) => [...text.matchAll(pattern)].map(([, match]) => match);
const quotedIn = (text) => matchesIn(text, /`([^`\n]+)`/g);

const entriesOf = (folder) => fs.readdirSync(path.join(ROOT, folder), { withFileTypes: true });
const foldersOf = (folder) => entriesOf(folder).flatMap((entry) => (entry.isDirectory() ? [entry.name] : []));

/** As GitHub makes them of the headings. */
const anchorsOf = (page) =>
  matchesIn(proseOf(page), /^#+ (.*)/gm).map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

const linksOf = (page) =>
  matchesIn(proseOf(page).replace(/`[^`\n]*`/g, ""), /\]\((?!https?:)([^)]*)\)/g).map((link) => {
    const [name, anchor] = link.split("#");
    return { page, file: name ? path.join(path.dirname(page), name) : page, anchor };
  });

/** The rows of the table whose first column has this heading, each as a list of cells. */
function tableOf(page, heading) {
  const tables = proseOf(page).match(/(^\|.*\n)+/gm);
  const cellsOf = (row) =>
    row
      .split("|")
      .slice(1, -1)
      .map((cell) => cell.trim());
  const rows = tables.map((table) => table.trim().split("\n").map(cellsOf)).find(([[first]]) => first === heading);
  return rows.slice(2);
}

const namesIn = (rows) => rows.flatMap(([first]) => quotedIn(first));

test("every link leads to a file, and to a heading of it", () => {
  const links = PAGES.flatMap(linksOf);
  expect(links.filter(({ file, anchor }) => !exists(file) || (anchor && !anchorsOf(file).includes(anchor)))).toEqual(
    [],
  );
});

test("the README links to every page", () => {
  const linked = linksOf("README.md").map(({ file }) => file);
  expect(PAGES.filter((page) => !linked.includes(page))).toEqual(["README.md"]);
});

test("every path that a page names exists", () => {
  const named = /(?<![\w./-])((?:src|runtime|test|samples|bench|scripts)\/[\w./-]*\w)/g;
  // The generated code of the examples imports from a `./runtime` of its own, which the pattern passes over.
  expect(PAGES.flatMap((page) => matchesIn(textOf(page), named)).filter((file) => !exists(file))).toEqual([]);
});

test("every page that the code names exists", () => {
  const filesOf = (folder) =>
    entriesOf(folder).flatMap((entry) =>
      entry.isDirectory() ? filesOf(`${folder}/${entry.name}`) : [`${folder}/${entry.name}`],
    );
  const files = [".dependency-cruiser.cjs", ...["src", "runtime", "test", "bench", "scripts"].flatMap(filesOf)];
  const named = files.flatMap((file) => matchesIn(textOf(file), /\b(docs\/[\w/-]+\.md)/g));
  expect(named.filter((page) => !exists(page))).toEqual([]);
});

test("the table of flags has every flag", () => {
  const groups = Object.entries(flags).flatMap(([name, group]) => (name.endsWith("_FLAGS") ? [group] : []));
  const listed = namesIn(tableOf("docs/commands.md", "Flag")).map((flag) => flag.match(/^--?(?:no-)?([DO]|[\w-]+)/)[1]);
  expect(new Set(listed)).toEqual(new Set(groups.flatMap(Object.keys)));
});

test("the table of passes has the compiler's passes and switches, in order", async () => {
  const takenBy = async (flag) =>
    (await hpf2ts(["check", "samples/heat.hpf", flag, "nothing"])).stderr.match(/ takes (.*)/)[1].split(", ");
  const rows = tableOf("docs/internals/architecture.md", "Pass");
  const skippable = rows.flatMap(([name, optional, , switches]) => quotedIn(optional ? name + switches : switches));
  expect(namesIn(rows)).toEqual(await takenBy("--dump-after"));
  expect(skippable).toEqual(await takenBy("--skip-pass"));
});

test.each([
  ["src", "docs/internals/architecture.md", "Folder"],
  ["runtime", "docs/internals/runtime.md", "Folder of `runtime`"],
  ["test", "docs/internals/testing.md", "Folder of `test`"],
])("the folders of %s are those that %s lists", (folder, page, heading) => {
  expect(namesIn(tableOf(page, heading)).sort()).toEqual(foldersOf(folder).sort());
});
