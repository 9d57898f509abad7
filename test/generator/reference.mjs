// What the cases should print, according to gfortran. Its answers are kept in the temporary folder, by the program's hash.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { filesOf } from "./program.mjs";
import { execute, inScratchFolder, resultsOf } from "./running.mjs";

const VERSION = spawnSync("gfortran", ["--version"], { encoding: "utf8" }).stdout;
export const hasGfortran = Boolean(VERSION);

const CACHE = path.join(os.tmpdir(), `hpf2ts-reference-${os.userInfo().uid}`);
const FLAGS = ["-O0", "-w", "-std=legacy", "-ffp-contract=off", "-fdiagnostics-plain-output"];
/** These expose a case that is not well defined: it fails, or prints something else than hpf2ts, whose variables start at 0. */
const CHECKS = [
  "-fcheck=all,no-array-temps",
  "-finit-real=snan",
  "-finit-integer=-77777777",
  "-finit-derived",
  "-ftrapv",
];

/** By the number of the case: the first error in it. */
function errorsIn(files, stderr) {
  const owners = [...files].flatMap(([name, text]) => text.match(/\n/g).map(() => /^case(\d+)/.exec(name)?.[1]));
  const errors = [...stderr.matchAll(/^all\.f90:(\d+):\d+: (?:Error|internal compiler error): (.*)/gm)].reverse();
  return new Map(errors.flatMap(([, line, text]) => (owners[line - 1] ? [[Number(owners[line - 1]), text]] : [])));
}

async function resultsIn(folder, cases, flags) {
  const files = filesOf(cases, "plain");
  const source = [...files.values()].join("");
  const hash = createHash("sha256").update([VERSION, flags, source].join()).digest("hex");
  const cached = path.join(CACHE, `${hash}.json`);
  if (fs.existsSync(cached)) return JSON.parse(fs.readFileSync(cached, "utf8"));
  fs.writeFileSync(path.join(folder, "all.f90"), source);
  const { status, stderr } = execute(folder, ["gfortran", ...flags, "-o", "reference", "all.f90"]);
  if (status !== 0) {
    const errors = errorsIn(files, stderr);
    if (errors.size === 0) throw new Error(`gfortran refuses a generated program:\n${stderr}`);
    const others = cases.filter((_, k) => !errors.has(k));
    const rest = await resultsIn(folder, others, flags);
    return cases.map((_, k) => (errors.has(k) ? { problem: `refused: ${errors.get(k)}` } : rest.shift()));
  }
  const results = [...resultsOf(folder, ["./reference"], [...cases.keys()]).values()];
  fs.mkdirSync(CACHE, { recursive: true, mode: 0o700 });
  fs.writeFileSync(`${cached}.${process.pid}`, JSON.stringify(results));
  fs.renameSync(`${cached}.${process.pid}`, cached);
  return results;
}

/** For each case { output }, or { problem } if gfortran finds fault with it. */
export const referenceResults = (cases, isChecked) =>
  inScratchFolder((folder) => resultsIn(folder, cases, isChecked ? [...FLAGS, ...CHECKS] : FLAGS));
