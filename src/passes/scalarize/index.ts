// Turns array syntax into DO loops marked independent:
//     A(2:N) = B(1:N-1) + SUM(C)   =>   sum = 0; DO i: sum = sum + C(i);  DO i = 2, N: A(i) = B(i-1) + sum
// It assumes only the standard's rules. `Conflicts` says where a temporary can be spared, and each function is called once.
import { type Diagnostics } from "../../base/diagnostics";
import { isElemental } from "../../ir/elemental";
import type { Expr } from "../../ir/expressions";
import type { Procedure } from "../../ir/program";
import type { Statement } from "../../ir/statements";
import { mapBodies, mapPlacement } from "../../ir/walk";
import type { Effects } from "../../analysis/effects";
import { Emitter } from "../emitter";
import { exposeConditions, isLeftToIo, rewritten } from "../hoisting";
import { AssignmentLowering } from "./assignment";
import { computesArray } from "./expressions";
import { fuseLoops } from "./fusion";
import { OperandLowering } from "./operands";

function isElementwise(statement: Statement): boolean {
  if (statement.kind === "assign") return statement.target.rank > 0;
  if (statement.kind !== "call") return statement.kind === "where" || statement.kind === "forall";
  return isElemental(statement.callee) && statement.args.some((arg) => arg?.rank);
}

export function scalarize(
  procedure: Procedure,
  effects: Effects,
  diagnostics: Diagnostics,
  isOn: (name: string) => boolean,
): void {
  const lowerBody = (body: Statement[], inIteration: boolean): Statement[] => {
    const loops = body.flatMap((statement) => diagnostics.attempt(() => lowerStatement(statement, inIteration)) ?? []);
    return isOn("fusion") ? fuseLoops(loops, effects) : loops;
  };

  function lowerStatement(source: Statement, inIteration: boolean): Statement[] {
    const out = new Emitter(source.location);
    if (isElementwise(source)) {
      new AssignmentLowering(effects, inIteration, isOn).lower(source, out);
      return out.finish(source.comments);
    }
    const inner =
      (inIteration && source.kind !== "region") || (source.kind === "do" && source.independent !== undefined);
    const statement = mapBodies(exposeConditions(source, computesArray), (body) => lowerBody(body, inner));
    const operands = new OperandLowering(statement, effects, out, inIteration);
    const lower = (expr: Expr): Expr => operands.lower(expr);
    const lowered = rewritten(statement.kind === "io" ? { ...statement, items: [] } : statement, lower);
    if (lowered.kind === "remap") out.add({ ...lowered, placement: mapPlacement(lowered.placement, lower) });
    else if (lowered.kind !== "io" || source.kind !== "io") out.add(lowered);
    else
      out.add({
        ...lowered,
        items: source.items.map((item) => (isLeftToIo(source, item) ? item : lower(item as Expr))),
      });
    operands.copyBack();
    // A declaration must stay in sight of what follows it; the enclosing scope frees it.
    if (source.kind === "let") out.allocates = false;
    return out.finish(source.comments);
  }

  procedure.body = lowerBody(procedure.body, false);
}
