// An MPI constant that we lack, or that a unit has not declared, must not pass for an implicitly typed variable.
import { messages } from "../../base/catalogue";
import { rootOf } from "../../ir/build";
import { callsOf, definitionOf } from "../../ir/call-graph";
import type { Expr } from "../../ir/expressions";
import type { Variable } from "../../ir/program";
import type { Statement } from "../../ir/statements";
import { someStatement } from "../../ir/walk";
import { MPI_CONSTANTS } from "../../source/mpi-header";
import type { Specification } from "../declarations/specification";
import { assignedBy } from "../definitions";

/** Whether any statement in sight of the variable may give it a value. `asked` ends the search through recursive calls. */
function mayBeDefined(variable: Variable, asked = new Set<Variable>()): boolean {
  if (asked.has(variable) || !variable.owner) return false;
  asked.add(variable);
  const isIt = (expr: Expr | undefined): boolean => expr !== undefined && rootOf(expr) === variable;
  const defines = (s: Statement): boolean => {
    if (assignedBy(s).some(isIt) || ("stat" in s && isIt(s.stat))) return true;
    if (s.kind === "io" && s.format?.kind === "namelist")
      return s.format.members.some((member) => member.variable === variable);
    return callsOf(s).some(({ callee, args }) => {
      const dummies = definitionOf(callee)?.dummies;
      return args.some((arg, k) => isIt(arg) && (!dummies?.[k] || mayBeDefined(dummies[k], asked)));
    });
  };
  const { owner } = variable;
  const units = owner.kind === "module" ? owner.contains : [owner, ...owner.contains];
  return units.some(({ body }) => someStatement(body, defines));
}

/** A variable whose name begins with MPI_ is the program's own if the program declares it or gives it a value. */
export function checkMpiNames({ scope, contained }: Specification): void {
  for (const variable of scope.implicitlyTyped) {
    const { name, location, storage, dimensions, initial, data, procedure } = variable;
    const isBare =
      ["local", "static"].includes(storage.class) && dimensions.length === 0 && !initial && !data && !procedure;
    if (!name.startsWith("mpi_") || !isBare || mayBeDefined(variable)) continue;
    const message = Object.hasOwn(MPI_CONSTANTS, name)
      ? messages.undeclaredMpiConstant
      : messages.unsupportedMpiConstant;
    scope.diagnostics.error(location, message(name));
  }
  contained.forEach(checkMpiNames);
}
