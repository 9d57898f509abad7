// Builds many cases as one program, runs it in several ways, and finds the cases whose output differs.
// A way is { build, run }: the flags of the compiler and of the program.
import { hasGfortran, referenceResults } from "./reference.mjs";
import { inScratchFolder, resultsOf } from "./running.mjs";

/** The bundle starts sooner but runs no twin: bundling renames parameters, which the runtime takes for an edit of a kernel. */
function commandFor({ build, run }) {
  const hasTwins = !run.includes("--no-wasm") && !build.includes("-O0");
  return [process.execPath, hasTwins ? "out/main.js" : "out/all.js", ...run];
}

export const nameOf = ({ build, run }) => [...build, ...run].join(" ");

/** MAX, MIN and a sum in another order may give either zero. */
const unsigned = (output) => output.replace(/-0\.(?!\d)/g, " 0.");

/**
 * Runs the trials, each { case, expected }, in ways that share their `build`. Gives `problem` and `way` to those that fail.
 * A trial that expects nothing takes its first output as right.
 */
async function tryWays(compiler, trials, ways, wasRefused = false) {
  if (trials.length === 0) return;
  const refusal = await inScratchFolder(async (folder) => {
    const cases = trials.map((trial) => trial.case);
    const refused = await compiler.build(folder, cases, ways[0].build);
    for (const way of refused ? [] : ways) {
      const numbers = [...trials.keys()].filter((k) => !trials[k].problem);
      for (const [k, { output, problem }] of resultsOf(folder, commandFor(way), numbers)) {
        trials[k].expected ??= output;
        if (problem || unsigned(output) !== unsigned(trials[k].expected))
          Object.assign(trials[k], { way, problem: problem ?? "the output differs" });
      }
    }
    return refused;
  });
  if (!refusal) return;
  const errors = trials.length === 1 && refusal.errors.size === 0 ? [[0, refusal.report.trim()]] : refusal.errors;
  for (const [k, message] of errors) Object.assign(trials[k], { way: ways[0], problem: `refused: ${message}` });
  const rest = trials.filter(({ problem }) => !problem);
  // A pass stops at its first error, so where there are several it is cheaper to build smaller programs.
  const half = wasRefused || rest.length === trials.length ? rest.length >> 1 : 0;
  for (const some of [rest.slice(0, half), rest.slice(half)]) await tryWays(compiler, some, ways, half === 0);
}

/** Each difference is { case, expected, way, problem }. One without a `way` is a case that gfortran finds fault with. */
export async function differences(compiler, cases, ways, isChecked = false) {
  const references = hasGfortran ? await referenceResults(cases, isChecked) : [];
  const trials = cases.map((shown, k) => {
    const { output, problem } = references[k] ?? {};
    return { case: shown, expected: output, problem };
  });
  return failures(compiler, trials, ways);
}

export async function failures(compiler, trials, ways) {
  for (const flags of new Set(ways.map(({ build }) => `${build}`))) {
    const sound = trials.filter(({ problem }) => !problem);
    const alike = ways.filter(({ build }) => `${build}` === flags);
    await tryWays(compiler, sound, alike);
  }
  return trials.filter(({ problem }) => problem);
}
