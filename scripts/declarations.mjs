// Writes the type declarations: those of the runtime, which generated programs import, and those of `compile`.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import ts from "typescript";

const PUBLIC_MODULES = ["index", "options", "diagnostics"];

for (const name of fs.readdirSync("dist/runtime", { recursive: true }))
  if (name.endsWith(".d.ts")) fs.rmSync(`dist/runtime/${name}`);
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "runtime"], { stdio: "inherit" });
for (const name of PUBLIC_MODULES) {
  const { outputText } = ts.transpileDeclaration(fs.readFileSync(`src/${name}.ts`, "utf8"), {});
  fs.writeFileSync(`dist/${name}.d.ts`, outputText);
}
