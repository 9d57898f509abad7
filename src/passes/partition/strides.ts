// A loop that a named constant scales can be split only for the value that the constant has now:
//     A(STRIDE * I + K)   =>   planned as A(3 * I + K), with STRIDE fixed
// The body keeps the name. A constant is fixed only if a loop that it scales is then split.
import { int } from "../../ir/build";
import { fix, isEditable, presentValueOf } from "../../ir/constants";
import type { Binary, Expr } from "../../ir/expressions";
import type { Variable } from "../../ir/program";
import { INTEGER, sameType } from "../../ir/types";
import { forEachExpr, mapOperands } from "../../ir/walk";
import { type NestFacts, subscriptAt } from "../../analysis/accesses";
import { keyOf } from "../../analysis/linear";
import { mentions } from "../../analysis/scalars";
import { distributedAxes } from "../../analysis/static-mapping";
import type { Planner } from "./plan";

const isProduct = (expr: Expr): expr is Binary =>
  expr.kind === "binary" && expr.operator === "*" && sameType(expr.type, INTEGER);

/** The named constants that multiply an index of the nest on a distributed axis, each with that index. */
function stridesIn({ mapped }: NestFacts): { stride: Expr; index: Variable }[] {
  const found: { stride: Expr; index: Variable }[] = [];
  for (const access of mapped) {
    for (const subscript of distributedAxes(access.array).flatMap((axis) => subscriptAt(access, axis) ?? []))
      forEachExpr(subscript, (part) => {
        const stride = isProduct(part) && [part.left, part.right].find(isEditable);
        if (!stride) return;
        for (const { variable } of access.loops) if (mentions(part, variable)) found.push({ stride, index: variable });
      });
  }
  return found;
}

/** `planner`, or else the one that `replan` makes with numbers for the strides, if that splits a loop which they scale. */
export function withStridesKnown(planner: Planner, replan: (valued: (expr: Expr) => Expr) => Planner): Planner {
  const strides = stridesIn(planner.facts);
  if (strides.length === 0) return planner;
  const keys = new Set(strides.map(({ stride }) => keyOf(stride)));
  const valued = (expr: Expr): Expr =>
    isEditable(expr) && keys.has(keyOf(expr)) ? int(presentValueOf(expr)!) : mapOperands(expr, valued);
  const other = replan(valued);
  const splits = other.parallel()?.splits ?? [];
  if (!splits.some(({ loop }) => strides.some(({ index }) => index === loop.variable))) return planner;
  for (const { stride } of strides) fix(stride, "a stride on a distributed axis");
  return other;
}
