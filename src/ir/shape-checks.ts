// Recognises the check, before an assignment to an allocatable array, that both sides have one shape.
import type { Statement } from "./statements";

export const SHAPE_FAULT = "otherShape";

/** Whether the statement reports that the shapes differ. One processor can do so alone. */
export function isShapeFault(s: Statement): boolean {
  return s.kind === "evaluate" && s.value.kind === "runtime" && s.value.name === SHAPE_FAULT;
}

export function isShapeCheck(s: Statement): boolean {
  return s.kind === "if" && s.branches[0].body.some(isShapeFault);
}
