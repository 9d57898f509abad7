// Builds and runs mishaps.hpf, on threads or under a launcher.
import { spawn } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { build } from "../support/command";

const SOURCE = fs.readFileSync(path.join(__dirname, "mishaps.hpf"), "utf8").split("\n");

/** The place of the line that ends with this comment. */
export const placeOf = (comment) => `mishaps.hpf:${SOURCE.findIndex((line) => line.endsWith(`! ${comment}`)) + 1}`;

/** Builds once for a file of tests. `start` runs a command, in a new folder, with its standard input left open. */
export function mishaps(...flags) {
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "hpf2ts-test-"));
  const main = path.join(scratch, "out/main.js");
  beforeAll(() => build(["mishaps.hpf", "script.js", ...flags], __dirname, path.dirname(main)));
  afterAll(() => fs.rmSync(scratch, { recursive: true, force: true }));
  const start = ([command, ...args], env = {}) => {
    const cwd = fs.mkdtempSync(path.join(scratch, "run-"));
    const child = spawn(command, args, { cwd, timeout: 60_000, env: { ...process.env, ...env } });
    const text = { stdout: "", stderr: "" };
    for (const name of ["stdout", "stderr"]) child[name].on("data", (data) => (text[name] += data));
    const ended = new Promise((resolve) =>
      child.on("close", (status, signal) => resolve({ ...text, status: status ?? signal })),
    );
    return { child, ended, log: () => fs.readFileSync(path.join(cwd, "log.txt"), "utf8") };
  };
  return { main, scratch, start };
}
