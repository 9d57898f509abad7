// Builds dist/: the parser, the compiler, and the runtime that generated programs carry. `--fast` skips the type declarations.
import { buildSync } from "esbuild";

import fs from "node:fs";
import peggy from "peggy";

const parser = peggy.generate(fs.readFileSync("grammar.pegjs", "utf8"), { output: "source", format: "es" });
fs.writeFileSync("src/syntax/parser.generated.js", parser);

const shared = { bundle: true, platform: "node", target: "node20", packages: "external", logLevel: "warning" };
// The runtime is split, so that the supervising thread loads only the launcher, and a browser nothing of Node's.
const runtime = buildSync({
  ...shared,
  entryPoints: ["", "node/", "browser/", "embedding/"].map((part) => `runtime/${part}index.ts`).filter(fs.existsSync),
  outbase: "runtime",
  outdir: "dist/runtime",
  format: "esm",
  splitting: true,
  chunkNames: "[name]-[hash]",
  metafile: true,
});
for (const name of fs.readdirSync("dist/runtime").filter((entry) => entry.endsWith(".js")))
  if (!runtime.metafile.outputs[`dist/runtime/${name}`]) fs.rmSync(`dist/runtime/${name}`);
if (!process.argv.includes("--fast")) await import("./declarations.mjs");
fs.writeFileSync("dist/runtime/package.json", '{ "type": "module" }\n');
buildSync({
  ...shared,
  entryPoints: {
    cli: "src/cli/start.ts",
    command: "src/cli/main.ts",
    index: "src/index.ts",
    "format-thread": "src/emit/format-thread.ts",
  },
  outdir: "dist",
  supported: { "dynamic-import": false },
});
