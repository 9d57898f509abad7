// Moves invariant code out of each loop, and then vectorises the loop. It goes from the outside in, so that each value
// goes as far out as it can.
//
//   count i below n: a[i] = s * t * b[i]   =>   if n > 0: k = s * t; count i by 4: (vectors); count i: (the rest)
//
// Needs: each loop and block knows which locals are live after it. Ensures nothing new.
import type { Location } from "../../../base/diagnostics";
import { type Count, isLoop, type Loop, mapBodies, type Step, stepsIn, when } from "../flat/steps";
import { op } from "../flat/values";
import { hoistInvariants } from "./invariants";
import { vectorizeInnermost, vectorizeOuter } from "./vector/loop";

/** What became of a loop. */
export interface Remark {
  location: Location;
  vectorised: boolean;
  message: string;
}

export interface Vectorizing {
  /** Whether a loop around recurrences is tried, as well as the innermost ones. */
  outerLoops: boolean;
  remarks: Remark[];
}

/** Without `vectorizing` it only moves invariant code. */
export function improveLoops(body: Step[], vectorizing?: Vectorizing): Step[] {
  return body.flatMap((step) =>
    isLoop(step) ? improveLoop(step, vectorizing) : mapBodies(step, (inner) => improveLoops(inner, vectorizing)),
  );
}

function improveLoop(loop: Loop, vectorizing?: Vectorizing): Step[] {
  const { before, body, after } = hoistInvariants(loop);
  if (loop.kind === "forever") return [...before, { ...loop, body: improveLoops(body, vectorizing) }];
  const entered = { ...loop, body, entered: true };
  const finished = (inner?: Vectorizing): Count => ({ ...entered, body: improveLoops(body, inner) });
  const outcome = !stepsIn(body).some(isLoop)
    ? vectorizing && vectorizeInnermost(entered)
    : vectorizing?.outerLoops
      ? vectorizeOuter(entered, improveLoops, finished)
      : undefined;
  if (outcome && loop.location)
    vectorizing!.remarks.push({
      location: loop.location,
      vectorised: outcome.steps !== undefined,
      message: outcome.message,
    });
  const steps = outcome?.steps ?? [finished(vectorizing)];
  return when(op("i32.lt_u", loop.start, loop.end), [...before, ...steps, ...after]);
}
