// Runs the built command and the programs that it makes.
import { spawn } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

export const ROOT = path.resolve(__dirname, "../..");

export function node(args, cwd, input = "", executable = process.execPath) {
  return new Promise((resolve, reject) => {
    const child = spawn(executable, args, { cwd, timeout: 100_000 });
    const result = { stdout: "", stderr: "" };
    for (const name of ["stdout", "stderr"])
      child[name].on("data", (data) => (result[name] += data.toString("latin1")));
    child.stdin.on("error", () => {}).end(input, "latin1");
    child.on("error", reject).on("close", (status) => resolve({ ...result, status }));
  });
}

export const hpf2ts = (args, cwd = ROOT) => node([path.join(ROOT, "dist/cli.js"), ...args], cwd);

export async function inScratch(action) {
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "hpf2ts-test-"));
  try {
    return await action(scratch);
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true });
  }
}

export function writeFiles(folder, files) {
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), text);
  }
}

/** Returns the path of the built main.js. */
export async function build(args, cwd, folder, command = hpf2ts) {
  const { status, stderr } = await command(["build", ...args, "-o", folder], cwd);
  if (status !== 0) throw new Error(`the build failed:\n${stderr}`);
  return path.join(folder, "main.js");
}
