// Installs and builds whatever is missing or stale.
import { execSync } from "node:child_process";
import fs from "node:fs";
import "./install.mjs";

const modified = (file) => fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const sources = ["src", "runtime", "scripts"].flatMap((folder) =>
  fs.readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name}`),
);

const isStale = [...sources, "grammar.pegjs"].some((file) => modified(file) > modified("dist/cli.js"));
if (isStale || !fs.existsSync("dist/runtime/index.d.ts")) execSync("npm run build", { stdio: "inherit" });
