// The lists of statements within a statement, including the bodies of its lambdas.
import type { Expr, Statement } from "../../../spmd/ir";
import { childrenOf, isExpr, mapChildren } from "../../../spmd/walk";

function holdsStatements(expr: Expr): boolean {
  return childrenOf(expr).some((child) => !isExpr(child) || holdsStatements(child));
}

/** Always a new statement. */
export function mapNested(statement: Statement, map: (body: Statement[]) => Statement[]): Statement {
  const mapExpr = (expr: Expr): Expr => (holdsStatements(expr) ? mapChildren(expr, mapExpr, map) : expr);
  return mapChildren(statement, mapExpr, map);
}
