// V8's flags. They act on the whole process, and V8 does not promise that any can change after start-up. So they are set
// only in a program's own process, and only on a version on which the test programs have been run with them.
import v8 from "node:v8";
import { skipWarmUp } from "../../kernels/tiering";
import { whenNestsAreHot } from "../../nests/heat";

const NODE_20 = "11.3";
/** Those of Node 20, 22, 24 and 26. */
const TESTED_VERSIONS = [NODE_20, "12.4", "13.6", "14.6"];

const inlining = (cumulative: number, absolute: number): string[] => [
  `--max-inlined-bytecode-size-cumulative=${cumulative}`,
  `--max-inlined-bytecode-size-absolute=${absolute}`,
];

/** For when the hot code between twins is that which plans and starts nests: inlining it costs more than it saves. */
const SPARING = inlining(150, 400);

/** That of later versions. With Node 20's, most functions of a large module take longer to optimise than they ever run. */
const TIERING_BUDGET = "--wasm-tiering-budget=13000000";

function setFlags(flags: (string | false)[]): void {
  for (const flag of flags) if (flag) v8.setFlagsFromString(flag);
}

/** Each only steers a choice that V8 makes afresh every time. */
function heuristics(size: number, wasm: boolean): (string | false)[] {
  return [
    // Elements, records and complex numbers are slow unless all is inlined. But several processors all wait for the optimiser.
    ...(!wasm ? inlining(30000, 40000) : size > 1 ? SPARING : inlining(3000, 4600)),
    // Splitting copies whole chains of arithmetic into the branches of a loop, which then compute them again and again.
    "--no-turbo-splitting",
    // Once many records have lasted, V8 would put the descriptor of every later array straight into the old generation.
    "--no-allocation-site-pretenuring",
    // Else V8 learns nothing of a kernel's first lines in its first call, throws the code away, and may never compile it again.
    !wasm && "--no-lazy-feedback-allocation",
    // The collector would wait for helper threads that have no core.
    size > 1 && "--no-parallel-scavenge",
  ];
}

/** As late as can be: a change of flags makes V8 refuse Node's own compiled code, and a worker then starts slowly. */
export function tuneEngine(size: number, wasm: boolean): void {
  const version = process.versions.v8.split(".", 2).join(".");
  if (!TESTED_VERSIONS.includes(version)) return;
  const flags = heuristics(size, wasm);
  if (version === NODE_20) {
    // Quicker than warming the twins up. Later versions need the baseline tier's records, and 14.6 aborts without them.
    flags.push("--no-liftoff");
    skipWarmUp(() => setFlags(["--liftoff", "--wasm-tier-up", "--wasm-dynamic-tiering", TIERING_BUDGET]));
    // The optimiser's threads take a core from a processor, and all then wait for that one: keep it for hotter code.
    flags.push(size > 1 && "--interrupt-budget=1000000");
  }
  setFlags(flags);
  if (wasm && size === 1) whenNestsAreHot(() => setFlags(SPARING));
}
