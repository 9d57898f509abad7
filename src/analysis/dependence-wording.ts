// Puts a dependence that stops a loop from being split into words.
import { presentValueOf } from "../ir/constants";
import type { Expr, Subscript } from "../ir/expressions";
import type { Variable } from "../ir/program";
import type { Do } from "../ir/statements";
import { type NestFacts, type Access, formAt } from "./accesses";
import { presentDistance } from "./dependence";
import { factorOf } from "./linear";

function written(expr: Expr | Subscript): string {
  switch (expr.kind) {
    case "triplet":
      return [expr.lower, expr.upper].map((end) => (end ? written(end) : "")).join(":");
    case "literal":
      return expr.named?.spelling ?? String(expr.value);
    case "variable":
      return expr.variable.spelling;
    case "index": {
      const subscripts = expr.subscripts.map(written);
      const parts = expr.base.kind === "variable" ? expr.base.variable.parts : undefined;
      const part = ({ spelling, dimensions: { length } }: Variable): string =>
        length > 0 ? `${spelling}(${subscripts.splice(-length)})` : spelling;
      return parts ? parts.map(part).join("%") : `${written(expr.base)}(${subscripts})`;
    }
    case "binary": {
      const side = (part: Expr): string =>
        part.kind === "binary" && expr.operator !== "+" && (expr.operator !== "-" || part === expr.right)
          ? `(${written(part)})`
          : written(part);
      return `${side(expr.left)}${expr.operator}${side(expr.right)}`;
    }
    case "intrinsic":
      return `${expr.name}(${expr.args.flatMap((arg) => (arg ? written(arg) : []))})`;
    default:
      return "...";
  }
}
/** Names two references to `array` that different iterations of `loop` may share. */

export function dependenceOn(array: Variable, loop: Do, facts: NestFacts): string {
  const accesses = facts.accessesOf(array);
  const pairs = accesses
    .filter(({ writes }) => writes)
    .flatMap((write) => accesses.map((other) => [write, other] as const));
  const gaps = ([write, other]: readonly [Access, Access]): (number | undefined)[] =>
    array.dimensions.map(
      (_, axis) =>
        formAt(write, axis) && formAt(other, axis) && presentDistance(formAt(write, axis)!, formAt(other, axis)!),
    );
  const step = presentValueOf(loop.step) ?? (loop.step ? NaN : 1);
  const isCertain = (pair: readonly [Access, Access]): boolean =>
    gaps(pair).some(Boolean) &&
    gaps(pair).every(
      (gap, axis) =>
        gap === 0 || (gap !== undefined && gap % (step * factorOf(formAt(pair[0], axis)!, loop.variable)) === 0),
    );
  const certain = pairs.find(isCertain);
  const [write, other] = certain ?? pairs.find((pair) => gaps(pair).some((gap) => gap !== 0)) ?? pairs[0];
  const [mine, theirs] = [other, write].map(({ expr }) => `'${written(expr)}'`);
  if (certain) return `${mine} is the element that another iteration defines as ${theirs}`;
  const clash =
    mine === theirs
      ? `${mine} may be the same element in two iterations`
      : `${mine} may be an element that another iteration defines as ${theirs}`;
  return `${clash}; if it never is, say so with INDEPENDENT, and list a work array as NEW`;
}
