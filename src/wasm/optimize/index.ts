// What V8 does not do for WebAssembly.
import { OFFSET_WINDOW } from "../../../runtime/kernels/layout";
import { constantTerm, polynomialOf, valueOf } from "../flat/polynomial";
import { type FlatFunction, isLoop, type Loop, mapBodies, mapValues, type Step, stepsIn, when } from "../flat/steps";
import { type Access, load, mapOperands, op, type Value } from "../flat/values";
import { hoistInvariants } from "./invariants";
import { withoutDeadSteps } from "./liveness";
import { propagate } from "./propagation";
import { vectorize } from "./vector/loop";

/** Moves the constant part of an address into the instruction, so that neighbouring elements share the rest. */
function withOffset(access: Access): Access {
  const terms = polynomialOf(valueWithOffsets(access.address));
  const changing = terms.filter(({ factors }) => factors.length > 0);
  if (changing.length === 0) return access;
  const known = constantTerm(terms);
  const offset = (known + OFFSET_WINDOW / 2) & (OFFSET_WINDOW - 1);
  return { ...access, offset, address: valueOf([...changing, { coefficient: known - offset, factors: [] }]) };
}

function valueWithOffsets(value: Value): Value {
  return value.kind === "load" ? load(withOffset(value.access)) : mapOperands(value, valueWithOffsets);
}

function withOffsets(body: Step[]): Step[] {
  return body.map((step) => mapBodies(mapValues(step, valueWithOffsets, withOffset), withOffsets));
}

/** From the outside in, so that each value goes as far out as it can. */
function improveLoops(body: Step[], vectorizes: boolean): Step[] {
  return body.flatMap((step) =>
    isLoop(step) ? improveLoop(step, vectorizes) : mapBodies(step, (inner) => improveLoops(inner, vectorizes)),
  );
}

function improveLoop(loop: Loop, vectorizes: boolean): Step[] {
  const { before, body, after } = hoistInvariants(loop);
  if (loop.kind === "forever") return [...before, { ...loop, body: improveLoops(body, vectorizes) }];
  const kept = after.flatMap((step) =>
    step.kind === "store" && step.value.kind === "local" ? [step.value.local] : [],
  );
  const entered = { ...loop, body, entered: true, liveAfter: new Set([...loop.liveAfter!, ...kept]) };
  const isInnermost = !stepsIn(body).some(isLoop);
  const loops = (isInnermost && vectorizes && vectorize(entered)) || [
    { ...entered, body: improveLoops(body, vectorizes) },
  ];
  return when(op("i32.lt_u", loop.start, loop.end), [...before, ...loops, ...after]);
}

export function optimize(flat: FlatFunction, vectorizes: boolean): FlatFunction {
  const body = withoutDeadSteps(propagate(flat.body), flat.result);
  return { ...flat, body: improveLoops(withOffsets(body), vectorizes) };
}
