// References to intrinsic and library procedures.
import { constantOf, rootOf } from "../../ir/build";
import type * as ir from "../../ir/expressions";
import type { IntrinsicCall } from "../../ir/statements";
import { INTEGER } from "../../ir/types";
import { camelCase } from "../../base/names";
import { presenceOf } from "../../semantics/intrinsics/optionals";
import { ABSENT, deref, evaluate, member, runtime, use } from "../build";
import type * as spmd from "../ir";
import { storedType } from "../../passes/scalarize/expressions";
import { type Context } from "./context";
import { nameOf } from "../../base/names";
import { elementType, expression, reference, store } from "./expressions";
import { runtimeName } from "../../ir/runtime";

export function intrinsicValue(context: Context, expr: ir.Intrinsic, type: spmd.Type): spmd.Expr {
  const inner = (operand: ir.Expr): spmd.Expr => expression(context, operand);
  if (expr.category === "inquiry") return inquiry(context, expr);
  if (expr.name === "null") return ABSENT;
  if (expr.name === "exact_value") return runtime("exactValue", [reference(context, expr.args[0]!)], type);
  if (expr.name === "transfer") return transfer(context, expr, type);

  if (expr.category === "elemental")
    return { kind: "intrinsic", type, name: expr.name, args: expr.args.map((arg) => arg && inner(arg)) };
  const args = expr.args.map((arg) => passed(context, arg, inner));
  // A scalar has no descriptor to tell the runtime its type.
  if (expr.name === "spread" && expr.rank === 1) args.push(elementType(context, storedType(expr.args[0]!)));
  return runtime(runtimeName(camelCase(expr.name)), args, type);
}

/** An OPTIONAL dummy that is absent goes to the runtime as undefined. */
function passed(context: Context, arg: ir.Expr | undefined, pass: (arg: ir.Expr) => spmd.Expr): spmd.Expr {
  if (!arg) return ABSENT;
  const value = pass(arg);
  const presence = presenceOf(arg);
  // What is merely unwrapped is undefined already.
  if (!presence || value.kind === "unwrap") return value;
  const fallback: spmd.Expr = { kind: "unwrap", type: value.type, value: ABSENT };
  return {
    kind: "conditional",
    type: value.type,
    condition: expression(context, presence),
    whenTrue: value,
    whenFalse: fallback,
  };
}

function transfer(context: Context, call: ir.Intrinsic, type: spmd.Type): spmd.Expr {
  const [source, size] = call.args as [ir.Expr, ir.Expr?];
  const value = expression(context, source);
  const bytes =
    source.rank === 0 && source.type.base !== "character"
      ? runtime("scalarBytes", [elementType(context, source.type), value])
      : runtime(source.rank > 0 ? "arrayBytes" : "stringBytes", [value]);
  const count = passed(context, size, (arg) => expression(context, arg));
  return runtime(call.rank > 0 ? "transferToArray" : "transfer", [bytes, elementType(context, call.type), count], type);
}

function inquiry(context: Context, { name, ownBound, args: [subject, second] }: ir.Intrinsic): spmd.Expr {
  const value = expression(context, subject!);
  if (name === "len")
    return subject!.rank > 0
      ? member(member(value, "type"), "slots", undefined, INTEGER)
      : member(value, "length", undefined, INTEGER);
  if (name === "size" && !second) return member(value, "size", undefined, INTEGER);
  const dim = constantOf(second);
  const which = name === "size" ? "extent" : ownBound && (name === "lbound" ? "lower" : "upper");
  if (which && dim) return { kind: "bound", type: INTEGER, array: value, axis: dim - 1, which };
  return runtime(runtimeName(name), [value, expression(context, second!)], INTEGER);
}

/** A scalar that the subroutine defines, but that has no Ref of its own, is copied in and out. */
export function intrinsicCall(context: Context, call: IntrinsicCall): spmd.Statement[] {
  const { name, args, defines, byReference, narrowed } = call;
  const before: spmd.Statement[] = [];
  const after: spmd.Statement[] = [];
  const defined = (arg: ir.Expr): spmd.Expr => {
    const value = reference(context, arg);
    const root = rootOf(arg);
    if (value.kind !== "box" || !root) return value;
    const variable = { name: `${nameOf(root)}Ref`, type: value.type };
    before.push({ kind: "let", variable, value });
    after.push(store(context, arg, deref(use(variable))));
    return use(variable);
  };
  const values = args.map((arg, position) =>
    passed(context, arg, (given) => {
      if (given.rank === 0 && defines[position]) return defined(given);
      return given.rank === 0 && byReference?.[position] ? reference(context, given) : expression(context, given);
    }),
  );
  const taken = values.map((value, position) => (narrowed?.[position] ? runtime("narrowed", [value]) : value));
  return [...before, evaluate(runtime(runtimeName(camelCase(name)), taken)), ...after];
}
