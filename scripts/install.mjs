// Installs the dependencies of a fresh clone. It may run inside another npm command, whose settings and output are its own.
import { execSync } from "node:child_process";
import fs from "node:fs";

if (!fs.existsSync("node_modules/peggy"))
  execSync("npm ci --include=dev --ignore-scripts --no-dry-run --no-global", { stdio: ["ignore", 2, 2] });
