// The bounds of whole arrays, as constants where the declaration gives them.
import { declarationOf, int, constantOf } from "./build";
import type { Expr } from "./expressions";
import { INTEGER } from "./types";

/** A bound of a whole array variable or component. */
export function boundOf(base: Expr, axis: number, which: "lower" | "upper"): Expr {
  if (which === "lower" && declarationOf(base)?.startsAtOne?.[axis]) return int(1);
  const bound = declarationOf(base)?.dimensions[axis]?.[which];
  if (constantOf(bound) !== undefined) return int(constantOf(bound)!);
  const name = which === "lower" ? "lbound" : "ubound";
  return { kind: "intrinsic", name, category: "inquiry", type: INTEGER, rank: 0, args: [base, int(axis + 1)] };
}
