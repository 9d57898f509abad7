import { CompileError, type Location } from "../../diagnostics";
import { binary } from "../../ir/build";
import type { BinaryOperator, Expr } from "../../ir/expressions";
import { INTEGER, type Type } from "../../ir/types";
import type { Scope } from "../scope";
import { chooseSpecific, functionReference, resolveCall } from "./calls";
import { characters, commonType, conformingRank, convertTo, describe, isArithmetic } from "./conversion";
import { fold, numberOf } from "./folding";

const LOGICAL_OPERATORS = ["and", "or", "eqv", "neqv", "not"];
const ORDERINGS = ["<", "<=", ">", ">="];

function definedOperation(scope: Scope, operator: string, values: Expr[], location: Location): Expr {
  const spelling = LOGICAL_OPERATORS.includes(operator) ? `.${operator}.` : operator;
  const entity = scope.lookup(`operator(${spelling})`, location);
  const actuals = values.map((value) => ({ value }));
  if (!entity || !chooseSpecific(entity, actuals)) {
    throw new CompileError(
      location,
      `'${spelling}' does not apply to ${values.map(({ type }) => describe(type)).join(" and ")}`,
    );
  }
  return functionReference(resolveCall(scope, entity, spelling, actuals, true, location), undefined, location);
}

export function unaryOperation(scope: Scope, operator: string, operand: Expr, location: Location): Expr {
  const { type, rank } = operand;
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
  if (!isIntrinsicOperation(written, [left.type, right.type]))
    return definedOperation(scope, written, [left, right], location);
  const operator = written as BinaryOperator;
  conformingRank([left, right], location);
  if (left.type.base === "character") {
    const length = [left, right].reduce(
      (sum, { type }) => sum + (type.base === "character" && type.length ? numberOf(type.length) : NaN),
      0,
    );
    const result = binary(operator, left, right);
    return fold(
      operator === "//" ? { ...result, type: length >= 0 ? characters(length) : { base: "character" } } : result,
      location,
    );
  }
  const type = commonType([left.type, right.type]);
  const keepsExponent = operator === "**" && right.type.base === "integer" && type.base !== "integer";
  return fold(
    binary(operator, convertTo(left, type, location), convertTo(right, keepsExponent ? INTEGER : type, location)),
    location,
  );
}
