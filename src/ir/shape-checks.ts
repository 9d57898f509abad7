// Recognises the check, before an assignment to an allocatable array, that both sides have one shape; and that of a DIM.
import type { Statement } from "./statements";
import { propertiesOf } from "./runtime";

/** Whether the statement reports that the shapes differ. One processor can do so alone. */
export function isShapeFault(s: Statement): boolean {
  if (s.kind !== "evaluate" || s.value.kind !== "runtime" || s.value.receiver) return false;
  return propertiesOf(s.value.name).reportsOtherShape === true;
}

export function isShapeCheck(s: Statement): boolean {
  return s.kind === "if" && s.branches[0].body.some(isShapeFault);
}
