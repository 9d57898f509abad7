// Installs the Node versions that test/hosts/versions.test.ts runs programs on, from the npm package `node`.
import { execSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

const VERSIONS = [20, 22, 24, 26];
const running = parseInt(process.versions.node);

for (const version of VERSIONS.filter((other) => other !== running)) {
  const folder = path.resolve(".nodes", String(version));
  const binary = path.join(folder, "node_modules/node/bin/node");
  if (fs.existsSync(binary)) continue;
  fs.mkdirSync(folder, { recursive: true });
  // The package's install script fetches the binary for this machine.
  const manifest = { private: true, dependencies: { node: String(version) }, allowScripts: { node: true } };
  fs.writeFileSync(path.join(folder, "package.json"), JSON.stringify(manifest));
  execSync("npm install --no-audit --no-fund", { cwd: folder, stdio: "inherit" });
  if (!fs.existsSync(binary))
    throw new Error(`Node ${version} was not installed; npm may be set to run no install scripts`);
}
