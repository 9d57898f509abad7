// Builds dist/: the parser, the compiler, and the runtime that generated programs carry. `--fast` skips the type
// declarations, the bytecode, and, without `--playground`, what runs in a browser.
import { build, buildSync } from "esbuild";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { buildForBrowsers } from "./browser.mjs";
import { LAUNCHERS } from "./launchers.mjs";
import { bundleLibraries, licences, useBundles } from "./libraries.mjs";
import { buildParser } from "./parser.mjs";

const shared = { bundle: true, platform: "node", target: "node20", packages: "external", logLevel: "warning" };

/** esbuild writes every top-level declaration as a `var`, but V8 builds only a `const` into optimised code. */
function restoreConstants({ inputs, outputs }) {
  const declared = Object.keys(inputs).flatMap(
    (file) => fs.readFileSync(file, "utf8").match(/^(export )?let .*/gm) ?? [],
  );
  // A name that two modules share gets a number.
  const stem = (name) => name.replace(/\d+$/, "");
  const changing = new Set(declared.map((line) => stem(/let (\w+)/.exec(line)[1])));
  const restored = (head, name) => (changing.has(stem(name)) ? head : `const ${name} = `);
  for (const file of Object.keys(outputs))
    fs.writeFileSync(file, fs.readFileSync(file, "utf8").replace(/^var (\w+) = /gm, restored));
}

const launcherFiles = (file) =>
  LAUNCHERS.map((name) => ({ in: `runtime/hosts/${name}/${file}.ts`, out: `${name}/${file}` }));

/** Each launcher is one small file, which is all that a supervising thread loads. Its processors share the runtime proper. */
function buildRuntime() {
  const modules = { ...shared, packages: "bundle", outdir: "dist/runtime", format: "esm" };
  buildSync({
    ...modules,
    entryPoints: launcherFiles("index"),
    external: ["*/processor.js"],
  });
  const { metafile } = buildSync({
    ...modules,
    entryPoints: [
      ...["index", "core"].map((name) => ({ in: `runtime/${name}.ts`, out: name })),
      ...launcherFiles("processor"),
    ],
    splitting: true,
    chunkNames: "[name]-[hash]",
    metafile: true,
  });
  for (const name of fs.readdirSync("dist/runtime").filter((entry) => entry.endsWith(".js")))
    if (!metafile.outputs[`dist/runtime/${name}`]) fs.rmSync(`dist/runtime/${name}`);
  restoreConstants(metafile);
  fs.writeFileSync("dist/runtime/LICENSES.txt", licences(Object.keys(metafile.inputs)));
  fs.writeFileSync("dist/runtime/package.json", '{ "type": "module" }\n');
}

/** What `explain --html` puts in its page. */
function buildReportPage() {
  const entryPoints = ["src/explain/page/main.ts", "src/explain/page/style.css"];
  buildSync({ entryPoints, outdir: "dist/explain", bundle: true, minify: true, target: "es2022", logLevel: "warning" });
}

async function buildCompiler() {
  const entryPoints = {
    cli: "src/cli/start.ts",
    command: "src/cli/main.ts",
    index: "src/index.ts",
    "helper-thread": "src/platforms/node/helper-thread.ts",
  };
  await build({
    ...shared,
    entryPoints,
    outdir: "dist",
    supported: { "dynamic-import": false },
    plugins: [useBundles],
  });
}

/** Builds a sample with dist/ as the cache, so that a user's first build already finds V8's bytecode. */
function saveBytecode() {
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "hpf2ts-"));
  const env = { ...process.env, HPF2TS_CACHE: "dist", HPF2TS_FORMAT: "on" };
  fs.rmSync("dist/code", { recursive: true, force: true });
  fs.mkdirSync("dist/code");
  spawnSync(process.execPath, ["dist/cli.js", "build", "samples/heat.hpf", "-o", scratch], { env, stdio: "inherit" });
  fs.rmSync(scratch, { recursive: true });
}

buildParser();
buildRuntime();
if (!process.argv.includes("--fast")) await import("./declarations.mjs");
buildReportPage();
await bundleLibraries();
if (!process.argv.includes("--fast") || process.argv.includes("--playground")) await buildForBrowsers();
await buildCompiler();
if (!process.argv.includes("--fast")) saveBytecode();
