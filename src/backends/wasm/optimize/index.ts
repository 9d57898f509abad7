// What V8 does not do for WebAssembly.
import { OFFSET_WINDOW } from "../../../../runtime/kernels/layout";
import type { Location } from "../../../base/diagnostics";
import { splitOf } from "../flat/polynomial";
import {
  type Count,
  type FlatFunction,
  isLoop,
  type Loop,
  mapBodies,
  mapValues,
  type Step,
  stepsIn,
  when,
} from "../flat/steps";
import { type Access, add, i32, load, mapOperands, op, type Value } from "../flat/values";
import { forwardElements } from "./forwarding";
import { hoistInvariants } from "./invariants";
import { withoutDeadSteps } from "./liveness";
import { propagate } from "./propagation";
import { vectorizeInnermost, vectorizeOuter } from "./vector/loop";

/** Moves the constant part of an address into the instruction, so that neighbouring elements share the rest. */
function withOffset(access: Access): Access {
  const { changing, known } = splitOf(access.address);
  if (changing.kind === "constant") return access;
  const offset = (known + OFFSET_WINDOW / 2) & (OFFSET_WINDOW - 1);
  return { ...access, offset, address: add(valueWithOffsets(changing), i32(known - offset)) };
}

function valueWithOffsets(value: Value): Value {
  return value.kind === "load" ? load(withOffset(value.access)) : mapOperands(value, valueWithOffsets);
}

function withOffsets(body: Step[]): Step[] {
  return body.map((step) => mapBodies(mapValues(step, valueWithOffsets, withOffset), withOffsets));
}

/** What became of a loop. */
export interface Remark {
  location: Location;
  vectorised: boolean;
  message: string;
}

/** From the outside in, so that each value goes as far out as it can. Without `remarks` nothing is vectorised. */
function improveLoops(body: Step[], remarks?: Remark[]): Step[] {
  return body.flatMap((step) =>
    isLoop(step) ? improveLoop(step, remarks) : mapBodies(step, (inner) => improveLoops(inner, remarks)),
  );
}

function improveLoop(loop: Loop, remarks?: Remark[]): Step[] {
  const { before, body, after } = hoistInvariants(loop);
  if (loop.kind === "forever") return [...before, { ...loop, body: improveLoops(body, remarks) }];
  const entered = { ...loop, body, entered: true };
  const finished = (inner?: Remark[]): Count => ({ ...entered, body: improveLoops(body, inner) });
  const outcome =
    remarks &&
    (stepsIn(body).some(isLoop) ? vectorizeOuter(entered, improveLoops, finished) : vectorizeInnermost(entered));
  if (outcome && loop.location)
    remarks.push({ location: loop.location, vectorised: outcome.steps !== undefined, message: outcome.message });
  return when(op("i32.lt_u", loop.start, loop.end), [...before, ...(outcome?.steps ?? [finished(remarks)]), ...after]);
}

export function pruned(flat: FlatFunction): FlatFunction {
  return { ...flat, body: withoutDeadSteps(flat.body, flat.result) };
}

export function optimized(flat: FlatFunction, remarks: Remark[]): FlatFunction {
  const simplify = (body: Step[]): Step[] => withoutDeadSteps(body, flat.result);
  return {
    ...flat,
    body: improveLoops(withOffsets(simplify(forwardElements(simplify(propagate(flat.body))))), remarks),
  };
}
