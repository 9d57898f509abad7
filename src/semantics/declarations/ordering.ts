// Orders a unit's variables so that each follows those that its bounds and mapping need.
import { messages } from "../../base/catalogue";
import type { Diagnostics } from "../../base/diagnostics";
import type { Module, Procedure, Variable } from "../../ir/program";
import { componentsOf, needsOf } from "./needs";

function alignedWith({ mapping, passing }: Variable): Variable | undefined {
  const placement = (mapping ?? passing?.mapping)?.placement;
  return placement?.kind === "align" && placement.target.kind === "variable" ? placement.target.variable : undefined;
}

function checkAlignmentCycle(variable: Variable, diagnostics: Diagnostics): void {
  const seen = new Set<Variable>();
  for (let next = alignedWith(variable); next && !seen.has(next); next = alignedWith(next)) seen.add(next);
  const location = (variable.mapping ?? variable.passing?.mapping)?.location;
  if (seen.has(variable)) diagnostics.error(location, messages.circularAlignment(variable.name));
}

export function orderVariables(unit: Procedure | Module, diagnostics: Diagnostics): void {
  const waiting = new Set(unit.variables);
  const ordered: Variable[] = [];
  const visit = (variable: Variable): void => {
    if (!waiting.delete(variable)) return;
    checkAlignmentCycle(variable, diagnostics);
    for (const needy of [variable, ...componentsOf(variable.type)]) {
      for (const need of needsOf(needy)) if (!need.isOfActual) visit(need.variable);
    }
    ordered.push(variable);
  };
  unit.variables.forEach(visit);
  unit.variables = ordered;
}
