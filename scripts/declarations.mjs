// Writes the type declarations: those of the runtime, which generated programs import, and those of `compile`.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import ts from "typescript";
import { LAUNCHERS } from "./launchers.mjs";

const PUBLIC_MODULES = ["index", "base/api", "base/options", "base/plain-diagnostic"];

for (const name of fs.readdirSync("dist/runtime", { recursive: true }))
  if (name.endsWith(".d.ts")) fs.rmSync(`dist/runtime/${name}`);
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "runtime"], { stdio: "inherit" });
for (const name of LAUNCHERS)
  fs.writeFileSync(`dist/runtime/${name}/index.d.ts`, `export * from "../hosts/${name}/index.js";\n`);
fs.mkdirSync("dist/base", { recursive: true });
for (const name of PUBLIC_MODULES) {
  const { outputText } = ts.transpileDeclaration(fs.readFileSync(`src/${name}.ts`, "utf8"), {});
  fs.writeFileSync(`dist/${name}.d.ts`, outputText);
}
