// Builds dist/: the parser, the compiler and the runtime that generated programs carry.
import { buildSync } from "esbuild";
import fs from "node:fs";
import peggy from "peggy";

if (fs.existsSync("grammar.pegjs")) {
  const parser = peggy.generate(fs.readFileSync("grammar.pegjs", "utf8"), { output: "source", format: "es" });
  fs.writeFileSync("src/syntax/parser.generated.js", parser);
}

const shared = { bundle: true, platform: "node", target: "node20", packages: "external", logLevel: "warning" };
const existing = (entries) => Object.fromEntries(Object.entries(entries).filter(([, file]) => fs.existsSync(file)));
buildSync({ ...shared, entryPoints: existing({ cli: "src/cli/main.ts", index: "src/index.ts" }), outdir: "dist" });
buildSync({ ...shared, entryPoints: existing({ index: "runtime/index.ts" }), outdir: "dist/runtime", format: "esm" });
