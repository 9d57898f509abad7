// Runs a built program of many cases, so that one that faults does not hide the others.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

const PATIENCE_MS = 120_000;

/** A case seldom repeats a nest often enough for a replay. So on these counts each is replayed from its first run. */
const REPLAYED_ON = ["2", "3", "5"];

export function execute(cwd, [command, ...args], input = "") {
  const isReplayed = REPLAYED_ON.includes(args[args.indexOf("--np") + 1]);
  const env = { HPF2TS_REPLAY: isReplayed ? "early" : "", ...process.env };
  return spawnSync(command, args, { cwd, env, input, encoding: "latin1", timeout: PATIENCE_MS, maxBuffer: 2 ** 28 });
}

export async function inScratchFolder(work) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "hpf2ts-cases-"));
  try {
    return await work(folder);
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

/** By the number of the case: { output } or { problem }. After a fault the program is started again at the next case. */
export function resultsOf(folder, command, numbers) {
  const results = new Map();
  while (results.size < numbers.length) {
    const rest = numbers.slice(results.size);
    const { stdout, stderr, status } = execute(folder, command, [...rest, -1, ""].join("\n"));
    const sections = stdout.split(/^case +\d+\n/m).slice(1);
    const found = sections.map((output) => ({ output }));
    if (status !== 0 || found.length < rest.length)
      found.splice(-1, 1, { problem: `failed: ${stderr.trim().split("\n", 2).join(" ") || "no answer in time"}` });
    found.forEach((result, k) => results.set(rest[k], result));
  }
  return results;
}
