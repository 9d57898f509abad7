// Shadow cells belong to whoever allocates an array, so the widths that its users need are handed back to there.
import { isMappedArray } from "../../ir/build";
import type { Procedure, Variable } from "../../ir/program";
import { forEachStatement } from "../../ir/walk";
import { callsOf } from "../effects";
import { widenShadow } from "./static-mapping";

export function shareShadows(procedures: Procedure[]): void {
  const flows: [Variable, Variable][] = [];
  for (const procedure of procedures) {
    for (const variable of procedure.variables) {
      const { storage } = variable;
      if (storage.class === "block" && storage.primary) flows.push([variable, storage.primary]);
    }
    forEachStatement(procedure.body, (statement) => {
      for (const { callee, args } of callsOf(statement)) {
        args.forEach((arg, position) => {
          const dummy = callee.procedure?.dummies[position];
          if (dummy && arg?.kind === "variable") flows.push([dummy, arg.variable]);
        });
      }
    });
  }
  const mapped = flows.filter(
    ([user, owner]) => isMappedArray(owner) && user.dimensions.length === owner.dimensions.length,
  );
  const widths = (): string => JSON.stringify(mapped.map(([, { mapping }]) => [mapping!.shadow, mapping!.circular]));
  for (let before = ""; before !== widths();) {
    before = widths();
    for (const [{ mapping }, owner] of mapped) {
      mapping?.shadow?.forEach(([low, high], axis) =>
        widenShadow(owner, axis, low, high, Boolean(mapping.circular?.[axis])),
      );
    }
  }
}
