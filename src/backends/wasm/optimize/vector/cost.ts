// Estimates, roughly in instructions, that tell whether vectors pay.
import { isLoop, type Step, valuesOf } from "../../flat/steps";
import { callsHost, isElementary, type Value } from "../../flat/values";

const BRANCH = 4;
const DIVISION = 10;
const HOST_CALL = 40;
const ELEMENTARY = 30;
/** How often an inner loop is taken to run. */
const TRIPS = 20;

export const isSlow = (value: Value): boolean => value.kind === "operation" && /div|sqrt|rem|@/.test(value.name);

function ownCostOf(value: Value): number {
  if (value.kind === "choice") return BRANCH;
  return callsHost(value) ? HOST_CALL : isElementary(value) ? ELEMENTARY : isSlow(value) ? DIVISION : 1;
}

/** Of one iteration. A value that is written twice is computed once. */
export function costOf(body: Step[]): number {
  const seen = new Set<Value>();
  const ofValue = (value: Value): number => {
    if (value.operands.length === 0 || seen.has(value)) return 0;
    seen.add(value);
    return value.operands.reduce((sum, operand) => sum + ofValue(operand), ownCostOf(value));
  };
  const ofStep = (step: Step): number => {
    const own = valuesOf(step).reduce((sum, value) => sum + ofValue(value), Number(step.kind === "store"));
    if (step.kind === "if") return own + BRANCH + ofSteps(step.then) + ofSteps(step.otherwise);
    return "body" in step ? own + (isLoop(step) ? TRIPS * (2 + ofSteps(step.body)) : ofSteps(step.body)) : own;
  };
  const ofSteps = (steps: Step[]): number => steps.reduce((sum, step) => sum + ofStep(step), 0);
  return 2 + ofSteps(body);
}
