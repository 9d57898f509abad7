// What the manual shows is what its commands print. docs/internals/testing.md says how to mark a block, and how to refresh them all.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { inScratch, ROOT, writeFiles } from "../support/command";
import { PAGES, textOf } from "./pages";

const BLOCK = /^(?:<!-- (shows|saved as): (.*) -->\n\n)?```(\w*)\n([^]*?)^```$/gm;
const HAS_EXAMPLES = /^(<!-- shows: |```console$)/m;

// `npx` runs the project's own tools, and so never fetches one.
const COMMANDS = `
hpf2ts() { node "$ROOT/dist/cli.js" "$@"; }
npx() { "$ROOT/node_modules/.bin/$@"; }
exec 2>&1
`;

/** Makes `folder` like that of a reader who has the samples, and has installed the package. */
function furnish(folder) {
  // The package is a link, which jest would take for the reader's own code and transform.
  writeFiles(folder, { "package.json": JSON.stringify({ jest: { transform: {} } }) });
  fs.mkdirSync(path.join(folder, "node_modules"));
  fs.symlinkSync(ROOT, path.join(folder, "node_modules/hpf2ts"));
  fs.symlinkSync(path.join(ROOT, "samples"), path.join(folder, "samples"));
}

function outputOf(command, cwd) {
  // The rest of the environment could colour the output, or keep jest from writing a snapshot.
  const { PATH, HOME, HPF2TS_CACHE, HPF2TS_VERIFY } = process.env;
  const env = { PATH, HOME, HPF2TS_CACHE, HPF2TS_VERIFY, ROOT, PROGRAMS: __dirname };
  const { status, stdout } = spawnSync("sh", ["-c", COMMANDS + command], {
    cwd,
    env,
    encoding: "utf8",
    timeout: 100_000,
  });
  if (status !== 0) throw new Error(`'${command}' ended with ${status}:\n${stdout}`);
  return stdout.replace(/cost: [\d.]+ m?s \(\d+% of the run\)/g, "cost: … ms (…% of the run)");
}

function excerptOf(command, cwd) {
  const output = outputOf(command, cwd).trimEnd();
  if (!output) throw new Error(`'${command}' printed nothing`);
  return `${output.replace(new RegExp(`^${output.match(/^ */)[0]}`, "gm"), "")}\n`;
}

/** The page, with each example as it comes out now. */
function refreshed(text, folder) {
  return text.replace(BLOCK, (block, mark, argument, language, body) => {
    const holding = (contents) => `${block.slice(0, -`${body}\`\`\``.length)}${contents}\`\`\``;
    if (mark === "saved as") writeFiles(folder, { [argument]: body });
    if (mark === "shows") return holding(excerptOf(argument, folder));
    if (language !== "console") return block;
    const commands = body.match(/(?<=^\$ ).*/gm);
    return holding(commands.map((command) => `$ ${command}\n${outputOf(command, folder)}`).join(""));
  });
}

test.each(PAGES.filter((page) => HAS_EXAMPLES.test(textOf(page))))("%s shows what its commands print", (page) =>
  inScratch((folder) => {
    furnish(folder);
    const text = refreshed(textOf(page), folder);
    if (process.env.HPF2TS_UPDATE_DOCS) fs.writeFileSync(path.join(ROOT, page), text);
    expect(textOf(page)).toBe(text);
  }),
);

test("every mark stands before a block", () => {
  expect(PAGES.filter((page) => /^<!--/m.test(textOf(page).replace(BLOCK, "")))).toEqual([]);
});
