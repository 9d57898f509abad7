// Compares generated programs across processor counts, back ends, -O0 and gfortran. docs/internals/generator.md has the flags.
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { FAMILIES, generateCase, makersOf } from "./cases.mjs";
import { differences, nameOf } from "./compare.mjs";
import { Compiler } from "./compiler.mjs";
import { programOf } from "./program.mjs";
import { hasGfortran } from "./reference.mjs";
import { findCures, shrunk } from "./shrink.mjs";

const { values: flags } = parseArgs({
  options: {
    seeds: { type: "string", default: "1-50" },
    family: { type: "string", default: [...FAMILIES.keys()].join() },
    np: { type: "string", default: "1,2,3,4,5" },
    alternate: { type: "boolean" },
    rotate: { type: "boolean" },
    // Starting a program costs far more than running a case.
    batch: { type: "string", default: "400" },
    check: { type: "boolean" },
    shrink: { type: "boolean" },
    keep: { type: "string" },
    project: { type: "string", default: fileURLToPath(new URL("../..", import.meta.url)) },
  },
});

const families = flags.family.split(",");
const unknown = families.find((family) => !FAMILIES.has(family));
if (unknown !== undefined) {
  console.error(`there is no family '${unknown}'; there are ${[...FAMILIES.keys()].join(", ")}`);
  process.exit(2);
}
const seeds = flags.seeds.split(",").flatMap((range) => {
  const [first, last = first] = range.split("-").map(Number);
  return Array.from({ length: last - first + 1 }, (_, k) => first + k);
});
const batch = Number(flags.batch);
const counts = flags.np.split(",");
if (seeds.length === 0 || ![batch, ...counts].every((number) => number >= 1)) {
  console.error("--seeds needs ranges such as 1-50,70, and --batch and --np need positive numbers");
  process.exit(2);
}
const compiler = new Compiler(flags.project);
const passes = compiler.optionalPasses();
const BACK_ENDS = [[], ["--no-wasm"]];

function waysFor(program) {
  const count = (k) => counts[(program + k) % counts.length];
  const chosen = flags.rotate ? [count(0), count(2)] : counts;
  const backEnds = (k) => (flags.alternate || flags.rotate ? [BACK_ENDS[(program + k) % 2]] : BACK_ENDS);
  return [
    ...chosen.flatMap((np, k) => backEnds(k).map((backEnd) => ({ build: [], run: ["--np", np, ...backEnd] }))),
    ...(passes.length > 0 ? [{ build: ["-O0"], run: ["--np", count(1)] }] : []),
  ];
}

function report({ case: shown, way, problem, expected, cures }) {
  const makers = makersOf(shown);
  const cure = cures ? `; cured by ${cures.join(", or by ") || "none of the switches"}` : "";
  console.log(`seed ${shown.seed} (${makers.join(", ")}), ${way ? nameOf(way) : "gfortran"}: ${problem}${cure}`);
  if (!flags.keep) return void (flags.shrink && console.log(programOf(shown)));
  const stem = path.join(flags.keep, `${makers[0]}-${shown.seed}`);
  fs.mkdirSync(flags.keep, { recursive: true });
  fs.writeFileSync(`${stem}.hpf`, programOf(shown));
  if (expected !== undefined) fs.writeFileSync(`${stem}.out`, expected);
}

if (!hasGfortran) console.error("skipped: the comparison with gfortran, which is not installed");
if (passes.length === 0) console.error("skipped: -O0, which this version of the compiler lacks");
let total = 0;
for (let start = 0; start < seeds.length; start += batch) {
  const cases = seeds.slice(start, start + batch).map((seed) => generateCase(seed, families));
  const found = await differences(compiler, cases, waysFor(Math.floor(cases[0].seed / batch)), flags.check);
  const isShrunk = ({ way }) => flags.shrink && way;
  const small = await shrunk(compiler, found.filter(isShrunk));
  await findCures(compiler, small, passes);
  [...found.filter((each) => !isShrunk(each)), ...small].forEach(report);
  total += found.length;
  if (seeds.length > batch) console.error(`${start + cases.length} of ${seeds.length} done`);
}
console.log(`${seeds.length} cases, ${total} with a difference`);
process.exitCode = total > 0 ? 1 : 0;
