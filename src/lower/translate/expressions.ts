import { isMapped } from "../../ir/build";
import type * as ir from "../../ir/expressions";
import type { Procedure, Variable } from "../../ir/program";
import { LOGICAL, type Type } from "../../ir/types";
import { ABSENT, deref, integer, list, member, runtime, STRING, unwrap, use, VOID } from "../../spmd/build";
import type * as spmd from "../../spmd/ir";
import { type Context, nameOf } from "./context";
import { extrinsicReference, isExtrinsicCall } from "./extrinsic";
import { intrinsicValue } from "./intrinsics";
import { constructorItems } from "./items";

export function elementType(context: Context, type: Type): spmd.Expr {
  if (type.base === "character") {
    return runtime("CHARACTER", [
      type.length ? expression(context, type.length) : context.unsupported("a character array of unknown length"),
    ]);
  }
  const { base, kind } = context.scalarType(type) as Type & { kind: number };
  return runtime(`${base.toUpperCase()}${base === "complex" ? 2 * kind : kind}`);
}

export function boundsOf(context: Context, dimensions: { lower?: ir.Expr; upper?: ir.Expr }[]): spmd.Bounds[] {
  return dimensions.map(({ lower, upper }) => ({
    lower: lower ? expression(context, lower) : integer(1),
    upper: upper && expression(context, upper),
  }));
}

/** As the runtime's `Bounds`. */
export function boundsArguments(bounds: spmd.Bounds[]): spmd.Expr[] {
  return bounds.map(({ lower, upper = runtime("ASSUMED") }) =>
    lower.kind === "literal" && lower.value === 1 ? upper : list([lower, upper]),
  );
}

/** What is assigned to change a scalar, or the target of a pointer or allocatable. */
export function slot(context: Context, variable: Variable): spmd.Expr {
  const holder = use(context.variable(variable));
  return deref(variable.optional ? unwrap(holder) : holder);
}

export function expression(context: Context, expr: ir.Expr): spmd.Expr {
  const inner = (operand: ir.Expr): spmd.Expr => expression(context, operand);
  const optional = (operand: ir.Expr | undefined): spmd.Expr => (operand ? inner(operand) : ABSENT);
  const type = context.valueType(expr.type, expr.rank, isMapped(expr));
  switch (expr.kind) {
    case "literal": {
      const { named, value } = expr;
      if (!named || !context.constants || named.type.base !== expr.type.base) return { kind: "literal", type, value };
      if (!context.constants.has(named)) context.constants.set(named, { name: nameOf(named), type, constant: value });
      const constant = context.constants.get(named)!;
      return constant.constant === value ? use(constant) : { kind: "literal", type, value };
    }
    case "variable":
      return unwrap(slot(context, expr.variable));
    case "index": {
      const array = inner(expr.base);
      if (expr.rank === 0)
        return { kind: "element", type, array, subscripts: (expr.subscripts as ir.Expr[]).map(inner) };
      const subscripts = expr.subscripts.map((s): spmd.Expr | spmd.Triplet =>
        s.kind === "triplet"
          ? {
              kind: "triplet",
              lower: s.lower && inner(s.lower),
              upper: s.upper && inner(s.upper),
              stride: s.stride && inner(s.stride),
            }
          : inner(s),
      );
      return { kind: "section", type, array, subscripts };
    }
    case "substring":
      if (expr.rank > 0) context.unsupported("a substring of an array here");
      return runtime("substring", [inner(expr.base), optional(expr.lower), optional(expr.upper)], STRING);
    case "unary":
      return expr.operator === "parentheses"
        ? inner(expr.operand)
        : { kind: "unary", type, operator: expr.operator, operand: inner(expr.operand) };
    case "binary":
      return { kind: "binary", type, operator: expr.operator, left: inner(expr.left), right: inner(expr.right) };
    case "convert":
      return { kind: "convert", type, operand: inner(expr.operand) };
    case "conditional":
      return {
        kind: "conditional",
        type,
        condition: inner(expr.condition),
        whenTrue: inner(expr.whenTrue),
        whenFalse: inner(expr.whenFalse),
      };
    case "intrinsic":
      return intrinsicValue(context, expr, type);
    case "call":
      return (isExtrinsicCall(context, expr.callee) ? extrinsicReference : call)(context, expr.callee, expr.args, type);
    case "procedure": {
      const { dummy, procedure } = expr.callee;
      return dummy
        ? slot(context, dummy)
        : { kind: "procedure", type: VOID, procedure: context.declaration(procedure!) };
    }
    case "arrayConstant": {
      const values = runtime("arrayOf", [elementType(context, expr.type), list(expr.elements.map(inner))], type);
      return expr.rank === 1 ? values : member(values, "shaped", expr.shape.map(integer), type);
    }
    case "arrayConstructor":
      return runtime("construct", [elementType(context, expr.type), constructorItems(context, expr)], type);
    case "runtime": {
      const args = expr.args?.map(inner);
      return expr.receiver ? member(inner(expr.receiver), expr.name, args, type) : runtime(expr.name, args, type);
    }
    case "list":
      return list(expr.items.map(inner));
    case "elementType":
      return elementType(context, expr.of);
    case "newArray":
      return {
        kind: "newArray",
        type,
        bounds: boundsOf(context, expr.bounds),
        zeroed: false,
        elementType: expr.type.base === "character" ? elementType(context, expr.type) : undefined,
      };
    default:
      return context.unsupported("a value of derived type");
  }
}

