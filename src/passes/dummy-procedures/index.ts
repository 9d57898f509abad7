// Calls an actual procedure directly where the whole program shows which it is, and drops the dummy:
//     CALL RK4(LORENZ, Y) ... CALL F(Y, K1)   =>   CALL RK4(Y) ... CALL LORENZ(Y, K1)
// Its effects are then known, so the loops round it can be split and become kernels.
// It assumes that every call is in sight (`Uses.isClosed`), and that the actual fits each call of the dummy (`canStandFor`).
// Calls are changed in place: each change holds wherever the node is shared.
import type { Expr } from "../../ir/expressions";
import type { Procedure, Program, Variable } from "../../ir/program";
import { INTEGER } from "../../ir/types";
import { allProcedures } from "../../ir/walk";
import { nameOf } from "../../base/names";
import { Copies } from "./copies";
import { canStandFor } from "./matching";
import { dummyIn, Uses } from "./uses";

/** The dummies that stand for the same procedure in every call. */
function findBindings(procedures: Procedure[], uses: Uses): Map<Variable, Procedure> {
  const bindings = new Map<Variable, Procedure>();
  for (const procedure of procedures) {
    for (const [position, dummy] of procedure.dummies.entries()) {
      const actual = dummy.procedure && uses.actualOf(uses.callsOf(procedure).map(({ args }) => args[position]));
      if (actual && canStandFor(actual, dummy, uses)) bindings.set(dummy, actual);
    }
  }
  return bindings;
}

function bind(bindings: Map<Variable, Procedure>, uses: Uses): void {
  const handedOn = (arg: Expr | undefined): Expr | undefined => {
    const procedure = bindings.get(dummyIn(arg)!);
    return procedure
      ? { kind: "procedure", callee: { procedure }, type: procedure.result?.type ?? INTEGER, rank: 0 }
      : arg;
  };
  for (const site of uses.sites) {
    const { dummy, procedure, view } = site.callee;
    const stays = (_: unknown, position: number): boolean => !procedure || !bindings.has(procedure.dummies[position]);
    site.args = site.args.filter(stays).map(handedOn);
    if (dummy && bindings.has(dummy)) site.callee = { procedure: bindings.get(dummy) };
    else if (view && !view.dummies.every(stays))
      site.callee = { procedure, view: { ...view, dummies: view.dummies.filter(stays) } };
  }
  for (const [dummy, actual] of bindings) {
    const owner = dummy.owner as Procedure;
    owner.dummies = owner.dummies.filter((other) => other !== dummy);
    owner.variables = owner.variables.filter((other) => other !== dummy);
    owner.comments = [...(owner.comments ?? []), `The dummy procedure ${nameOf(dummy)} is ${nameOf(actual)} here.`];
  }
}

export function bindDummyProcedures(program: Program): void {
  const copies = new Copies(program);
  for (;;) {
    const takers = allProcedures(program).filter(({ dummies }) => dummies.some(({ procedure }) => procedure));
    if (takers.length === 0) return;
    const uses = new Uses(program);
    const closed = takers.filter((procedure) => uses.isClosed(procedure));
    const bindings = findBindings(closed, uses);
    if (bindings.size > 0) bind(bindings, uses);
    else if (!copies.make(closed, uses)) return;
  }
}
