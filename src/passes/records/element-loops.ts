// An array assignment whose cells read each other, such as V = CROSS(V, B), as a loop over the records.
import { isDesignator, rootOf } from "../../ir/build";
import type { Designator, Expr } from "../../ir/expressions";
import { operands, someExpr } from "../../ir/walk";
import type { Emitter } from "../emitter";
import { keyOf } from "../../analysis/linear";
import { subscriptsOf } from "../../ir/designators";
import { designatorElements, type Elements, elementwise, loopOver } from "../scalarize/elements";
import { applied, isOperation } from "./values";

/** For a designator with no vector subscript. */
export function elementsOf(array: Designator): Elements {
  return designatorElements(array, () => {
    throw new Error("a vector subscript needs statements");
  });
}

/** The part of a designator that picks records from its variable. */
function recordsOf(designator: Expr): Expr {
  const isOuter = designator.kind === "index" && designator.base.kind === "variable";
  return isOuter || !isDesignator(designator) || designator.kind === "variable"
    ? designator
    : recordsOf(designator.base);
}

/** Adds nothing, and says so, unless each record of the target depends on no other. */
export function loopOverRecords(
  target: Designator,
  values: Expr[],
  out: Emitter,
  assign: (element: Designator, values: Expr[], out: Emitter) => void,
): boolean {
  const root = rootOf(target);
  const isFixed = (scalar: Expr): boolean =>
    !someExpr(
      scalar,
      (part) =>
        part.kind === "call" ||
        rootOf(part) === root ||
        (part.kind === "intrinsic" && part.category === "transformational"),
    );
  const isRegular = (array: Designator): boolean => subscriptsOf(array).every((s) => s.rank === 0 && isFixed(s));
  const fits = (expr: Expr): boolean => {
    if (expr.rank === 0) return isFixed(expr);
    if (isOperation(expr)) return operands(expr).every(fits);
    if (!isDesignator(expr) || !rootOf(expr) || !isRegular(expr)) return false;
    return rootOf(expr) !== root || keyOf(recordsOf(expr)) === keyOf(recordsOf(target));
  };
  if (recordsOf(target).rank === 0 || ![target, ...values].every(fits)) return false;
  loopOver(elementsOf(target).axes, out, elementwise(out), (positions, body) => {
    const at = (expr: Expr): Expr =>
      expr.rank === 0 ? expr : isDesignator(expr) ? elementsOf(expr).at(positions, body) : applied(expr, at)!;
    assign(at(target) as Designator, values.map(at), body);
  });
  return true;
}
