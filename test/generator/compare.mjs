// Builds many cases as one program, runs it in several ways, and finds the cases whose output differs.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { programOf, simplifications } from "./cases.mjs";

const CLI = path.resolve(path.dirname(new URL(import.meta.url).pathname), "../../dist/cli.js");
const SOURCE = "cases.f90";

export const hasGfortran = () => !spawnSync("gfortran", ["--version"]).error;

function execute(cwd, [command, ...args], input = "") {
  const env = { ...process.env, HPF2TS_FORMAT: "off" };
  return spawnSync(command, args, { cwd, input, env, encoding: "latin1", timeout: 300_000, maxBuffer: 2 ** 28 });
}

/** By case: what it printed. After a fault the program is started again at the next case. */
function outputsOf(folder, command, count) {
  const outputs = [];
  while (outputs.length < count) {
    const { stdout, stderr, status } = execute(folder, command, `${outputs.length}\n`);
    const sections = stdout.split(/^case \d+\n/m).slice(1);
    if (status !== 0) sections.splice(-1, 1, `failed: ${stderr.trim() || "no answer in time"}`);
    outputs.push(...sections);
  }
  return outputs;
}

/** The cases that the compiler refuses, with its messages. */
function refusals(source, stderr) {
  const lines = source.split("\n");
  const found = new Map();
  for (const [, line, message] of stderr.matchAll(/^cases\.f90:(\d+)(?::\d+)?: (?:internal )?error: (.*)/gm)) {
    const heading = lines.slice(0, Number(line)).findLast((text) => text.startsWith("module case"));
    if (heading) found.set(Number(heading.slice("module case".length)), `refused: ${message}`);
  }
  return found;
}

/** Without gfortran the first way of running is the reference. */
function expectedOutputs(folder, count, first) {
  if (!hasGfortran()) return outputsOf(folder, first, count);
  const { status, stderr } = execute(folder, [
    "gfortran",
    "-w",
    "-std=legacy",
    "-fcheck=bounds",
    "-o",
    "reference",
    SOURCE,
  ]);
  if (status !== 0) throw new Error(`gfortran refuses a generated program:\n${stderr}`);
  return outputsOf(folder, ["./reference"], count);
}

function differencesIn(folder, cases, ways) {
  const source = programOf(cases);
  fs.writeFileSync(path.join(folder, SOURCE), source);
  const { status, stderr } = execute(folder, [process.execPath, CLI, "build", SOURCE, "-o", "out"]);
  if (status !== 0) {
    const refused = refusals(source, stderr);
    if (cases.length === 1) return [{ case: cases[0], way: ways[0], problem: refused.get(0) ?? stderr }];
    const half = cases.length >> 1;
    const rest =
      refused.size > 0 ? [cases.filter((_, k) => !refused.has(k))] : [cases.slice(0, half), cases.slice(half)];
    return [
      ...[...refused].map(([k, problem]) => ({ case: cases[k], way: ways[0], problem })),
      ...rest.flatMap((some) => differences(some, ways)),
    ];
  }
  const commandFor = (way) => [process.execPath, "out/main.js", ...way];
  const expected = expectedOutputs(folder, cases.length, commandFor(["--np", "1", "--no-wasm"]));
  const found = new Map();
  for (const way of ways) {
    outputsOf(folder, commandFor(way), cases.length).forEach((output, k) => {
      const failure = [expected[k], output].find((text) => text.startsWith("failed"));
      if ((failure || output !== expected[k]) && !found.has(k))
        found.set(k, { case: cases[k], way, problem: failure ?? "the output differs" });
    });
  }
  return [...found.values()];
}

/** `ways` are lists of flags. Each difference is { case, way, problem }. */
export function differences(cases, ways) {
  if (cases.length === 0) return [];
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "hpf2ts-cases-"));
  try {
    return differencesIn(folder, cases, ways);
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

const lengthOf = (difference) => programOf([difference.case]).length;

/** Simplifies the case for as long as it still differs. */
export function shrunk(difference) {
  const candidates = simplifications(difference.case).filter(
    (simpler) => lengthOf({ case: simpler }) < lengthOf(difference),
  );
  const [smallest] = differences(candidates, [difference.way]).sort((a, b) => lengthOf(a) - lengthOf(b));
  return smallest ? shrunk(smallest) : difference;
}
