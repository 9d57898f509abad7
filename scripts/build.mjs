// Builds dist/: the parser, the compiler, and the runtime that generated programs carry. `--fast` skips the runtime's types.
import { buildSync } from "esbuild";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import peggy from "peggy";

const parser = peggy.generate(fs.readFileSync("grammar.pegjs", "utf8"), { output: "source", format: "es" });
fs.writeFileSync("src/syntax/parser.generated.js", parser);

const shared = { bundle: true, platform: "node", target: "node20", packages: "external", logLevel: "warning" };
buildSync({ ...shared, entryPoints: ["runtime/index.ts"], outfile: "dist/runtime/index.js", format: "esm" });
if (!process.argv.includes("--fast")) {
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "runtime"], { stdio: "inherit" });
}
fs.writeFileSync("dist/runtime/package.json", '{ "type": "module" }\n');
buildSync({
  ...shared,
  entryPoints: { cli: "src/cli/start.ts", command: "src/cli/main.ts" },
  outdir: "dist",
  supported: { "dynamic-import": false },
});
