// Rules for a procedure's dummies and result, and for the interfaces that describe it.
import { messages } from "../../base/catalogue";
import type { Diagnostics } from "../../base/diagnostics";
import type { Procedure, Variable } from "../../ir/program";
import { sameType } from "../../ir/types";
import { forEachExpr } from "../../ir/walk";
import type * as ast from "../../syntax/ast";

/** A bound or length is evaluated on entry, when the procedure's own variables have no values (Fortran 95 section 7.1.6.2). */
function checkSizes(procedure: Procedure, diagnostics: Diagnostics): void {
  for (const { dimensions, type, spelling, location } of procedure.variables) {
    const sizes = [
      ...dimensions.flatMap(({ lower, upper }) => [lower, upper]),
      type.base === "character" ? type.length : undefined,
    ];
    for (const size of sizes.filter((expr) => expr !== undefined)) {
      const inquired = new Set<unknown>();
      forEachExpr(size, (expr) => {
        if (expr.kind === "intrinsic" && expr.category === "inquiry") inquired.add(expr.args[0]);
        if (expr.kind === "index" && inquired.has(expr)) inquired.add(expr.base);
        if (expr.kind !== "variable" || expr.variable.owner !== procedure) return;
        const { variable } = expr;
        const isUndefined = variable.storage.class === "local" && !inquired.has(expr);
        if (!isUndefined && variable.spelling !== spelling) return;
        const message = messages.sizeUndefinedOnEntry(spelling, variable.spelling);
        // A call goes by the definition's sizes.
        if (procedure.isInterface) diagnostics.extension(location, message, "size in interface");
        else diagnostics.error(location, message);
      });
    }
  }
}

export function checkProcedure(procedure: Procedure, diagnostics: Diagnostics): void {
  const { dummies, result, elemental, spelling, kind } = procedure;
  if (kind !== "program") checkSizes(procedure, diagnostics);
  const unfit =
    elemental &&
    [...dummies, result].find((variable) => variable && (variable.dimensions.length > 0 || variable.pointer));
  if (unfit) diagnostics.error(procedure.location, messages.elementalNeedsScalar(unfit.spelling, spelling));
}

/** Whether an actual that suits the dummy `seen` can be passed to `own`. Explicit shapes and assumed sizes take any memory. */
function accepts(own: Variable, seen: Variable): boolean {
  if (own.procedure ?? seen.procedure) return true;
  if (own.pointer !== seen.pointer || own.allocatable !== seen.allocatable || (seen.optional && !own.optional))
    return false;
  const takesMemory = own.shape === "explicit" || own.shape === "assumedSize";
  const sharesBytes =
    (takesMemory || !own.shape) && !own.pointer && own.type.base !== "derived" && seen.type.base !== "derived";
  return (
    (takesMemory || own.dimensions.length === seen.dimensions.length) && (sharesBytes || sameType(own.type, seen.type))
  );
}

function differenceOf(view: Procedure, definition: Procedure): string | undefined {
  if (view.kind !== definition.kind) return `it is defined as a ${definition.kind}`;
  if (view.dummies.length !== definition.dummies.length)
    return `it is defined with ${definition.dummies.length} arguments`;
  const { result } = definition;
  if (
    result &&
    view.result &&
    (!sameType(result.type, view.result.type) ||
      result.dimensions.length !== view.result.dimensions.length ||
      result.pointer !== view.result.pointer)
  ) {
    return "their results differ";
  }
  const dummy = view.dummies.find((seen, k) => !accepts(definition.dummies[k], seen));
  return dummy && `they declare '${dummy.spelling}' differently`;
}

/** Calls are checked against the interface, and then made to the definition. */
export function checkCharacteristics(view: Procedure, definition: Procedure, diagnostics: Diagnostics): void {
  const difference =
    view.extrinsic.language === definition.extrinsic.language &&
    view.extrinsic.language === "HPF" &&
    differenceOf(view, definition);
  if (!difference) return;
  diagnostics.error(view.location, messages.interfaceMismatch(view.spelling, difference), [
    { location: definition.location, message: `'${definition.spelling}' is defined here` },
  ]);
}

/** Fortran 95 sections 12.3.2.1.1 and 12.3.2.1.2. */
export function checkOperator({ name, location }: ast.Name, specifics: Procedure[], diagnostics: Diagnostics): void {
  const [isAssignment, isOperator] = [name.startsWith("assignment("), name.startsWith("operator(")];
  for (const { kind, dummies, spelling } of specifics) {
    if (isAssignment && (kind !== "subroutine" || dummies.length !== 2))
      diagnostics.error(location, messages.badDefinedAssignment(spelling));
    if (isOperator && (kind !== "function" || ![1, 2].includes(dummies.length)))
      diagnostics.error(location, messages.badDefinedOperator(spelling));
  }
}
