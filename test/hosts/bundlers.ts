// Bundles an application as a user would: with no settings but the platform. Each gives what the bundler warned of.
import { build } from "esbuild";
import path from "node:path";
import { node, ROOT } from "../support/command";

export async function esbuild(folder, entry, options) {
  const { warnings } = await build({ absWorkingDir: folder, entryPoints: [entry], bundle: true, ...options });
  return warnings.map(({ text }) => text).join("\n");
}

export async function vite(folder, ...flags) {
  const { status, stderr } = await node([path.join(ROOT, "node_modules/vite/bin/vite.js"), "build", ...flags], folder);
  if (status !== 0) throw new Error(stderr);
  return stderr;
}
