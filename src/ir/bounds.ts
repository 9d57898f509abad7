// The bounds of whole arrays, as constants where the declaration gives them.
import { declarationOf, int } from "./build";
import type { Expr, Intrinsic } from "./expressions";
import { INTEGER } from "./types";
import { writtenValueOf } from "./constants";

function constantBound(base: Expr, axis: number, which: "lower" | "upper"): Expr | undefined {
  const declared = declarationOf(base);
  const bound = which === "lower" && declared?.startsAtOne?.[axis] ? int(1) : declared?.dimensions[axis]?.[which];
  return bound?.kind === "literal" ? bound : undefined;
}

/** A bound of a whole array variable or component. The upper one of an empty axis lies below the lower. */
export function boundOf(base: Expr, axis: number, which: "lower" | "upper"): Expr {
  const constant = constantBound(base, axis, which);
  if (constant) return constant;
  const name = which === "lower" ? "lbound" : "ubound";
  const args = [base, int(axis + 1)];
  const inquiry: Intrinsic = { kind: "intrinsic", name, category: "inquiry", type: INTEGER, rank: 0, args };
  return writtenValueOf(constantBound(base, axis, "lower")) === 1 ? inquiry : { ...inquiry, ownBound: true };
}
