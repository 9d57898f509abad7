// A remapping moves no array whose values are dead, and a dummy that is overwritten gets none from its actual:
//     REDISTRIBUTE U(BLOCK,*); G = U + 1   =>   REDISTRIBUTE U(BLOCK,*), with G dead; G = U + 1
// Assumes: `ElementLiveness` finds no read of an old value on any path, in any caller.
import type { Procedure, Variable } from "../../ir/program";
import type { Statement } from "../../ir/statements";
import { forEachStatement, mapBodies } from "../../ir/walk";
import type { ElementLiveness } from "../../analysis/element-liveness";
import { isRemappedOnEntry, type Moves } from "./moves";

export function findDeadValues(procedures: Procedure[], moves: Moves, liveness: ElementLiveness): void {
  const dead = new Map<Statement, Variable[]>();
  const changed = new Set<Procedure>();
  for (const procedure of procedures) {
    for (const dummy of procedure.dummies)
      if (isRemappedOnEntry(dummy) && moves.mayMoveFor(dummy) && liveness.isOverwritten(dummy, procedure))
        dummy.mapping = { ...dummy.mapping!, isOverwritten: true };
    forEachStatement(procedure.body, (s) => {
      if (s.kind !== "remap") return;
      const arrays = moves.followersOf(s, procedure).filter((array) => liveness.isDeadAfter(array, s, procedure));
      if (arrays.length === 0) return;
      dead.set(s, arrays);
      changed.add(procedure);
    });
  }
  const marked = (body: Statement[]): Statement[] =>
    body.map((s) => (s.kind === "remap" ? { ...s, dead: dead.get(s) } : mapBodies(s, marked)));
  for (const procedure of changed) procedure.body = marked(procedure.body);
}
