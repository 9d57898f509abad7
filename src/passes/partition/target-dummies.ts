// A scalar dummy gets a copy of a mapped element, so a pointer to it cannot outlive the call as Fortran 95 section
// 12.4.1.1 says that one to a TARGET dummy does. A call that may leave such a pointer behind is refused.
import { holdsPointers } from "../../analysis/aliasing";
import type { Effects } from "../../analysis/effects";
import { messages } from "../../base/catalogue";
import type { Diagnostics } from "../../base/diagnostics";
import { declarationOf, isDesignator, rootOf } from "../../ir/build";
import { type CallSite, callsOf } from "../../ir/call-graph";
import type { Expr } from "../../ir/expressions";
import type { Procedure, Variable } from "../../ir/program";
import type { Statement } from "../../ir/statements";
import { exprsOf, forEachStatement, someExpr, someStatement } from "../../ir/walk";
import { mappedElement } from "./gather";

const isTarget = (expr: Expr): boolean =>
  isDesignator(expr) &&
  (Boolean(declarationOf(expr)?.pointer || rootOf(expr)?.target) || (expr.kind !== "variable" && isTarget(expr.base)));

/** Whether the procedure, or one to which it hands the dummy, may aim a pointer at it. */
function aimsAt(procedure: Procedure | undefined, position: number, seen = new Set<Variable>()): boolean {
  const dummy = procedure?.dummies[position];
  if (!dummy?.target || seen.has(dummy)) return false;
  seen.add(dummy);
  const isPart = (expr: Expr | undefined): boolean => expr !== undefined && rootOf(expr) === dummy;
  const constructs = (expr: Expr): boolean =>
    expr.kind === "structure" &&
    expr.type.base === "derived" &&
    expr.type.definition.components.some(({ pointer }, k) => pointer && isPart(expr.values[k]));
  const aims = (s: Statement): boolean =>
    (s.kind === "pointerAssign" && isPart(s.target)) ||
    exprsOf(s).some((expr) => someExpr(expr, constructs)) ||
    callsOf(s).some(({ callee, args }) => args.some((arg, k) => isPart(arg) && aimsAt(callee.procedure, k, seen)));
  return [procedure!, ...procedure!.contains].some(({ body }) => someStatement(body, aims));
}

export function refuseLastingPointers({ body }: Procedure, effects: Effects, diagnostics: Diagnostics): void {
  const leavesPointers = ({ callee }: CallSite): boolean =>
    [callee.procedure?.result, ...(effects.summary(callee)?.defines ?? [])].some((left) => left && holdsPointers(left));
  forEachStatement(body, (s) => {
    for (const site of callsOf(s))
      site.args.forEach((arg, position) => {
        const { procedure } = site.callee;
        const dummy = procedure?.dummies[position];
        if (!arg || !dummy?.target || dummy.dimensions.length > 0 || !mappedElement(arg) || !isTarget(arg)) return;
        if (!aimsAt(procedure, position) || !leavesPointers(site)) return;
        const what = `keeping a pointer to an element of the mapped array '${rootOf(arg)!.spelling}', through the TARGET dummy '${dummy.spelling}',`;
        diagnostics.error(s.location, messages.unsupportedConstruct(what));
      });
  });
}
