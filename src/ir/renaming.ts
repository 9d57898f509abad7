// Puts some variables in the place of others, wherever an expression names them.
import { refer } from "./build";
import type { Expr } from "./expressions";
import type { Variable } from "./program";
import type { Statement } from "./statements";
import { mapAllExprs, mapOperands } from "./walk";

export function renaming(names: ReadonlyMap<Variable, Variable>): (expr: Expr) => Expr {
  const rename = (expr: Expr): Expr =>
    expr.kind === "variable" && names.has(expr.variable)
      ? rename(refer(names.get(expr.variable)!))
      : mapOperands(expr, rename);
  return rename;
}

export const renamedIn = (body: Statement[], names: ReadonlyMap<Variable, Variable>): Statement[] =>
  names.size > 0 ? mapAllExprs(body, renaming(names)) : body;
