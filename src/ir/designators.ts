// The parts of a designator such as `p(i)%x(1:n)`.
import { isDesignator, rootOf } from "./build";
import type { Component, Expr, Index } from "./expressions";
import { operands } from "./walk";

/** Such as "p%x". */
export function writtenName(designator: Expr): string {
  if (designator.kind === "component") return `${writtenName(designator.base)}%${designator.component.spelling}`;
  if (designator.kind === "index" || designator.kind === "substring") return writtenName(designator.base);
  return rootOf(designator)?.spelling ?? "a value";
}

/** The subscriptings and component selections that lead from the variable to the designator. */
export function stepsOf(designator: Expr): (Index | Component)[] {
  if (!isDesignator(designator) || designator.kind === "variable") return [];
  return designator.kind === "substring" ? stepsOf(designator.base) : [...stepsOf(designator.base), designator];
}

export function subscriptsOf(designator: Expr): Expr[] {
  if (!isDesignator(designator) || designator.kind === "variable") return [];
  return [...subscriptsOf(designator.base), ...operands(designator).slice(1)];
}
