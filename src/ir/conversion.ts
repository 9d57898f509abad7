// Conversions that passes add between numeric types.
import type { Expr } from "./expressions";
import { sameType, type Type } from "./types";

/** A scalar number in this type. */
export function converted(operand: Expr, type: Type): Expr {
  return sameType(operand.type, type) ? operand : { kind: "convert", type, rank: 0, operand };
}
