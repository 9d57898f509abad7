// Times the programs beside gfortran's builds of the same source, as whole processes, and prints a table in Markdown.
//   npm run bench -- [--runs 3] [NAME | FILE.hpf]...
// It exits with 1 if a program fails or prints a wrong result.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";

const HERE = path.dirname(fileURLToPath(import.meta.url));
const PROGRAMS = path.join(HERE, "programs");
const CLI = path.join(HERE, "../dist/cli.js");

const GFORTRAN = { O2: ["-O2"], native: ["-O3", "-march=native"] };
const OURS = { np1: ["--np", "1"], np2: ["--np", "2"], ts: ["--np", "1", "--no-wasm"] };

function timed(command, args, cwd) {
  const start = performance.now();
  const { status, error, stdout, stderr } = spawnSync(command, args, { cwd, encoding: "utf8" });
  if (status !== 0) throw new Error(`${path.basename(command)}: ${error?.message ?? stderr.trim().split("\n")[0]}`);
  return { seconds: (performance.now() - start) / 1000, stdout };
}

/** A real may be one unit out in its last printed digit, since sums are rounded in another order. */
function sameResults(expected, actual) {
  const [wanted, got] = [expected, actual].map((text) => text.trim().split(/\s+/));
  const isClose = (a, b) => {
    const parts = /\.(\d*)(?:E([-+]\d+))?$/.exec(a);
    return parts !== null && Math.abs(a - b) < 1.5 * 10 ** (Number(parts[2] ?? 0) - parts[1].length);
  };
  return wanted.length === got.length && wanted.every((word, k) => word === got[k] || isClose(word, got[k]));
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const geometricMean = (values) => Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

/** The builds take turns, so that a slow spell of the machine falls on all of them. */
function secondsOf(file, runs, folder) {
  const commands = {};
  for (const [name, flags] of Object.entries(GFORTRAN)) {
    timed("gfortran", [...flags, "-w", "-std=legacy", "-ffree-form", "-x", "f95", file, "-o", name], folder);
    commands[name] = [path.join(folder, name), []];
  }
  timed(process.execPath, [CLI, "build", file, "-o", "out"], folder);
  for (const [name, flags] of Object.entries(OURS)) commands[name] = [process.execPath, ["out/main.js", ...flags]];
  const samples = Object.fromEntries(Object.keys(commands).map((name) => [name, []]));
  for (let run = 0; run < runs; run++)
    for (const [name, [command, args]] of Object.entries(commands)) {
      // TypeScript alone takes longer than all the others together.
      if (name === "ts" && run > 0) continue;
      const sample = timed(command, args, folder);
      samples[name].push(sample);
      if (name in OURS && !sameResults(samples.O2[0].stdout, sample.stdout))
        throw new Error(`${name} printed a wrong result`);
    }
  return Object.fromEntries(
    Object.entries(samples).map(([name, list]) => [name, median(list.map(({ seconds }) => seconds))]),
  );
}

const TIMES = [...Object.keys(GFORTRAN), ...Object.keys(OURS)];
const RATIOS = ["np1/O2", "np2/native", "np2/np1", "ts/O2"];

function printRow(label, cells) {
  const texts = cells.map((cell) => (typeof cell === "number" ? cell.toFixed(2) : cell).padStart(10));
  console.log(`| ${[label.padEnd(14), ...texts].join(" | ")} |`);
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { runs: { type: "string", default: "3" } },
});
const runs = Number(values.runs);
if (!Number.isInteger(runs) || runs < 1) throw new Error(`--runs needs a positive count, not '${values.runs}'`);
const names = positionals.length > 0 ? positionals : fs.readdirSync(PROGRAMS).map((name) => path.parse(name).name);
const files = names.map((name) => (path.extname(name) ? path.resolve(name) : path.join(PROGRAMS, `${name}.hpf`)));

console.log(
  `${os.cpus()[0].model}, ${os.availableParallelism()} cores, Node ${process.version}; seconds, median of ${runs}, ts once\n`,
);
printRow("Program", [...TIMES, ...RATIOS]);
printRow(
  "---",
  [...TIMES, ...RATIOS].map(() => "--:"),
);
const rows = [];
for (const file of files) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "hpf2ts-bench-"));
  try {
    const seconds = secondsOf(file, runs, folder);
    rows.push(RATIOS.map((ratio) => ratio.split("/")).map(([a, b]) => seconds[a] / seconds[b]));
    printRow(path.parse(file).name, [...TIMES.map((name) => seconds[name]), ...rows.at(-1)]);
  } catch (error) {
    printRow(path.parse(file).name, [`failed: ${error.message}`]);
    process.exitCode = 1;
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}
if (rows.length > 0) {
  const summary = (label, of) =>
    printRow(label, [...TIMES.map(() => ""), ...RATIOS.map((_, k) => of(rows.map((row) => row[k])))]);
  summary("Geometric mean", geometricMean);
  summary("Worst", (column) => Math.max(...column));
}
