// Can this expression be evaluated twice, or earlier than the program says?
import type { Call, Expr } from "../ir/expressions";
import type { Variable } from "../ir/program";
import { exprsOf, someExpr } from "../ir/walk";
import { isStatementFunction } from "../semantics/declarations/statement-functions";

const isImpureIntrinsic = (expr: Expr): boolean => expr.kind === "intrinsic" && expr.category === "impure";

/** Whether this operation, apart from its operands, may read or change what it does not name. */
export const isOpaqueCall = (expr: Expr): boolean => expr.kind === "call" || isImpureIntrinsic(expr);

export const hasOpaqueCall = (expr: Expr): boolean => someExpr(expr, isOpaqueCall);

/** Whether evaluating it has no effect, so that it may be done any number of times. */
export function hasNoEffect(expr: Expr, isKnownPure: (call: Call) => boolean = () => false): boolean {
  const isPure = (call: Call): boolean => {
    const { procedure } = call.callee;
    // A statement function is as pure as the functions that it names.
    if (procedure && isStatementFunction(procedure))
      return procedure.body.flatMap(exprsOf).every((part) => hasNoEffect(part, isKnownPure));
    return Boolean(procedure?.pure || procedure?.elemental) || isKnownPure(call);
  };
  return !someExpr(expr, (part) => (part.kind === "call" ? !isPure(part) : isImpureIntrinsic(part)));
}

/** Whether it has no effect, and gives one value throughout code that defines only the variables for which `changes` holds. */
export function isInvariantUnder(expr: Expr, changes: (variable: Variable) => boolean): boolean {
  return !someExpr(expr, (part) => (part.kind === "variable" ? changes(part.variable) : isOpaqueCall(part)));
}

/** Whether it may fail if it is moved out from under a condition, or out of a loop that may have no iterations. */
export function mayFault(expr: Expr): boolean {
  return someExpr(expr, (part) => {
    switch (part.kind) {
      case "variable":
        return Boolean(part.variable.optional || (part.variable.pointer && part.rank === 0));
      case "component":
        return Boolean(part.component.pointer && part.rank === 0);
      case "binary":
        return part.operator === "/" && part.right.kind !== "literal";
      case "intrinsic":
        return (part.name === "mod" || part.name === "modulo") && part.args[1]!.kind !== "literal";
      default:
        return part.kind === "call";
    }
  });
}
