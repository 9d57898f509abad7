// Orders a unit's variables so that each follows those that its bounds and mapping need.
import type { Diagnostics } from "../../diagnostics";
import { refer } from "../../ir/build";
import type { Expr, Subscript } from "../../ir/expressions";
import type { AlignSubscript, Placement } from "../../ir/mapping";
import type { Module, Procedure, Variable } from "../../ir/program";
import { forEachExpr } from "../../ir/walk";

type Needs = (Expr | undefined)[];

function subscriptNeeds(subscript: Subscript | AlignSubscript): Needs {
  switch (subscript.kind) {
    case "triplet":
      return [subscript.lower, subscript.upper, subscript.stride];
    case "linear":
      return [subscript.stride, subscript.offset];
    case "fixed":
      return [subscript.index];
    default:
      return subscript.kind === "replicated" ? [] : [subscript];
  }
}

function placementNeeds(placement: Placement | undefined): Needs {
  if (placement?.kind === "align") return [placement.target, ...placement.subscripts.flatMap(subscriptNeeds)];
  if (placement?.kind !== "distribute") return [];
  const { formats, onto } = placement;
  const sizes = (formats === "transcriptive" ? [] : formats).map((format) =>
    "table" in format ? format.table : "size" in format ? format.size : undefined,
  );
  return typeof onto === "object"
    ? [...sizes, refer(onto.processors), ...(onto.section ?? []).flatMap(subscriptNeeds)]
    : sizes;
}

function forEachNeeded(needs: Needs, visit: (variable: Variable) => void): void {
  for (const need of needs.filter((expr) => expr !== undefined)) {
    forEachExpr(need, (expr) => {
      if (expr.kind === "variable") visit(expr.variable);
      if (expr.kind === "literal" && expr.named) visit(expr.named);
    });
  }
}

function alignedWith({ mapping, passing }: Variable): Variable | undefined {
  const placement = (mapping ?? passing?.mapping)?.placement;
  return placement?.kind === "align" && placement.target.kind === "variable" ? placement.target.variable : undefined;
}

function checkAlignmentCycle(variable: Variable, diagnostics: Diagnostics): void {
  const seen = new Set<Variable>();
  for (let next = alignedWith(variable); next && !seen.has(next); next = alignedWith(next)) seen.add(next);
  const location = (variable.mapping ?? variable.passing?.mapping)?.location;
  if (seen.has(variable)) diagnostics.error(location, `'${variable.name}' is aligned, in the end, with itself`);
}

export function orderVariables(unit: Procedure | Module, diagnostics: Diagnostics): void {
  const waiting = new Set(unit.variables);
  const ordered: Variable[] = [];
  const visit = (variable: Variable): void => {
    if (!waiting.delete(variable)) return;
    checkAlignmentCycle(variable, diagnostics);
    const { dimensions, type, initial, mapping, passing } = variable;
    const bounds = dimensions.flatMap(({ lower, upper }) => [lower, upper]);
    const length = type.base === "character" ? type.length : undefined;
    // A template or arrangement takes the size of a mapped dummy from its actual, since that dummy may be aligned with it.
    const isDirectiveObject = variable.storage.class === "template" || variable.storage.class === "processors";
    forEachNeeded(
      [...bounds, length, initial, ...placementNeeds((mapping ?? passing?.mapping)?.placement)],
      (needed) => {
        if (!(isDirectiveObject && needed.mapping && needed.shape === "assumedShape")) visit(needed);
      },
    );
    ordered.push(variable);
  };
  unit.variables.forEach(visit);
  unit.variables = ordered;
}
