// The calls of the runtime on strings and records that a kernel may hold, each with the operands that its twin evaluates.
import type { Bounds, Expr, Statement } from "./ir";
import { boundsFrom, lengthOfType } from "./paths";
import type { ExprOf } from "./walk";

/** They take only operands, of which the later ones may be absent. */
const OF_STRINGS = ["blanks", "fit", "substring", "substringRef", "trim", "codesOfString", "stringOfCodes"] as const;

export type StringOperation = (typeof OF_STRINGS)[number];

export const isCallOf = <Name extends string>(
  expr: Expr,
  name: Name,
): expr is ExprOf<"runtime"> & { name: Name; args: Expr[] } => expr.kind === "runtime" && expr.name === name;

export function isStringOperation(expr: Expr): expr is ExprOf<"runtime"> & { name: StringOperation; args: Expr[] } {
  return expr.kind === "runtime" && (OF_STRINGS as readonly string[]).includes(expr.name);
}

/** Of `retyped(sequence, CHARACTER(length)).shaped(bounds)`, which is a dummy's own view of an array of strings. */
export function stringsViewOf(expr: Expr): { sequence: Expr; length: Expr; bounds: Bounds[] } | undefined {
  if (expr.kind !== "member" || expr.name !== "shaped" || !isCallOf(expr.receiver, "retyped")) return undefined;
  const [sequence, type] = expr.receiver.args;
  return { sequence, length: lengthOfType(type)!, bounds: boundsFrom(expr.args!) };
}

/** Of `s = overlay(s, value, from, to)`, which assigns to a substring: the last three. */
export function overlaidBy(statement: Statement): Expr[] | undefined {
  return statement.kind === "assign" && isCallOf(statement.value, "overlay")
    ? statement.value.args.slice(1)
    : undefined;
}

/** Of `target.copyFrom(source)`, which assigns a record. */
export function recordAssignmentOf(expr: Expr): { target: Expr; source: Expr } | undefined {
  const assigns = expr.kind === "member" && expr.name === "copyFrom" && expr.receiver.type.base === "record";
  return assigns ? { target: expr.receiver, source: expr.args![0] } : undefined;
}

/** Of `fieldRef(record, key)`: the path `record.key`. */
export function referredField(expr: Expr): ExprOf<"member"> | undefined {
  if (!isCallOf(expr, "fieldRef") || expr.type.base !== "ref") return undefined;
  const [receiver, key] = expr.args;
  return { kind: "member", type: expr.type.element, receiver, name: (key as ExprOf<"literal">).value as string };
}

/** An array for a new record. It holds `items` over and over, or the elements of `copied`, or else zeros. */
export function componentArrayOf(expr: Expr): { bounds: Bounds[]; items?: Expr[]; copied?: Expr } | undefined {
  if (isCallOf(expr, "componentArray")) return { bounds: boundsFrom(expr.args.slice(1)) };
  if (!isCallOf(expr, "fillElements") && !isCallOf(expr, "copyElements")) return undefined;
  const [array, given] = expr.args;
  const made = componentArrayOf(array);
  return made && (given.kind === "list" ? { ...made, items: given.items } : { ...made, copied: given });
}

/** Of `inMemory(type, scalar, copyBack)`, which passes a scalar for an array. */
export function scalarSequenceOf(expr: Expr): Expr | undefined {
  return isCallOf(expr, "inMemory") ? expr.args[1] : undefined;
}

/** Whether it is one of the above whose other arguments are for the runtime alone. */
export const isCompoundOperation = (expr: Expr): boolean =>
  Boolean(stringsViewOf(expr) ?? referredField(expr) ?? componentArrayOf(expr) ?? scalarSequenceOf(expr));
