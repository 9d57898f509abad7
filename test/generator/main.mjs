// Compares generated programs across processor counts, back ends and gfortran. After a build:
//     node test/generator/main.mjs --seeds 1-2000 [--np 1,2,3,4,5] [--alternate] [--shrink]
// Each count runs with both back ends; with --alternate, with one and the other in turn.
// Each difference is printed, and with --shrink so is a small program that shows it. That program reads a 0.
import { parseArgs } from "node:util";
import { generateCase, programOf } from "./cases.mjs";
import { differences, hasGfortran, shrunk } from "./compare.mjs";

/** Starting a program costs far more than running a case. */
const CASES_PER_PROGRAM = 200;

const { values: flags } = parseArgs({
  options: {
    seeds: { type: "string", default: "1-50" },
    np: { type: "string", default: "1,2,3,4,5" },
    alternate: { type: "boolean" },
    shrink: { type: "boolean" },
  },
});

const seeds = flags.seeds.split(",").flatMap((range) => {
  const [first, last = first] = range.split("-").map(Number);
  return Array.from({ length: last - first + 1 }, (_, k) => first + k);
});
const BACK_ENDS = [[], ["--no-wasm"]];

function waysFor(program) {
  const backEnds = (k) => (flags.alternate ? [BACK_ENDS[(program + k) % 2]] : BACK_ENDS);
  return flags.np.split(",").flatMap((count, k) => backEnds(k).map((backEnd) => ["--np", count, ...backEnd]));
}

if (!hasGfortran()) console.error("skipped: the comparison with gfortran, which is not installed");
let count = 0;
for (let start = 0; start < seeds.length; start += CASES_PER_PROGRAM) {
  const cases = seeds.slice(start, start + CASES_PER_PROGRAM).map(generateCase);
  for (const found of differences(cases, waysFor(Math.floor(cases[0].seed / CASES_PER_PROGRAM)))) {
    const { case: shown, way, problem } = flags.shrink ? shrunk(found) : found;
    console.log(`seed ${shown.seed}, ${way.join(" ")}: ${problem}`);
    if (flags.shrink) console.log(programOf([shown]));
    count++;
  }
}
console.log(`${seeds.length} cases, ${count} with a difference`);
process.exitCode = count > 0 ? 1 : 0;
