// Moves into an internal function each part of a declaration that takes a loop to compute, where later passes can lower it:
//     REAL KEPT(COUNT(X > 0))   =>   REAL KEPT(KEPTSIZE())  ...  FUNCTION KEPTSIZE():  KEPTSIZE = COUNT(X > 0)
// A variable is declared after those that its declaration names, so the function finds them ready.
import { int, refer } from "../ir/build";
import { needsLoop } from "../ir/elemental";
import type { Expr } from "../ir/expressions";
import type { Procedure, Variable } from "../ir/program";
import type { Statement } from "../ir/statements";
import { INTEGER } from "../ir/types";
import { mapHeld, mapOperands, mapPlacement, operands, someExpr } from "../ir/walk";
import { isScattered } from "./scalarize/expressions";

/** A call of a new function of `host`, which gives a scalar or the vector of a GEN_BLOCK or INDIRECT. */
function asCall(value: Expr, { name: stem, location }: Variable, host: Procedure): Expr {
  const { type, rank } = value;
  const name = `${stem}_size${host.contains.length + 1}`;
  const named = { name, spelling: name, location };
  const procedure: Procedure = {
    ...named,
    kind: "function",
    extrinsic: host.extrinsic,
    host,
    pure: true,
    recursive: host.recursive,
    dummies: [],
    variables: [],
    types: [],
    contains: [],
    entries: [],
    body: [],
  };
  const result: Variable = { ...named, type, dimensions: [], storage: { class: "result" }, owner: procedure };
  if (rank > 0) Object.assign(result, { dimensions: [{}], shape: "deferred", allocatable: true });
  const upper: Expr = { kind: "intrinsic", name: "size", category: "inquiry", type: INTEGER, rank: 0, args: [value] };
  const objects = [{ object: refer(result), bounds: [{ lower: int(1), upper }] }];
  const allocation: Statement[] = rank > 0 ? [{ kind: "allocate", location, objects }] : [];
  procedure.result = result;
  procedure.variables = [result];
  procedure.body = [...allocation, { kind: "assign", location, target: refer(result), value }];
  host.contains.push(procedure);
  return { kind: "call", type, rank, callee: { procedure }, args: [] };
}

export function outlineSpecifications(procedure: Procedure): void {
  for (const variable of procedure.variables) {
    const outlined = (expr: Expr): Expr => {
      if (!someExpr(expr, (part) => needsLoop(part) || isScattered(part))) return expr;
      const isSmallest =
        expr.rank > 0 || operands(expr).some(({ rank, type }) => rank > 0 || type.base === "character");
      return isSmallest ? asCall(expr, variable, procedure) : mapOperands(expr, outlined);
    };
    const { type, dimensions, mapping } = variable;
    variable.dimensions = dimensions.map((dimension) => mapHeld(dimension, outlined));
    // The references to the variable share its type.
    if (type.base === "character" && type.length) type.length = outlined(type.length);
    if (mapping) mapping.placement = mapPlacement(mapping.placement, outlined);
  }
}
