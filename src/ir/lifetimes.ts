// Which variables keep their values between calls.
import type { Module, Procedure, Variable } from "./program";
import type { Type } from "./types";
import { presentValueOf } from "./constants";

/** Whether it has SAVE or an initial value, or lies in a module, COMMON or EQUIVALENCE. */
export function isSaved({ storage }: Variable): boolean {
  return storage.class === "static" || storage.class === "block";
}

export function mayRecur(unit: Procedure | Module | undefined): boolean {
  return unit !== undefined && unit.kind !== "module" && (unit.recursive === true || mayRecur(unit.host));
}

/** Whether a value of the type has a state to start in: components with initial values, or unallocated ones. */
export function hasDefaults(type: Type): boolean {
  return (
    type.base === "derived" &&
    type.definition.components.some(
      (part) => Boolean(part.initial ?? part.allocatable) || (!part.pointer && hasDefaults(part.type)),
    )
  );
}

/** Whether it is saved, or is a local array of fixed size, which legacy code expects to keep its values too. */
export function keepsValueBetweenCalls(variable: Variable): boolean {
  const { storage, dimensions, type, mapping, owner } = variable;
  if (storage.class !== "local") return isSaved(variable);
  return (
    dimensions.length > 0 &&
    dimensions.every(
      ({ lower, upper }) => presentValueOf(lower) !== undefined && presentValueOf(upper) !== undefined,
    ) &&
    (type.base !== "character" || presentValueOf(type.length) !== undefined) &&
    !hasDefaults(type) &&
    !mapping &&
    !variable.automatic &&
    !variable.crayPointer &&
    owner?.kind !== "program" &&
    !mayRecur(owner)
  );
}
