// Calls, and the form in which each actual argument goes to its dummy.
import { declarationOf, isDesignator, isMapped } from "../../ir/build";
import { presentValueOf, writtenValueOf } from "../../ir/constants";
import type * as ir from "../../ir/expressions";
import type { Variable } from "../../ir/program";
import { LOGICAL, sameType, type Type } from "../../ir/types";
import { ABSENT, boolean, deref, member, NEVER, runtime, string, unwrap, use, VOID } from "../build";
import type * as spmd from "../ir";
import type { Context } from "./context";
import { elementType, expression } from "./expressions";
import { cellOf, reference, slot, slotOf, substringEnds, targetOf } from "./places";

function isContiguous(array: ir.Expr): boolean {
  if (array.kind === "index") {
    // Whole axes, then at most one range of unit stride, then single subscripts.
    const first = array.subscripts.findIndex((s) => s.kind !== "triplet" || s.lower || s.upper || s.stride);
    const fits = array.subscripts.every((s, axis) =>
      s.kind === "triplet"
        ? first < 0 || (axis <= first && (!s.stride || writtenValueOf(s.stride) === 1))
        : s.rank === 0,
    );
    return fits && isContiguous(array.base);
  }
  const declared = declarationOf(array);
  if (!declared || (array.kind === "component" && array.base.rank > 0)) return false;
  return declared.storage.class !== "temporary" && !declared.pointer && declared.shape !== "assumedShape";
}

/** The actual in consecutive memory, as an explicit-shape or assumed-size dummy takes it. */
function sequenceOf(context: Context, arg: ir.Expr, copyBack: boolean): spmd.Expr {
  const type: spmd.Type = { base: "sequence", element: context.scalarType(arg.type) };
  if (arg.rank > 0) {
    const array = expression(context, arg);
    if (isContiguous(arg) || isMapped(arg)) return array;
    context.packs = true;
    return { kind: "packed", type: array.type, array, copyBack };
  }
  if (arg.kind === "index" && !isMapped(arg.base)) return cellOf(context, arg);
  if (arg.kind === "substring")
    return runtime("substrings", [sequenceOf(context, arg.base, copyBack), ...substringEnds(context, arg)], type);
  context.packs = true;
  const value = expression(context, arg);
  const isSized = arg.type.base !== "character" || presentValueOf(arg.type.length) !== undefined;
  const element = isSized ? elementType(context, arg.type) : runtime("CHARACTER", [member(value, "length")]);
  const scalar: spmd.Expr =
    copyBack || value.kind === "deref"
      ? reference(context, arg)
      : { kind: "box", type: { base: "ref", element: value.type }, value };
  return runtime("inMemory", [element, scalar, boolean(copyBack)], type);
}

/** The actual's memory under the dummy's type. */
function punned(context: Context, arg: ir.Expr, dummy: Variable, copyBack: boolean): spmd.Expr {
  context.packs = true;
  const sized: Type =
    dummy.type.base === "character" && presentValueOf(dummy.type.length) === undefined
      ? { base: "character", length: { kind: "literal", type: { base: "integer", kind: 4 }, rank: 0, value: 1 } }
      : dummy.type;
  const memory = isMapped(arg)
    ? runtime("gathered", [expression(context, arg), boolean(copyBack)])
    : sequenceOf(context, arg, copyBack);
  const bytes = arg.type.base === "derived" ? runtime("recordBytes", [memory, boolean(copyBack)]) : memory;
  return runtime("viewAs", [elementType(context, sized), bytes], {
    base: "ref",
    element: context.scalarType(dummy.type),
  });
}

/** For a POINTER or ALLOCATABLE dummy: a Ref to what holds the actual's target. */
function holderReference(context: Context, arg: ir.Expr, dummy: Variable): spmd.Expr {
  const declared = declarationOf(arg);
  const type = context.holderType(dummy);
  if (!declared?.pointer && !declared?.allocatable) return { kind: "box", type, value: targetOf(context, arg) };
  if (arg.kind === "variable") {
    const holder = use(context.variable(declared));
    return dummy.optional ? holder : unwrap(holder);
  }
  const { receiver, name } = slotOf(context, arg) as spmd.Expr & { kind: "member" };
  return runtime("fieldRef", [receiver, string(name)], type);
}

