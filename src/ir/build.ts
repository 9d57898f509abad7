// Builds and inspects nodes of the global IR.
import type { Location } from "../base/diagnostics";
import type { Designator, Expr, Index, Intrinsic, Subscript, VariableRef } from "./expressions";
import type { BinaryOperator } from "../base/operators";
import type { Variable } from "./program";
import { INTEGER, LOGICAL, type Type } from "./types";
import { fix, presentValueOf } from "./constants";

export function int(value: number): Expr {
  return { kind: "literal", type: INTEGER, rank: 0, value };
}

export function bool(value: boolean): Expr {
  return { kind: "literal", type: LOGICAL, rank: 0, value };
}

export function text(value: string): Expr {
  return { kind: "literal", type: { base: "character", length: int(value.length) }, rank: 0, value };
}

export function refer(variable: Variable): VariableRef {
  return { kind: "variable", type: variable.type, rank: variable.dimensions.length, variable };
}

export function index(base: Designator, subscripts: Subscript[]): Index {
  const rank = subscripts.filter((subscript) => subscript.kind === "triplet" || subscript.rank > 0).length;
  return { kind: "index", type: base.type, rank, base, subscripts };
}

export function binary(operator: BinaryOperator, left: Expr, right: Expr): Expr {
  const type = ["==", "/=", "<", "<=", ">", ">="].includes(operator) ? LOGICAL : left.type;
  return { kind: "binary", type, rank: Math.max(left.rank, right.rank), operator, left, right };
}

export function not(operand: Expr): Expr {
  return { kind: "unary", operator: "not", type: operand.type, rank: operand.rank, operand };
}

/** An elemental intrinsic whose result has its first argument's type. */
export function elemental(name: string, ...args: Expr[]): Intrinsic {
  return { kind: "intrinsic", name, category: "elemental", type: args[0].type, rank: args[0].rank, args };
}

/** A variable for a `let` or a loop to declare. An array takes the bounds of its value. */
export function temporary(name: string, type: Type, location: Location, rank = 0): Variable {
  const dimensions = Array.from({ length: rank }, () => ({}));
  const shape = rank > 0 ? "deferred" : undefined;
  return { name, spelling: name, location, type, dimensions, shape, storage: { class: "temporary" } };
}

/** The value of an INTEGER literal. This fixes the named constants in it; `constants.ts` has questions that do not. */
export function constantOf(expr: Expr | undefined): number | undefined {
  const value = presentValueOf(expr);
  if (value !== undefined) fix(expr!);
  return value;
}

export function isDesignator(expr: Expr): expr is Designator {
  return expr.kind === "variable" || expr.kind === "index" || expr.kind === "component" || expr.kind === "substring";
}

/** The variable that a designator is part of. */
export function rootOf(expr: Expr): Variable | undefined {
  if (expr.kind === "variable") return expr.variable;
  return isDesignator(expr) ? rootOf(expr.base) : undefined;
}

/** The variable or component that a designator is the whole of. */
export function declarationOf(expr: Expr): Variable | undefined {
  return expr.kind === "variable" ? expr.variable : expr.kind === "component" ? expr.component : undefined;
}

export function isMappedArray(variable: Variable): boolean {
  return variable.mapping !== undefined && variable.dimensions.length > 0 && variable.storage.class !== "template";
}

/** At any depth. */
export function hasMappedComponent(type: Type): boolean {
  return (
    type.base === "derived" &&
    type.definition.components.some((part) => !part.pointer && (isMappedArray(part) || hasMappedComponent(part.type)))
  );
}

/** Whether the value is a DistributedArray at run time. */
export function isMapped(expr: Expr): boolean {
  if (expr.rank === 0) return false;
  switch (expr.kind) {
    case "variable":
      return isMappedArray(expr.variable);
    case "component":
      return expr.base.rank > 0 ? isMapped(expr.base) : isMappedArray(expr.component);
    case "index":
    case "substring":
      return isMapped(expr.base);
    case "call": {
      const { procedure, view } = expr.callee;
      return Boolean(procedure?.result?.mapping ?? (view ?? procedure)?.result?.passing?.mapping);
    }
    case "intrinsic":
    case "runtime":
      return expr.distributed === true;
    default:
      return false;
  }
}
