// Recognises the calls by which an inspector notes the elements that it finds.
import type { Expr, Type } from "./ir";

export interface Addition {
  touched: Expr;
  /** By axis: a subscript, or the two ends of a range. */
  ranges: Expr[][];
}

export const isTouched = (type: Type): boolean => type.base === "opaque" && type.name === "Touched";

/** Undefined unless it is `touched.add(...)` or `touched.addSection(...)`, which are all that programs call of one. */
export function additionOf(expr: Expr): Addition | undefined {
  if (expr.kind !== "member" || !expr.args || !isTouched(expr.receiver.type)) return undefined;
  return { touched: expr.receiver, ranges: expr.args.map((arg) => (arg.kind === "list" ? arg.items : [arg])) };
}
