// Lets a gate move an array only in the calls that may touch it, and move it back only in those that may define it:
//     SUBROUTINE DRAW(U, STEP);  IF (MOD(STEP, 1000) == 0) PRINT *, U   =>   the gate gathers U if MOD(STEP, 1000) == 0
// Assumes: a guard is of scalar arguments, which all processors have alike, and has no effect (`Guards`). Where it would
// fault (`safetyTests`) the array moves.
import type { Effects } from "../analysis/effects";
import { asExpr, Guards, withActuals } from "../analysis/guards";
import { allOf, safetyTests } from "../analysis/preconditions";
import { binary, isMappedArray, not, refer } from "../ir/build";
import { definitionOf } from "../ir/call-graph";
import type { Expr } from "../ir/expressions";
import type { Procedure } from "../ir/program";
import { someExpr } from "../ir/walk";

export function guardGates(procedures: Procedure[], effects: Effects): void {
  const [uses, defines] = [new Guards(effects, "uses"), new Guards(effects, "defines")];
  for (const caller of procedures) {
    const { gate, dummies, body } = caller;
    const call = gate && !gate.mayBeUnderOn ? body.find((s) => s.kind === "call") : undefined;
    const callee = call && definitionOf(call.callee);
    if (!callee) continue;
    const changes = effects.summary({ procedure: caller })!.defines;
    // An argument that is passed by reference may be an element of the very array.
    const isUnsettled = (expr: Expr): boolean =>
      expr.kind === "variable" &&
      Boolean(expr.variable.optional || expr.variable.pointer || changes.has(expr.variable));
    const guardOf = (guards: Guards, position: number): Expr | undefined => {
      const guard = withActuals(guards.of(callee.dummies[position], callee), callee, dummies.map(refer));
      if (guard === true || someExpr(asExpr(guard), isUnsettled)) return undefined;
      const tests = safetyTests(asExpr(guard));
      return tests.length > 0 ? binary("or", not(allOf(tests)), asExpr(guard)) : asExpr(guard);
    };
    gate!.guards = dummies.map((dummy, position) =>
      isMappedArray(dummy) && dummy.shape !== "deferred" && callee.dummies[position]?.dimensions.length
        ? { uses: guardOf(uses, position), defines: guardOf(defines, position) }
        : {},
    );
  }
}
