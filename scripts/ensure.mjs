// Installs and builds whatever is missing or stale.
import { execSync } from "node:child_process";
import fs from "node:fs";
import "./install.mjs";

const modified = (file) => fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const sources = ["src", "runtime", "samples", "scripts"].flatMap((folder) =>
  fs.readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name}`),
);

// A fast build leaves the playground as it was.
const built = Math.min(modified("dist/cli.js"), modified("dist/playground/page.js"));
const isStale = [...sources, "grammar.pegjs"].some((file) => modified(file) > built);
if (isStale || !fs.existsSync("dist/runtime/index.d.ts")) execSync("npm run build", { stdio: "inherit" });
