// Syntax to typed, folded expressions.
import { messages } from "../../base/catalogue";
import { CompileError } from "../../base/diagnostics";
import { int, isDesignator, refer } from "../../ir/build";
import { fixing, isUsersConstant, namedLiteral } from "../../ir/constants";
import type { Designator, Expr } from "../../ir/expressions";
import { DOUBLE, INTEGER, INTEGER8, isNumeric, type NumericType, type Type } from "../../ir/types";
import type * as ast from "../../syntax/ast";
import type { Scope } from "../scope";
import { builtInReference } from "./built-ins";
import { arrayConstructor } from "./constructors";
import { characters, commonType, convertTo, isNull, numberFromBits, withKind } from "./conversion";
import { componentOf, partOf, requireOneArrayPart } from "./designators";
import { constantValue, literal, numberOf } from "./folding";
import { binaryOperation, unaryOperation } from "./operators";
import { procedureOrConstructor } from "./references";
import { MPI_CONSTANTS } from "../../source/mpi-header";
import { addressOf } from "../addresses";
import type { Variable } from "../../ir/program";

export { convertTo } from "./conversion";
export { analyzeActuals } from "./references";

const LONG_DATATYPES: Record<string, string> = {
  mpi_integer: "mpi_integer8",
  mpi_logical: "mpi_logical8",
  mpi_2integer: "mpi_2integer8",
};

const kindOf = (scope: Scope, kind: ast.Expr): number =>
  fixing("a kind", () => numberOf(constantValue(analyzeExpression(scope, kind))));

function numberLiteral(
  scope: Scope,
  { kind, text, kindParameter, location }: ast.Expr & { kind: "integer" | "real" },
): Expr {
  if (text.includes("q")) throw new CompileError(location, messages.quadruplePrecision(text));
  const stated = kindParameter && withKind(kind, kindOf(scope, kindParameter), location);
  if (kind === "real") {
    const value = literal(stated ?? (text.includes("d") ? DOUBLE : scope.defaultReal), Number(text.replace("d", "e")));
    if (!Number.isFinite(numberOf(value))) throw new CompileError(location, messages.constantTooLargeForKind(text));
    return value;
  }
  // One past the largest value is let through, since a minus sign may stand before it.
  const fits = (type: NumericType): boolean => BigInt(text) <= 1n << BigInt(8 * type.kind - 1);
  const type = stated ?? (fits(INTEGER) ? scope.defaultInteger : INTEGER8);
  if (!fits(type)) throw new CompileError(location, messages.constantTooLargeForKind(text));
  if (!stated && type !== scope.defaultInteger)
    scope.diagnostics.nonstandard(location, messages.constantTooLargeForInteger(text));
  return literal(type, BigInt(text));
}

export function analyzeExpression(scope: Scope, expr: ast.Expr): Expr {
  const value = analyzeOrNull(scope, expr);
  if (!isNull(value)) return value;
  throw new CompileError(expr.location, messages.nullAsValue());
}

/** For the few places where NULL() may stand (Fortran 95 section 7.1.4.1). */
export function analyzeOrNull(scope: Scope, expr: ast.Expr): Expr {
  const { location } = expr;
  const inner = (operand: ast.Expr): Expr => analyzeExpression(scope, operand);
  switch (expr.kind) {
    case "name":
      return nameReference(scope, expr);
    case "integer":
    case "real":
      return numberLiteral(scope, expr);
    case "logical":
      return literal(
        expr.kindParameter ? withKind("logical", kindOf(scope, expr.kindParameter), location) : scope.defaultLogical,
        expr.value,
      );
    case "hollerith":
      scope.diagnostics.nonstandard(location, messages.hollerithConstant(expr.value));
      return literal(characters(expr.value.length), expr.value);
    case "string":
      return literal(characters(expr.value.length), expr.value);
    case "boz":
      return literal(expr.value >= 2n ** 32n ? INTEGER8 : scope.defaultInteger, expr.value);
    case "complex": {
      const parts = [inner(expr.re), inner(expr.im)];
      const common = commonType(parts.map(({ type }) => type));
      const kind = common.base === "real" ? common.kind : scope.defaultReal.kind;
      return builtInReference(
        scope,
        "cmplx",
        [...parts, int(kind)].map((value) => ({ value })),
        location,
      );
    }
    case "parentheses":
      return asValue(inner(expr.operand));
    case "passingForm":
      if (expr.form !== "loc") throw new CompileError(location, messages.misplacedPassingForm(expr.form));
      return addressOf(scope, inner(expr.operand), location);
    case "unary":
      return unaryOperation(scope, expr.operator, inner(expr.operand), location);
    case "binary":
      return binaryOperation(scope, expr.operator, inner(expr.left), inner(expr.right), location);
    case "component":
      return requireOneArrayPart(componentOf(scope, inner(expr.base), expr.component), location);
    case "arrayConstructor":
      return arrayConstructor(scope, expr.items, location);
    case "apply": {
      const { base, args } = expr;
      if (base.kind === "component")
        return partOf(scope, componentOf(scope, inner(base.base), base.component), args, location);
      return (
        (base.kind === "name" && procedureOrConstructor(scope, base, args)) ||
        partOf(scope, inner(base), args, location)
      );
    }
  }
}

