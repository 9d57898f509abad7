// The passes over the SPMD IR, in order. Each one's file shows what it does; this list holds their contracts.
import type { Stage } from "../base/passes";
import { declareConstants } from "./constants";
import type { Program } from "./ir";
import { outlineKernels } from "./outline";
import { addSupplies } from "./outline/supplies";
import { printSpmd } from "./print";
import { buildResultsInPlace } from "./results-in-place";
import { nameSites } from "./sites";
import { verifySpmd } from "./verify";

export const SPMD_STAGE: Stage<Program> = {
  passes: [
    // It changes nothing, so that the IR can be printed and verified as translation left it.
    { name: "translate", run: () => {} },
    { name: "results-in-place", optional: true, run: buildResultsInPlace },
    { name: "outline", optional: true, switches: ["string-twins", "record-twins"], run: outlineKernels },
    { name: "sites", run: nameSites },
    { name: "supplies", run: ({ modules }) => addSupplies(modules) },
    { name: "constants", run: declareConstants },
  ],
  print: printSpmd,
  verify: verifySpmd,
};
