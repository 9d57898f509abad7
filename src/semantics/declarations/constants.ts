// Expressions that declarations need to be constant or integer.
import { messages } from "../../base/catalogue";
import { CompileError, type Location } from "../../base/diagnostics";
import { constantOf } from "../../ir/build";
import { fix, fixing, readsTable } from "../../ir/constants";
import { mapOperands } from "../../ir/walk";
import type { Expr } from "../../ir/expressions";
import type { Variable } from "../../ir/program";
import { INTEGER, type Type } from "../../ir/types";
import type * as ast from "../../syntax/ast";
import { analyzeExpression, convertTo, mention } from "../expressions";
import { assignedValue } from "../expressions/conversion";
import { constantValue, isConstant, literal } from "../expressions/folding";
import type { Scope } from "../scope";

/** Declarations are not ordered by the arrays and records that their formulas read, so they take the value instead. */
function withoutTables(value: Expr): Expr {
  if (value.kind === "arrayConstant") return { ...value, elements: value.elements.map(withoutTables) };
  if (value.kind === "literal" && readsTable(value)) {
    fix(value, "a declaration that uses it");
    return literal(value.type, value.value);
  }
  return mapOperands(value, withoutTables);
}

export function integerExpression(scope: Scope, source: ast.Expr): Expr {
  const value = constantValue(analyzeExpression(scope, source), source.location);
  if (value.type.base !== "integer" || value.rank > 0)
    throw new CompileError(source.location, messages.sizeNotScalarInteger(mention(source)));
  if (value.kind === "literal" && Number(value.value) !== (Number(value.value) | 0))
    throw new CompileError(source.location, messages.sizeTooLarge(Number(value.value)));
  return convertTo(withoutTables(value), INTEGER, source.location);
}

/** `use` is what the value is needed for, and so fixes the named constants in it. */
export function integerConstant(scope: Scope, source: ast.Expr, use: string): number {
  const value = fixing(use, () => constantOf(integerExpression(scope, source)));
  if (value === undefined) throw new CompileError(source.location, messages.constantIntegerNeeded(mention(source)));
  return value;
}

export function stringConstant(scope: Scope, source: ast.Argument["value"]): string {
  const value = source.kind === "range" || source.kind === "star" ? undefined : analyzeExpression(scope, source);
  if (value) fix(value, "a declaration that uses it");
  if (value?.kind === "literal" && typeof value.value === "string") return value.value.trim();
  throw new CompileError(source.location, messages.constantStringNeeded());
}

/** Undefined where the extent is not known before the run. */
export function extentOf({ dimensions }: Variable, axis: number): number | undefined {
  const [lower, upper] = [constantOf(dimensions[axis].lower), constantOf(dimensions[axis].upper)];
  return lower === undefined || upper === undefined ? undefined : Math.max(0, upper - lower + 1);
}

export function constantShape(variable: Variable): number[] {
  return variable.dimensions.map((_, axis) => {
    const extent = extentOf(variable, axis);
    if (extent === undefined) throw new CompileError(variable.location, messages.constantBoundsNeeded(variable.name));
    return extent;
  });
}

export function elementCount(variable: Variable): number {
  return constantShape(variable).reduce((product, extent) => product * extent, 1);
}

/** Converts as assignment does. The result is a scalar constant or an `arrayConstant`. */
export function constantOfType(scope: Scope, value: Expr, type: Type, name: string, location: Location): Expr {
  const constant = withoutTables(constantValue(value, location));
  if (!isConstant(constant)) throw new CompileError(location, messages.nonconstantInitialValue(name));
  const converted = (scalar: Expr): Expr => constantValue(assignedValue(scope, scalar, type, location), location);
  return constant.kind === "arrayConstant"
    ? { ...constant, type, elements: constant.elements.map(converted) }
    : converted(constant);
}