export function reference(context: Context, arg: ir.Expr): spmd.Expr {
  const type: spmd.Type = { base: "ref", element: context.scalarType(arg.type) };
  if (arg.kind === "variable") {
    const holder = unwrap(use(context.variable(arg.variable)));
    if (holder.type.base === "ref") return holder;
  } else if (arg.kind === "index" && !isMapped(arg.base)) {
    return {
      kind: "cell",
      type,
      array: expression(context, arg.base),
      subscripts: arg.subscripts.map((s) => expression(context, s as ir.Expr)),
    };
  } else if (arg.kind === "substring") {
    return runtime(
      "substringRef",
      [reference(context, arg.base), ...[arg.lower, arg.upper].map((end) => (end ? expression(context, end) : ABSENT))],
      type,
    );
  }
  return { kind: "box", type, value: expression(context, arg) };
}

export function argument(context: Context, callee: ir.Callee, arg: ir.Expr | undefined, position: number): spmd.Expr {
  if (!arg) return ABSENT;
  const dummy = (callee.procedure ?? (callee.view as Procedure | undefined))?.dummies[position];
  if (dummy?.pointer || dummy?.allocatable)
    return arg.kind === "variable"
      ? use(context.variable(arg.variable))
      : context.unsupported(`this argument for '${dummy.spelling}'`);
  const pass = (): spmd.Expr => {
    if (arg.kind === "procedure") return expression(context, arg);
    if (arg.rank === 0)
      return dummy?.dimensions.length || context.takesReference(callee, position)
        ? reference(context, arg)
        : expression(context, arg);
    const array = expression(context, arg);
    const isContiguous =
      arg.kind === "variable" &&
      arg.variable.storage.class !== "temporary" &&
      !arg.variable.pointer &&
      arg.variable.shape !== "assumedShape";
    if (dummy?.shape === "assumedShape" || dummy?.mapping || isContiguous || isMapped(arg)) return array;
    context.packs = true;
    return { kind: "packed", type: array.type, array, copyBack: context.effects.definesArgument(callee, position) };
  };
  if (arg.kind !== "variable" || !arg.variable.optional || !dummy?.optional) return pass();
  const condition: spmd.Expr = { kind: "present", type: LOGICAL, value: use(context.variable(arg.variable)) };
  return { kind: "conditional", type: VOID, condition, whenTrue: pass(), whenFalse: ABSENT };
}

export function call(
  context: Context,
  callee: ir.Callee,
  actuals: (ir.Expr | undefined)[],
  type: spmd.Type,
): spmd.Expr {
  const args = actuals.map((arg, position) => argument(context, callee, arg, position));
  if (!callee.dummy) return { kind: "call", type, callee: context.declaration(callee.procedure!), args };
  const value = runtime("invoke", [unwrap(slot(context, callee.dummy)), ...args]);
  return type === VOID ? value : { kind: "cast", type, value };
}

/** Stores a scalar that has the target's type. */
export function store(context: Context, target: ir.Expr, value: spmd.Expr): spmd.Statement {
  if (target.kind === "substring") {
    const ends = [target.lower, target.upper].map((end) => (end ? expression(context, end) : ABSENT));
    return store(context, target.base, runtime("overlay", [expression(context, target.base), value, ...ends], STRING));
  }
  const place = expression(context, target);
  if (place.kind === "variable") place.variable.mutable = true;
  const pads = target.type.base === "character" && target.kind === "variable";
  return {
    kind: "assign",
    target: place,
    value: pads ? runtime("fit", [value, member(place, "length")], STRING) : value,
  };
}
