// The package as a user gets it.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { ROOT } from "./command";

/** Packs the package, and unpacks it in `scratch`'s node_modules beside links to its dependencies. Returns the command's path. */
export function installPackage(scratch) {
  const installed = path.join(scratch, "node_modules/hpf2ts");
  fs.mkdirSync(installed, { recursive: true });
  // A copy without scripts is packed, since packing would build again under the other tests.
  const manifest = JSON.parse(fs.readFileSync(path.join(ROOT, "package.json"), "utf8"));
  fs.cpSync(path.join(ROOT, "dist"), path.join(scratch, "copy/dist"), { recursive: true });
  fs.writeFileSync(path.join(scratch, "copy/package.json"), JSON.stringify({ ...manifest, scripts: {} }));
  const tarball = execFileSync("npm", ["pack", "--silent", "./copy"], { cwd: scratch, encoding: "utf8" }).trim();
  execFileSync("tar", ["-xzf", tarball, "--strip-components=1", "-C", installed], { cwd: scratch });
  for (const name of Object.keys(manifest.dependencies)) {
    fs.mkdirSync(path.dirname(path.join(scratch, "node_modules", name)), { recursive: true });
    fs.symlinkSync(path.join(ROOT, "node_modules", name), path.join(scratch, "node_modules", name));
  }
  return path.join(installed, manifest.bin.hpf2ts);
}
