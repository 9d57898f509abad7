// Answers inquiries from an array's declaration, so that `TEMPLATE T(SIZE(X))` can be made before the X that is aligned with it.
import { binary, constantOf, elemental, int } from "../../ir/build";
import { writtenValueOf } from "../../ir/constants";
import type { Expr } from "../../ir/expressions";
import type { Variable } from "../../ir/program";
import { mapOperands } from "../../ir/walk";

/** Right only on entry to `owner`, while the variables in the bounds still have the values that the array was made with. */
export function withDeclaredBounds(expr: Expr, owner: Variable["owner"]): Expr {
  const [array, dim] = expr.kind === "intrinsic" && ["size", "lbound", "ubound"].includes(expr.name) ? expr.args : [];
  const variable = array?.kind === "variable" ? array.variable : undefined;
  const isPlain = variable?.shape === "explicit" && variable.owner === owner && (!dim || constantOf(dim) !== undefined);
  if (!isPlain || expr.kind !== "intrinsic" || expr.rank > 0)
    return mapOperands(expr, (operand) => withDeclaredBounds(operand, owner));
  const dimensions = dim ? [variable.dimensions[constantOf(dim)! - 1]] : variable.dimensions;
  if (expr.name !== "size") return dimensions[0][expr.name === "lbound" ? "lower" : "upper"]!;
  return dimensions
    .map(({ lower, upper }) =>
      writtenValueOf(lower) === 1 ? upper! : binary("+", binary("-", upper!, lower!), int(1)),
    )
    .map((extent): Expr => elemental("max", extent, int(0)))
    .reduce((product, extent) => binary("*", product, extent));
}
