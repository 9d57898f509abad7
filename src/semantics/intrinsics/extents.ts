// Constant extents as formulas, so that SIZE(A) follows the named constants in the bounds of A.
import type { Location } from "../../base/diagnostics";
import { binary, elemental, int } from "../../ir/build";
import { isEditable, presentValueOf, writtenValueOf } from "../../ir/constants";
import type { Expr } from "../../ir/expressions";
import { fold } from "../expressions/folding";
import { tripletOf, wholeArray } from "./shapes";

/** `value + amount`, in which `n + 1` and 1 make `n + 2`. */
function shifted(value: Expr, amount: number, location: Location): Expr {
  const sum = value.kind === "literal" && value.formula?.kind === "binary" ? value.formula : undefined;
  const own = sum?.operator === "+" || sum?.operator === "-" ? writtenValueOf(sum.right) : undefined;
  if (own !== undefined) return shifted(sum!.left, amount + (sum!.operator === "+" ? own : -own), location);
  return amount === 0 ? value : fold(binary(amount < 0 ? "-" : "+", value, int(Math.abs(amount))), location);
}

/** The number of values in `first:last:step`, which may be negative if there are none. */
function span(first: Expr, last: Expr, step: Expr, location: Location): Expr {
  const operation = (...parts: Parameters<typeof binary>): Expr => fold(binary(...parts), location);
  const from = isEditable(first) ? operation("-", last, first) : shifted(last, -presentValueOf(first)!, location);
  return writtenValueOf(step) === 1 ? shifted(from, 1, location) : operation("/", operation("+", from, step), step);
}

/** The length of a section or substring. Undefined unless its ends are constants. */
export function lengthOfRange(ends: (Expr | undefined)[], location: Location): Expr | undefined {
  if (ends.some((end) => presentValueOf(end) === undefined)) return undefined;
  const [first, last, step = int(1)] = ends as Expr[];
  return fold(elemental("max", span(first, last, step, location), int(0)), location);
}

/** By axis, of a whole array or a section by triplets. An array that is declared with elements is taken to keep some. */
export function extentsOf(array: Expr, location: Location): (Expr | undefined)[] {
  const declared = wholeArray(array)?.dimensions.map(({ lower, upper }) => {
    const length = lengthOfRange([lower, upper], location);
    return presentValueOf(length) ? span(lower!, upper!, int(1), location) : length;
  });
  if (declared) return declared;
  if (array.kind !== "index" || !wholeArray(array.base)) return Array<undefined>(array.rank).fill(undefined);
  return array.subscripts.flatMap((subscript, axis) => {
    if (subscript.kind !== "triplet") return extentsOf(subscript, location);
    const isWhole = !subscript.lower && !subscript.upper && !subscript.stride;
    return [isWhole ? extentsOf(array.base, location)[axis] : lengthOfRange(tripletOf(array, axis), location)];
  });
}
