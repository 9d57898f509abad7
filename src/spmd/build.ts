// Builds nodes of the SPMD IR.
import { INTEGER } from "../ir/types";
import type { Expr, Statement, Type, Variable } from "./ir";
import type { RuntimeName } from "../ir/runtime";

export const STRING = { base: "character" } as const;
export const VOID: Type = { base: "opaque", name: "void" };
export const NEVER: Type = { base: "opaque", name: "never" };
export const ABSENT: Expr = { kind: "absent", type: VOID };

export const integer = (value: number): Expr => ({ kind: "literal", type: INTEGER, value });
export const string = (value: string): Expr => ({ kind: "literal", type: STRING, value });
export const boolean = (value: boolean): Expr => ({ kind: "literal", type: { base: "logical", kind: 4 }, value });
export const use = (variable: Variable): Expr => ({ kind: "variable", type: variable.type, variable });
export const list = (items: Expr[]): Expr => ({ kind: "list", type: VOID, items });
export const evaluate = (value: Expr): Statement => ({ kind: "evaluate", value });

export function lambda(parameters: Variable[], body: Statement[] | Expr): Expr {
  return { kind: "lambda", type: VOID, parameters, body };
}

/** Trailing arguments that are absent are left out. */
export function runtime(name: RuntimeName, args?: Expr[], type: Type = VOID): Expr {
  return { kind: "runtime", name, type, args: args?.slice(0, args.findLastIndex((arg) => arg !== ABSENT) + 1) };
}

export function member(receiver: Expr, name: string, args?: Expr[], type: Type = VOID): Expr {
  return { kind: "member", receiver, name, args, type };
}

export function unwrap(value: Expr): Expr {
  return value.type.base === "optional" ? { kind: "unwrap", value, type: value.type.of } : value;
}

export function deref(ref: Expr): Expr {
  return ref.type.base === "ref" ? { kind: "deref", ref, type: ref.type.element } : ref;
}
