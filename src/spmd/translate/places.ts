// Designators as places: what holds them, what refers to them, and how they are stored into.
import { constantOf, declarationOf, isDesignator, isMapped, refer, rootOf, temporary } from "../../ir/build";
import { fixing, writtenValueOf } from "../../ir/constants";
import type * as ir from "../../ir/expressions";
import type { Variable } from "../../ir/program";
import { INTEGER, LOGICAL, type Type } from "../../ir/types";
import { ABSENT, deref, evaluate, integer, lambda, member, runtime, STRING, string, use } from "../build";
import type * as spmd from "../ir";
import { checkedString, required } from "./checks";
import type { Context } from "./context";
import { elementType, expression, functionValue } from "./expressions";
import { keyOf, ownsMemory } from "./records";

/** What is assigned to change a scalar, or the target of a pointer or allocatable. */
export function slot(context: Context, variable: Variable): spmd.Expr {
  const holder = use(context.variable(variable));
  return deref(variable.optional ? required(context, variable, holder, "present") : holder);
}

/** The same for a whole variable or a component of a scalar. */
export function slotOf(context: Context, designator: ir.Expr): spmd.Expr {
  if (designator.kind !== "component") return slot(context, declarationOf(designator)!);
  const { base, component } = designator;
  return member(expression(context, base), keyOf(component), undefined, context.holderType(component));
}

/** The value of a whole variable or a component of a scalar. A pointer stands for its target. */
export function valueOf(context: Context, designator: ir.VariableRef | ir.Component): spmd.Expr {
  const declared = declarationOf(designator)!;
  const held = slotOf(context, designator);
  return deref(required(context, declared, held, declared.pointer ? "associated" : "allocated"));
}

/** `records(:)%x`, or one element of such a component. */
export function partsOf(context: Context, parts: ir.Designator, type: spmd.Type): spmd.Expr {
  const hasOwnRank = (part: ir.Expr): boolean =>
    !isDesignator(part) ||
    part.kind === "variable" ||
    (part.kind === "index" ? hasOwnRank(part.base) : part.base.rank === 0);
  let records: ir.Expr = parts;
  while (!hasOwnRank(records)) records = (records as ir.Component).base;
  const element = temporary("element", records.type, context.location);
  const within = (part: ir.Expr): ir.Expr => {
    if (part === records) return refer(element);
    return { ...part, rank: part.rank - records.rank, base: within((part as ir.Component).base) } as ir.Expr;
  };
  const select = lambda([context.variable(element)], reference(context, within(parts)));
  return runtime("partsOf", [expression(context, records), elementType(context, parts.type), select], type);
}

export function substringEnds(context: Context, { lower, upper }: ir.Substring): spmd.Expr[] {
  return [lower, upper].map((end) => (end ? expression(context, end) : ABSENT));
}

export function cellOf(context: Context, element: ir.Index): spmd.Expr {
  const type: spmd.Type = { base: "ref", element: context.scalarType(element.type) };
  const array = expression(context, element.base);
  return { kind: "cell", type, array, subscripts: element.subscripts.map((s) => expression(context, s as ir.Expr)) };
}

/** A scalar as a Ref: to its own storage if it is a variable, else to a copy. */
export function reference(context: Context, arg: ir.Expr): spmd.Expr {
  const type: spmd.Type = { base: "ref", element: context.scalarType(arg.type) };
  if (arg.kind === "index" && !isMapped(arg.base)) return cellOf(context, arg);
  if (arg.kind === "substring")
    return runtime("substringRef", [reference(context, arg.base), ...substringEnds(context, arg)], type);
  const value = expression(context, arg);
  if (arg.kind === "unary") return { kind: "box", type, value };
  if (value.kind === "deref") return value.ref;
  if (arg.type.base === "derived") return runtime("recordRef", [value], type);
  if (arg.kind === "component" && value.kind === "member")
    return runtime("fieldRef", [value.receiver, string(value.name)], type);
  if (
    arg.kind !== "variable" ||
    ["temporary", "parameter"].includes(arg.variable.storage.class) ||
    arg.variable.intent === "in"
  ) {
    return { kind: "box", type, value };
  }
  const given = { name: "value", type: value.type };
  return runtime("accessor", [lambda([], value), lambda([given], [store(context, arg, use(given))])], type);
}

/** What a pointer holds when it points at `expr`: an array, a record or a Ref. A pointer gives its own target, if any. */
export function targetOf(context: Context, expr: ir.Expr): spmd.Expr {
  if (expr.kind === "intrinsic" && expr.name === "null") return ABSENT;
  if (expr.type.base === "opaque") return expression(context, expr);
  if (expr.kind === "call") return functionValue(context, expr);
  const declared = declarationOf(expr);
  if (declared?.pointer || declared?.allocatable) return slotOf(context, expr);
  if (expr.rank === 0 && expr.kind === "index" && isMapped(expr.base)) {
    context.unsupported(`pointing at one element of the mapped array '${rootOf(expr)!.spelling}'`);
  }
  return expr.rank > 0 || expr.type.base === "derived" ? expression(context, expr) : reference(context, expr);
}

/** PRESENT, ALLOCATED and ASSOCIATED, which ask about the holder and not its value. Undefined for other intrinsics. */
export function holderInquiry(
  context: Context,
  { name, args: [subject, target] }: ir.Intrinsic,
): spmd.Expr | undefined {
  if (name === "present") return { kind: "present", type: LOGICAL, value: use(context.variable(rootOf(subject!)!)) };
  if (name !== "allocated" && name !== "associated") return undefined;
  const held = targetOf(context, subject!);
  return target
    ? runtime("associated", [held, targetOf(context, target)], LOGICAL)
    : { kind: "present", type: LOGICAL, value: held };
}

/** Gives a pointer or allocatable another target. */
export function repoint(context: Context, pointer: ir.Designator, value: spmd.Expr): spmd.Statement {
  const target = slotOf(context, pointer);
  if (target.kind === "variable") target.variable.mutable = true;
  return { kind: "assign", target, value };
}

/** A string padded or cut to the type's length, or else to that of `like`. Other values stay as they are. */
export function fittedTo(type: Type, value: spmd.Expr, like?: spmd.Expr): spmd.Expr {
  if (type.base !== "character") return value;
  const length = like ? writtenValueOf(type.length) : fixing("a character length", () => constantOf(type.length));
  if (value.kind === "literal" && String(value.value).length === length) return value;
  return runtime(
    "fit",
    [value, length === undefined ? member(like!, "length", undefined, INTEGER) : integer(length)],
    STRING,
  );
}

/** Stores a scalar that has the target's type. */
export function store(context: Context, target: ir.Expr, value: spmd.Expr): spmd.Statement {
  if (target.kind === "substring") {
    const ends = substringEnds(context, target);
    const whole = checkedString(context, target, expression(context, target.base), ends);
    return assign(expression(context, target.base), runtime("overlay", [whole, value, ...ends], STRING));
  }
  const place = expression(context, target);
  const isOwner = ownsMemory(target.type) && rootOf(target)?.storage.class !== "temporary";
  if (isOwner && !(target.kind === "index" && isMapped(target.base)))
    return evaluate(runtime("assignRecord", [place, value]));
  if (place.kind === "element") return assign(place, value);
  if (target.type.base === "derived") return evaluate(member(place, "copyFrom", [value]));
  return assign(place, fittedTo(target.type, value, place));
}

function assign(target: spmd.Expr, value: spmd.Expr): spmd.Statement {
  if (target.kind === "variable") target.variable.mutable = true;
  return { kind: "assign", target, value };
}
