// INDEPENDENT and the executable directives that enclose statements.
import type { Independent, ReductionClause } from "../../ir/mapping";
import type { Statement } from "../../ir/statements";
import type * as ast from "../../syntax/ast";
import type { Scope } from "../scope";

export function analyzeIndependent(scope: Scope, written: ast.Independent | undefined): Independent | undefined {
  if (!written) return undefined;
  const { location, home } = written;
  const variable = ({ spelling }: ast.Name): Independent["fresh"][number] => scope.variable(spelling, location);
  if (home)
    scope.diagnostics.warning(
      location,
      "ON HOME is not followed: the owner of the left side computes it",
      "placement advice",
    );
  const reductions = written.reductions.map((clause) => ({
    variable: variable(clause.variable),
    operator: clause.operator as ReductionClause["operator"],
    locations: clause.locations.map(variable),
  }));
  return { location, fresh: written.fresh.map(variable), reductions };
}

export function analyzeRegion(scope: Scope, s: ast.StatementOf<"region">, body: Statement[]): Statement[] {
  scope.diagnostics.warning(
    s.location,
    `the ${s.directive.toUpperCase()} directive is not followed: the owner of each left side computes it`,
    "placement advice",
  );
  return body;
}
