// Intrinsic and defined operators.
import { messages } from "../../base/catalogue";
import { CompileError, type Location } from "../../base/diagnostics";
import { binary, elemental, int } from "../../ir/build";
import { fix } from "../../ir/constants";
import { lengthOf } from "../intrinsics/inquiries";
import type { Expr } from "../../ir/expressions";
import type { BinaryOperator } from "../../base/operators";
import { INTEGER, isNumeric, type Type } from "../../ir/types";
import type { Scope } from "../scope";
import { chooseSpecific, functionReference, resolveCall } from "./calls";
import {
  commonType,
  conformingRank,
  convertTo,
  describe,
  isArithmetic,
  numberFromCharacters,
  requireKnownSize,
} from "./conversion";
import { fold } from "./folding";

const LOGICAL_OPERATORS = ["and", "or", "eqv", "neqv", "not"];
const ORDERINGS = ["<", "<=", ">", ">="];

const BITWISE: Record<string, string> = { and: "iand", or: "ior", neqv: "ieor", not: "not" };

/** What vendors made of logical operators on integers, of `==` on logicals, and of comparing a number with Hollerith data. */
function legacyOperation(scope: Scope, operator: string, values: Expr[], location: Location): Expr | undefined {
  const all = (base: string): boolean => values.every(({ type }) => type.base === base);
  const isEquality = operator === "==" || operator === "/=";
  if (operator in BITWISE && all("integer")) {
    const type = commonType(values.map((value) => value.type));
    const call = elemental(BITWISE[operator], ...values.map((value) => convertTo(value, type, location)));
    return fold({ ...call, rank: conformingRank(values, location) }, location);
  }
  if (isEquality && all("logical"))
    return binaryOperation(scope, operator === "==" ? "eqv" : "neqv", values[0], values[1], location);
  const type = values.map((value) => value.type).find(isNumeric);
  const text = values.find((value) => value.kind === "literal" && value.type.base === "character");
  if (!isEquality || !type || text?.kind !== "literal") return undefined;
  fix(text, "its use as a number");
  const [left, right] = values.map((value) =>
    value === text ? numberFromCharacters(String(text.value), type) : value,
  );
  return binaryOperation(scope, operator, left, right, location);
}

function definedOperation(scope: Scope, operator: string, values: Expr[], location: Location): Expr {
  const spelling = LOGICAL_OPERATORS.includes(operator) ? `.${operator}.` : operator;
  const entity = scope.lookup(`operator(${spelling})`, location);
  const actuals = values.map((value) => ({ value }));
  if (!entity || !chooseSpecific(entity, actuals)) {
    const types = values.map(({ type }) => describe(type)).join(" and ");
    const legacy = legacyOperation(scope, operator, values, location);
    if (!legacy) throw new CompileError(location, messages.operandTypes(spelling, types));
    scope.diagnostics.extension(location, messages.nonstandardOperandTypes(spelling, types), "legacy operator");
    return legacy;
  }
  return functionReference(resolveCall(scope, entity, spelling, actuals, true, location), undefined, location);
}

export function unaryOperation(scope: Scope, operator: string, operand: Expr, location: Location): Expr {
  const { type, rank } = requireKnownSize(operand, location);
  if (operator === "not" && type.base === "logical")
    return fold({ kind: "unary", operator, type, rank, operand }, location);
  if (!isArithmetic(type) || (operator !== "-" && operator !== "+"))
    return definedOperation(scope, operator, [operand], location);
  return fold({ kind: "unary", operator: operator === "-" ? "negate" : "parentheses", type, rank, operand }, location);
}

function isIntrinsicOperation(operator: string, types: Type[]): boolean {
  const all = (base: string): boolean => types.every((type) => type.base === base);
  if (operator.startsWith(".")) return false;
  if (LOGICAL_OPERATORS.includes(operator)) return all("logical");
  if (operator === "//") return all("character");
  if (all("character")) return ORDERINGS.includes(operator) || operator === "==" || operator === "/=";
  return types.every(isArithmetic) && !(ORDERINGS.includes(operator) && types.some((type) => type.base === "complex"));
}

export function binaryOperation(scope: Scope, written: string, left: Expr, right: Expr, location: Location): Expr {
  const value = operationOn(scope, written, left, right, location);
  const compares = (ORDERINGS.includes(written) || written === "==" || written === "/=") && value.kind !== "call";
  return compares && scope.options.integer8 ? convertTo(value, scope.defaultLogical, location) : value;
}

function operationOn(scope: Scope, written: string, left: Expr, right: Expr, location: Location): Expr {
  const ranksDiffer =
    left.rank > 0 && right.rank > 0 && left.rank !== right.rank && scope.lookup(`operator(${written})`);
  if (ranksDiffer || !isIntrinsicOperation(written, [left.type, right.type]))
    return definedOperation(scope, written, [left, right], location);
  const operator = written as BinaryOperator;
  conformingRank([left, right], location);
  if (left.type.base === "character") {
    const result = binary(operator, left, right);
    if (operator !== "//") return fold(result, location);
    const length = fold(binary("+", lengthOf(left), lengthOf(right)), location);
    const type: Type = length.kind === "literal" ? { base: "character", length } : { base: "character" };
    return fold({ ...result, type }, location);
  }
  const type = commonType([left.type, right.type]);
  const exponent =
    operator === "**" && type.base === "real" && right.kind === "literal" ? Number(right.value) : undefined;
  if (exponent === 2 || exponent === 0.5) fix(right, "a power that became a square or a root");
  // A square and a root are rounded correctly, and cost far less than a general power.
  if (exponent === 2) return fold(binary(operator, convertTo(left, type, location), int(2)), location);
  if (exponent === 0.5 && left.kind !== "literal")
    return fold(elemental("sqrt", convertTo(left, type, location)), location);
  const keepsExponent = operator === "**" && right.type.base === "integer" && type.base !== "integer";
  return fold(
    binary(operator, convertTo(left, type, location), convertTo(right, keepsExponent ? INTEGER : type, location)),
    location,
  );
}
