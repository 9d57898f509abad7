// The operations that act on each element of their array operands.
import type { Callee, Expr } from "./expressions";

export const isElemental = ({ view, procedure }: Callee): boolean => Boolean((view ?? procedure)?.elemental);

export function isElementwise(expr: Expr): boolean {
  if (expr.kind === "call") return isElemental(expr.callee);
  if (expr.kind === "intrinsic") return expr.category === "elemental";
  return expr.kind === "unary" || expr.kind === "binary" || expr.kind === "convert";
}

/** Whether this operation, apart from its operands, has a value only as a loop: it is elementwise or has a vector subscript. */
export function needsLoop(expr: Expr): boolean {
  if (expr.kind === "index") return expr.subscripts.some((s) => s.kind !== "triplet" && s.rank > 0);
  return expr.rank > 0 && isElementwise(expr);
}