function passed(context: Context, callee: ir.Callee, arg: ir.Expr, position: number, dummy?: Variable): spmd.Expr {
  if (arg.kind === "variable" && arg.variable.procedure)
    arg = { ...arg, kind: "procedure", callee: { dummy: arg.variable } };
  if (arg.kind === "intrinsic" && arg.name === "null") return ABSENT;
  // A dummy that is only declared, or only handed on, may be given a procedure for data or data for a procedure.
  if (dummy && Boolean(dummy.procedure) !== (arg.kind === "procedure"))
    return { kind: "cast", type: NEVER, value: arg.kind === "procedure" ? expression(context, arg) : ABSENT };
  if (
    arg.kind === "procedure" ||
    dummy?.shape === "assumedShape" ||
    (dummy?.mapping && arg.rank > 0 && sameType(arg.type, dummy.type))
  )
    return expression(context, arg);
  const copyBack = isDesignator(arg) && context.effects.definesArgument(callee, position);
  const isArray = dummy ? dummy.dimensions.length > 0 : arg.rank > 0;
  const byReference = context.takesReference(callee, position);
  if (dummy && !sameType(arg.type, dummy.type)) {
    const view = punned(context, arg, dummy, copyBack);
    return isArray || byReference ? view : deref(view);
  }
  if (isArray) return sequenceOf(context, arg, copyBack);
  return byReference ? reference(context, arg) : expression(context, arg);
}

export function argument(context: Context, callee: ir.Callee, arg: ir.Expr | undefined, position: number): spmd.Expr {
  if (!arg) return ABSENT;
  const dummy = (callee.procedure ?? callee.view)?.dummies[position];
  if (dummy?.pointer || dummy?.allocatable) {
    const holder = holderReference(context, arg, dummy);
    const isAssumed = dummy.type.base === "character" && !dummy.type.length;
    const length = isAssumed && arg.type.base === "character" && arg.type.length;
    return length ? runtime("withLength", [holder, expression(context, length)], holder.type) : holder;
  }
  const value = passed(context, callee, arg, position, dummy);
  // An elemental call takes its optional array one element at a time.
  const declared = declarationOf(
    arg.kind === "index" && arg.base.kind === "variable" && arg.base.variable.optional ? arg.base : arg,
  );
  if (!dummy?.optional || !declared || !(declared.optional || declared.pointer || declared.allocatable)) return value;
  // What is absent, or has no target, is passed on as absent.
  if (value.kind === "unwrap" && !(declared.optional && (declared.pointer || declared.allocatable))) return value.value;
  const holder = declared.optional ? use(context.variable(declared)) : slotOf(context, arg);
  const condition: spmd.Expr = { kind: "present", type: LOGICAL, value: holder };
  return { kind: "conditional", type: VOID, condition, whenTrue: value, whenFalse: ABSENT };
}

/** `resultLength` follows the arguments where the function's result has, or may have, an assumed length. */
export function call(
  context: Context,
  callee: ir.Callee,
  actuals: (ir.Expr | undefined)[],
  type: spmd.Type,
  resultLength?: ir.Expr,
): spmd.Expr {
  // A scalar in memory serves an unknown callee both as a Ref and as an array of one element.
  const mayBeSequence = (arg: ir.Expr | undefined, position: number): arg is ir.Expr =>
    !callee.procedure &&
    !callee.view &&
    arg?.rank === 0 &&
    arg.kind !== "procedure" &&
    !declarationOf(arg)?.procedure &&
    context.references.mayExpectArray(actuals.length, position);
  const args = actuals.map((arg, position) =>
    mayBeSequence(arg, position)
      ? sequenceOf(context, arg, isDesignator(arg))
      : argument(context, callee, arg, position),
  );
  if (resultLength) args.push(expression(context, resultLength));
  if (!callee.dummy) return { kind: "call", type, callee: context.declaration(callee.procedure!), args };
  const value = runtime("invoke", [unwrap(slot(context, callee.dummy)), ...args]);
  return type === VOID ? value : { kind: "cast", type, value };
}
