// People keep the TypeScript that a release wrote, so it must go on working with today's runtime. Each `.txt` in
// `released` holds the files that release 0.1.0 built from the source beside it; `exports.json` lists what its runtime exported.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { toJavaScript } from "../../src/backends/typescript/javascript";
import { node, ROOT, writeFiles } from "../support/command";

const FOLDER = path.join(__dirname, "released");
const NAMES = ["nests", "kernels", "extrinsics"];
const read = (name) => fs.readFileSync(path.join(FOLDER, name), "utf8");
const EXPORTS = Object.entries(JSON.parse(read("exports.json")));

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "hpf2ts-test-"));
afterAll(() => fs.rmSync(scratch, { recursive: true, force: true }));

function restore(name, files) {
  const folder = path.join(scratch, name);
  const scripts = Object.entries(files)
    .filter(([file]) => file.endsWith(".ts"))
    .map(([file, text]) => [file.replace(/ts$/, "js"), toJavaScript(text)]);
  writeFiles(folder, { ...files, ...Object.fromEntries(scripts), "package.json": '{ "type": "module" }' });
  fs.symlinkSync(path.join(ROOT, "dist/runtime"), path.join(folder, "runtime"), "junction");
  return folder;
}

function filesOf(name) {
  const sections = read(`${name}.txt`).matchAll(/^\/\/ ---- (.+) ----\n([^]*?)(?=^\/\/ ---- |(?![^]))/gm);
  return Object.fromEntries([...sections].map(([, file, text]) => [file, text]));
}

const folders = new Map(NAMES.map((name) => [name, restore(name, filesOf(name))]));

test.each(NAMES)("%s runs without WebAssembly", async (name) => {
  const result = await node(["main.js", "--np", "3", "--no-wasm"], folders.get(name));
  expect(result).toEqual({ status: 0, stdout: read(`${name}.out`), stderr: "" });
});

test("they pass tsc, and the runtime has every value and type that it had", async () => {
  const modules = EXPORTS.map(([entry, { values, types }], k) => {
    const reexport = (keyword, names) => `${keyword} { ${names.replaceAll(" ", ", ")} } from "./runtime/${entry}";\n`;
    return [`entry${k}.ts`, reexport("export", values) + reexport("export type", types)];
  });
  const exporter = restore("exports", {
    ...Object.fromEntries(modules),
    "tsconfig.json": filesOf("nests")["tsconfig.json"],
  });
  const checked = await node([path.join(ROOT, "test/support/type-check.cjs"), ...folders.values(), exporter], scratch);
  expect(checked.stdout).toBe(`${NAMES.length + 1} folders, 0 errors\n`);
  // A module that names a missing export does not load.
  for (const [file] of modules)
    expect(await node([file.replace(/ts$/, "js")], exporter)).toEqual({ status: 0, stdout: "", stderr: "" });
}, 100_000);