/** As if in parentheses: a variable becomes a value that no callee can change. */
export function asValue(operand: Expr): Expr {
  return isDesignator(operand)
    ? { kind: "unary", operator: "parentheses", type: operand.type, rank: operand.rank, operand }
    : operand;
}

/** A value for a variable of this type. A constant such as Z'FF' gives that variable's bits. */
export function analyzeValueFor(scope: Scope, expr: ast.Expr, type: Type): Expr {
  return expr.kind === "boz" && isNumeric(type) ? numberFromBits(expr.value, type) : analyzeExpression(scope, expr);
}

export function analyzeScalar(scope: Scope, expr: ast.Expr, type: Type): Expr {
  return asScalar(analyzeExpression(scope, expr), expr, type);
}

export function asScalar(value: Expr, expr: ast.Expr, type: Type): Expr {
  if (value.rank > 0) throw new CompileError(expr.location, messages.scalarNeeded(mention(expr)));
  return convertTo(value, type, expr.location);
}

/** For a message: the name that the expression starts with, in quotes. */
export function mention(expr: ast.Expr): string {
  return "base" in expr ? mention(expr.base) : expr.kind === "name" ? `'${expr.spelling}'` : "this";
}

export function analyzeVariable(scope: Scope, expr: ast.Expr): Designator {
  const value = analyzeExpression(scope, expr);
  let root = value;
  while (isDesignator(root) && root.kind !== "variable") root = root.base;
  if (root.kind === "variable" && root.variable.storage.class !== "parameter") return value as Designator;
  throw new CompileError(expr.location, messages.notAVariable(mention(expr)));
}

export function plainValue({ value }: ast.Argument): ast.Expr {
  if (value.kind === "range" || value.kind === "star")
    throw new CompileError(value.location, messages.expressionNeeded());
  return value;
}

/** Under -i8, the constants of our own modules and headers are default integers, and MPI's datatypes follow theirs. */
function promotedConstant({ options }: Scope, { name, type, initial }: Variable): Expr | undefined {
  if (!options.integer8 || type.base !== "integer") return undefined;
  return literal(
    INTEGER8,
    Object.hasOwn(LONG_DATATYPES, name) ? MPI_CONSTANTS[LONG_DATATYPES[name]] : numberOf(initial!),
  );
}

function nameReference(scope: Scope, { spelling, location }: ast.Name): Expr {
  const variable = scope.variable(spelling, location);
  const { storage, initial, procedure } = variable;
  if (storage.class === "template" || storage.class === "processors")
    throw new CompileError(location, messages.directiveObjectAsValue(spelling));
  if (procedure) throw new CompileError(location, messages.procedureAsVariable(spelling));
  const isNamedConstant =
    storage.class === "parameter" && variable.dimensions.length === 0 && initial?.kind === "literal";
  const promoted = isNamedConstant && !isUsersConstant(variable) && promotedConstant(scope, variable);
  if (promoted) return promoted;
  return isNamedConstant ? namedLiteral(variable, initial) : refer(variable);
}
