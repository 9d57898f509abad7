// The passes over a function of the flat IR, in order: what V8 does not do for WebAssembly. Each one's file shows what
// it does; this list holds their contracts.
import type { Stage } from "../../../base/passes";
import { printFlat } from "../flat/print";
import type { FlatFunction, Step } from "../flat/steps";
import { verifyFlat } from "../flat/verify";
import { forwardElements } from "./forwarding";
import { withoutDeadSteps } from "./liveness";
import { improveLoops, type Remark } from "./loops";
import { collapseNests } from "./nests/collapsing";
import { splitIndexRanges } from "./nests/index-splitting";
import { interchangeLoops } from "./nests/interchange";
import { skewRecurrences } from "./nests/skewing";
import { fuseStrips } from "./nests/strip-fusion";
import { withOffsets } from "./offsets";
import { propagate } from "./propagation";

/** A function on its way through the passes. */
export interface Optimizing {
  flat: FlatFunction;
  /** It is the version for arrays of any stride, which seldom runs, and so is not worth optimising. */
  strided: boolean;
  remarks: Remark[];
  isOn(name: string): boolean;
}

function unlessStrided(rewrite: (body: Step[], subject: Optimizing) => Step[]): (subject: Optimizing) => void {
  return (subject) => {
    if (!subject.strided) subject.flat.body = rewrite(subject.flat.body, subject);
  };
}

export const FLAT_STAGE: Stage<Optimizing> = {
  passes: [
    // It changes nothing, so that the IR can be printed and verified as `../lower` left it.
    { name: "flatten", switches: ["inlining", "specialization", "constant-modulo"], run: () => {} },
    { name: "propagation", optional: true, run: unlessStrided((body) => propagate(body)) },
    { name: "dead-steps", optional: true, run: unlessStrided((body, { flat }) => withoutDeadSteps(body, flat.result)) },
    {
      name: "interchange",
      optional: true,
      switches: ["tiling"],
      run: unlessStrided((body, { isOn }) => interchangeLoops(body, isOn("tiling"))),
    },
    {
      name: "strip-fusion",
      optional: true,
      switches: ["contraction"],
      run: unlessStrided((body, { isOn }) => fuseStrips(body, isOn("contraction"))),
    },
    { name: "skewing", optional: true, run: unlessStrided(skewRecurrences) },
    { name: "collapsing", optional: true, run: unlessStrided(collapseNests) },
    { name: "forwarding", optional: true, run: unlessStrided((body) => forwardElements(body)) },
    { name: "index-splitting", optional: true, run: unlessStrided((body) => splitIndexRanges(body)) },
    {
      name: "liveness",
      ensures: ["liveness"],
      run({ flat }) {
        flat.body = withoutDeadSteps(flat.body, flat.result);
      },
    },
    { name: "offsets", optional: true, run: unlessStrided(withOffsets) },
    {
      name: "loops",
      optional: true,
      switches: ["vectorize", "vectorize-outer"],
      needs: ["liveness"],
      run: unlessStrided((body, { remarks, isOn }) =>
        improveLoops(body, isOn("vectorize") ? { outerLoops: isOn("vectorize-outer"), remarks } : undefined),
      ),
    },
  ],
  print: ({ flat }) => printFlat(flat),
  verify: ({ flat }) => verifyFlat(flat),
};
