// The parts of a designator such as `p(i)%x(1:n)`.
import { isDesignator, rootOf } from "./build";
import type { Expr } from "./expressions";
import { operands } from "./walk";

/** Such as "p%x". */
export function writtenName(designator: Expr): string {
  if (designator.kind === "component") return `${writtenName(designator.base)}%${designator.component.spelling}`;
  if (designator.kind === "index" || designator.kind === "substring") return writtenName(designator.base);
  return rootOf(designator)?.spelling ?? "a value";
}

export function subscriptsOf(designator: Expr): Expr[] {
  if (!isDesignator(designator) || designator.kind === "variable") return [];
  return [...subscriptsOf(designator.base), ...operands(designator).slice(1)];
}
