// Reads what ON and REDUCTION say of the loops round them, before the loops are lowered:
//     DO I: ON HOME (A(I)) B(I) = 0   =>   DO I, ON HOME (A(I)): B(I) = 0
// It assumes nothing: a home is a wish, which partitioning follows only where the loop can be split.
import { messages } from "../base/catalogue";
import type { Diagnostics } from "../base/diagnostics";
import { rootOf } from "../ir/build";
import type { Expr } from "../ir/expressions";
import type { Procedure } from "../ir/program";
import type { Do, Region, Statement } from "../ir/statements";
import { isNumeric } from "../ir/types";
import { mapAllExprs, mapBodies, mapOperands, someExprIn } from "../ir/walk";
import type { Effects } from "../analysis/effects";
import { mentions, reductionOperator, searchFor } from "../analysis/scalars";

/** `S = S + D` is a reduction statement even if D has a wider type than S. */
const withoutConversions = (expr: Expr): Expr =>
  expr.kind === "convert" ? withoutConversions(expr.operand) : mapOperands(expr, withoutConversions);

/** HPF 2.0 section 5.1.3. */
function checkReductions(loop: Do, diagnostics: Diagnostics): void {
  const { reductions, fresh, location } = loop.independent!;
  for (const { variable, operator } of reductions) {
    const isUsed = someExprIn(loop.body, (expr) => expr.kind === "variable" && expr.variable === variable);
    const divides = (expr: Expr): boolean =>
      expr.kind === "binary" && expr.operator === "/" && mentions(expr.left, variable);
    if (fresh.includes(variable)) diagnostics.error(location, messages.reductionVariableIsNew(variable.spelling));
    else if (!isNumeric(variable.type)) diagnostics.error(location, messages.reductionVariableType(variable.spelling));
    else if (
      isUsed &&
      !operator &&
      !reductionOperator([loop], variable) &&
      !reductionOperator(mapAllExprs(loop.body, withoutConversions), variable) &&
      !searchFor([loop], variable) &&
      !someExprIn(loop.body, divides)
    ) {
      diagnostics.error(location, messages.reductionVariableMisused(variable.spelling));
    }
  }
}

/** An ON block of plain computation within a loop says who runs each iteration, and becomes the loop's home. */
export function placeLoops(procedure: Procedure, effects: Effects, diagnostics: Diagnostics): void {
  const isHint = (region: Region): boolean => {
    const { collective } = effects.of(region.body);
    return !collective && region.home!.kind === "index" && rootOf(region.home!)?.storage.class !== "processors";
  };
  const place = (body: Statement[], loops: Do[]): Statement[] =>
    body.flatMap((s): Statement[] => {
      if (s.kind === "do") {
        if (s.independent) checkReductions(s, diagnostics);
        const loop: Do = { ...s, home: s.independent?.home };
        loop.body = place(s.body, [...loops, loop]);
        return [loop];
      }
      if (s.kind === "forall" && s.independent?.home)
        diagnostics.warning(s.location, messages.forallHomeIgnored(), "ON not followed");
      if (s.kind !== "region") return [mapBodies(s, (inner) => place(inner, loops))];
      const driver = s.directive === "on" ? loops.find(({ variable }) => mentions(s.home!, variable)) : undefined;
      if (s.directive === "resident") diagnostics.extension(s.location, messages.residentOutsideOn(), "stray RESIDENT");
      if (s.directive === "on" && !(driver && isHint(s))) return [{ ...s, body: place(s.body, loops) }];
      if (driver) {
        driver.home ??= s.home;
        const { independent, body: all } = loops.at(-1)!;
        const isWholeBody = all.every((other) => other === s || other.kind === "nothing");
        if (independent && isWholeBody)
          loops.at(-1)!.independent = { ...independent, fresh: [...independent.fresh, ...s.fresh] };
      }
      return [{ kind: "nothing", location: s.location, comments: s.comments }, ...place(s.body, loops)];
    });
  procedure.body = place(procedure.body, []);
}
