// Shadow cells belong to whoever allocates an array, so the widths that its users need are handed back to there:
//     CALL SMOOTH(U), where the dummy has SHADOW(1:1)   =>   U has SHADOW(1:1)
// It assumes nothing: the runtime copies what does not fit in a shadow.
import { declarationOf, isMappedArray, refer } from "../../ir/build";
import type { Expr } from "../../ir/expressions";
import type { Procedure, Variable } from "../../ir/program";
import { propertiesOf } from "../../ir/runtime";
import { forEachStatement } from "../../ir/walk";
import { widenShadow } from "../../analysis/static-mapping";
import { callsOf } from "../../ir/call-graph";

interface Flow {
  user: Variable;
  owner: Variable;
  /** By axis of the user: the owner's. */
  axes: number[];
}

function flowFrom(user: Variable | undefined, part: Expr | undefined): Flow[] {
  const owner = part && declarationOf(part.kind === "index" ? part.base : part);
  if (!user || !owner || !isMappedArray(user) || !isMappedArray(owner)) return [];
  const axes = owner.dimensions.flatMap((_, axis) =>
    part!.kind !== "index" || part!.subscripts[axis].kind === "triplet" ? [axis] : [],
  );
  return axes.length === user.dimensions.length ? [{ user, owner, axes }] : [];
}

function arrayNamedBy(value: Expr | undefined): Expr | undefined {
  const isHandedOn = value?.kind === "runtime" && !value.receiver && propertiesOf(value.name).mayReturnArgument;
  return isHandedOn ? value.args![0] : value;
}

export function shareShadows(procedures: Procedure[]): void {
  const flows: Flow[] = [];
  for (const procedure of procedures) {
    for (const variable of procedure.variables) {
      const { storage } = variable;
      if (storage.class === "block" && storage.primary) flows.push(...flowFrom(variable, refer(storage.primary)));
    }
    forEachStatement(procedure.body, (statement) => {
      if (statement.kind === "let") flows.push(...flowFrom(statement.variable, arrayNamedBy(statement.value)));
      if (statement.kind === "pointerAssign")
        flows.push(...flowFrom(declarationOf(statement.pointer), statement.target));
      for (const { callee, args } of callsOf(statement))
        flows.push(...args.flatMap((arg, position) => flowFrom(callee.procedure?.dummies[position], arg)));
    });
  }
  for (let changed = true; changed;) {
    changed = false;
    for (const { user, owner, axes } of flows)
      user.mapping!.shadow?.forEach(
        ([low, high], axis) => (changed = widenShadow(owner, axes[axis], low, high) || changed),
      );
  }
}
