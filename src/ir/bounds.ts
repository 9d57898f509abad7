// The bounds of whole arrays, as constants where the declaration gives them.
import { declarationOf, int, constantOf } from "./build";
import type { Expr, Intrinsic } from "./expressions";
import { INTEGER } from "./types";

function constantBound(base: Expr, axis: number, which: "lower" | "upper"): number | undefined {
  const declared = declarationOf(base);
  return which === "lower" && declared?.startsAtOne?.[axis] ? 1 : constantOf(declared?.dimensions[axis]?.[which]);
}

/** A bound of a whole array variable or component. The upper one of an empty axis lies below the lower. */
export function boundOf(base: Expr, axis: number, which: "lower" | "upper"): Expr {
  const constant = constantBound(base, axis, which);
  if (constant !== undefined) return int(constant);
  const name = which === "lower" ? "lbound" : "ubound";
  const args = [base, int(axis + 1)];
  const inquiry: Intrinsic = { kind: "intrinsic", name, category: "inquiry", type: INTEGER, rank: 0, args };
  return constantBound(base, axis, "lower") === 1 ? inquiry : { ...inquiry, ownBound: true };
}
