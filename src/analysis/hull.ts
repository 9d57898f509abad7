// The bounds within which an inner loop stays while those round it run, so that a triangular loop can be split too.
import { writtenValueOf } from "../ir/constants";
import type { Expr } from "../ir/expressions";
import type { Do } from "../ir/statements";
import { exprsOf, operands, someExpr } from "../ir/walk";
import { extremesOf, stepOf } from "./dependence";
import { linear, toExpr } from "./linear";
import type { NestFacts } from "./accesses";

export interface Hull {
  first: Expr;
  last: Expr;
}

/** Undefined if the loop's bounds depend on more than the indices round it. */
export function hullOf(loop: Do, facts: NestFacts): Hull | undefined {
  if (exprsOf(loop).every(facts.isInvariant)) return loop;
  const ranges = facts.loops.get(loop)!.slice(0, -1);
  const isKnown = (expr: Expr): boolean =>
    facts.isInvariant(expr) ||
    (expr.kind === "variable"
      ? ranges.some(({ variable }) => variable === expr.variable)
      : (expr.kind === "binary" ||
          expr.kind === "unary" ||
          (expr.kind === "intrinsic" && expr.category === "elemental")) &&
        operands(expr).every(isKnown));
  const namesArray = exprsOf(loop).some((bound) => someExpr(bound, ({ kind }) => kind === "index"));
  if (writtenValueOf(stepOf(loop)) !== 1 || namesArray || !exprsOf(loop).every(isKnown)) return undefined;
  const extreme = (bound: Expr, end: 0 | 1): Expr | undefined => {
    // As in a band, MAX(1, j - b): any argument is a limit.
    if (bound.kind === "intrinsic" && bound.name === ["max", "min"][end])
      return operands(bound)
        .map((operand) => extreme(operand, end))
        .find(Boolean);
    const limit = toExpr(extremesOf({ form: linear(bound), ranges })[end]);
    return facts.isSafeEarly(limit) ? limit : undefined;
  };
  const [first, last] = [extreme(loop.first, 0), extreme(loop.last, 1)];
  return first && last && { first, last };
}
