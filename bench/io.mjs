// Times formatted I/O against gfortran -O2: node bench/io.mjs [RUNS]. Each figure is the least CPU time, start-up included.
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";

const CASES = [
  ["(5es16.8)", 1000000],
  ["(5es16.8)", 5],
  ["(f14.6)", 1],
  ["(es25.16)", 1],
  ["*", 1],
  ["*", 1000000],
];
const runs = Number(process.argv[2] ?? 3);
const here = path.dirname(fileURLToPath(import.meta.url));
const source = path.join(here, "io-reals.f90");
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "hpf2ts-bench-"));

function measure(command) {
  const samples = Array.from({ length: runs }, () => {
    const { status, stdout, stderr } = spawnSync("bash", ["-c", 'TIMEFORMAT="%U %S"; time "$@"', "bash", ...command], {
      encoding: "utf8",
    });
    if (status !== 0) throw new Error(stderr);
    const [user, system] = stderr.trim().split(" ").map(Number);
    return { seconds: user + system, stdout };
  });
  return samples.reduce((best, sample) => (sample.seconds < best.seconds ? sample : best));
}

try {
  const [native, folder] = ["native", "built"].map((name) => path.join(scratch, name));
  execFileSync("gfortran", ["-O2", source, "-o", native]);
  execFileSync(process.execPath, [path.join(here, "../dist/cli.js"), "build", source, "-o", folder]);
  console.log("| Format | Values per statement | gfortran | hpf2ts | Ratio |\n|---|--:|--:|--:|--:|");
  for (const [format, each] of CASES) {
    const theirs = measure([native, format, String(each)]);
    const ours = measure([process.execPath, path.join(folder, "main.js"), format, String(each)]);
    if (ours.stdout !== theirs.stdout) throw new Error(`the results differ under ${format}`);
    const figures = [theirs.seconds, ours.seconds, ours.seconds / theirs.seconds].map((figure) => figure.toFixed(2));
    console.log(`| \`${format}\` | ${each} | ${figures.join(" | ")} |`);
  }
} finally {
  fs.rmSync(scratch, { recursive: true, force: true });
}
