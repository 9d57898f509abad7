// Times the programs beside gfortran's builds of the same source, as whole processes, and prints tables in Markdown.
//   npm run bench -- [--runs 3] [--ts] [SET | NAME | FILE]...
// It exits with 1 if a program fails or prints a wrong result.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";

const CLI = path.join(import.meta.dirname, "../dist/cli.js");
/** The folders beside this file. Each idiom is a single weak spot, so those are timed only when asked for. */
const SETS = ["programs", "applications", "idioms"];
const USUAL_SETS = ["programs", "applications"];

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { runs: { type: "string", default: "3" }, ts: { type: "boolean" } },
});
const runs = Number(values.runs);
if (!Number.isInteger(runs) || runs < 1) throw new Error(`--runs needs a positive count, not '${values.runs}'`);

const GFORTRAN = { O2: ["-O2"], native: ["-O3", "-march=native"] };
const OURS = { np1: ["--np", "1"], np2: ["--np", "2"], ...(values.ts && { ts: ["--np", "1", "--no-wasm"] }) };
const TIMES = [...Object.keys(GFORTRAN), ...Object.keys(OURS)];
const RATIOS = ["np1/O2", "np2/best", "np2/np1", ...(values.ts ? ["ts/O2"] : [])];

// Node would read these certificates at each start, and no program here uses a network.
delete process.env.NODE_EXTRA_CA_CERTS;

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

/** A program that gfortran cannot build, for its HPF_LIBRARY or its extrinsic procedures, has a serial version beside it. */
function forGfortran(file) {
  const serial = file.replace(/\.hpf$/, ".serial.f90");
  if (!file.endsWith(".hpf")) return [file];
  return fs.existsSync(serial) ? [serial] : ["-ffree-form", "-x", "f95", file];
}

/** The least of each. The builds take turns, so that a slow spell of the machine falls on all of them. */
function secondsOf(file, folder) {
  const commands = {};
  for (const [name, flags] of Object.entries(GFORTRAN)) {
    timed("gfortran", [...flags, "-w", "-std=legacy", ...forGfortran(file), "-o", name], folder);
    commands[name] = [path.join(folder, name), []];
  }
  timed(process.execPath, [CLI, "build", file, "-o", "out"], folder);
  for (const [name, flags] of Object.entries(OURS)) commands[name] = [process.execPath, ["out/main.js", ...flags]];
  const least = {};
  let expected;
  for (let run = 0; run < runs; run++)
    for (const [name, [command, args]] of Object.entries(commands)) {
      // TypeScript alone takes longer than all the others together.
      if (name === "ts" && run > 0) continue;
      const { seconds, stdout } = timed(command, args, folder);
      expected ??= stdout;
      if (name in OURS && !sameResults(expected, stdout)) throw new Error(`${name} printed a wrong result`);
      least[name] = Math.min(least[name] ?? Infinity, seconds);
    }
  return { ...least, best: Math.min(least.O2, least.native) };
}

function filesOf(set) {
  const folder = path.join(import.meta.dirname, set);
  const names = fs.readdirSync(folder).filter((name) => /\.(hpf|f)$/.test(name));
  return names.map((name) => path.join(folder, name));
}

function fileFor(name) {
  const file = path.extname(name) ? name : SETS.flatMap(filesOf).find((known) => path.parse(known).name === name);
  if (!file) throw new Error(`there is no benchmark '${name}'`);
  return path.resolve(file);
}

function printRow(label, cells) {
  const texts = cells.map((cell) => (typeof cell === "number" ? cell.toFixed(2) : cell).padStart(8));
  console.log(`| ${[label.padEnd(20), ...texts].join(" | ")} |`);
}

function printHead(title) {
  const columns = [...TIMES, ...RATIOS];
  console.log();
  printRow(title, columns);
  printRow("---", Array(columns.length).fill("--:"));
}

function printSummary(rows) {
  const geometricMean = (column) => Math.exp(column.reduce((sum, ratio) => sum + Math.log(ratio), 0) / column.length);
  const summary = (label, of) =>
    printRow(label, [...TIMES.map(() => ""), ...RATIOS.map((_, k) => of(rows.map((row) => row[k])))]);
  if (rows.length === 0) return;
  summary("Geometric mean", geometricMean);
  summary("Worst", (column) => Math.max(...column));
}

/** Returns the ratios of the programs that ran. */
function printTable(title, files) {
  printHead(title);
  const rows = [];
  for (const file of files) {
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), "hpf2ts-bench-"));
    try {
      const seconds = secondsOf(file, folder);
      rows.push(RATIOS.map((ratio) => ratio.split("/")).map(([a, b]) => seconds[a] / seconds[b]));
      printRow(path.parse(file).name, [...TIMES.map((name) => seconds[name]), ...rows.at(-1)]);
    } catch (error) {
      printRow(path.parse(file).name, [`failed: ${error.message}`]);
      process.exitCode = 1;
    } finally {
      fs.rmSync(folder, { recursive: true, force: true });
    }
  }
  printSummary(rows);
  return rows;
}

const wanted = positionals.length > 0 ? positionals : USUAL_SETS;
const tables = wanted.filter((name) => SETS.includes(name)).map((set) => [set, filesOf(set)]);
const singles = wanted.filter((name) => !SETS.includes(name)).map(fileFor);
if (singles.length > 0) tables.push(["", singles]);

console.log(
  `${os.cpus()[0].model}, ${os.availableParallelism()} cores, Node ${process.version}; least of ${runs} runs`,
);
const rows = tables.flatMap(([title, files]) => printTable(title, files));
if (tables.length > 1) {
  printHead(`All ${rows.length}`);
  printSummary(rows);
}
