// Expressions of the global IR as those of the SPMD IR.
import { isMapped } from "../../ir/build";
import type * as ir from "../../ir/expressions";
import { INTEGER8, type NumericType, type Type } from "../../ir/types";
import { ABSENT, deref, integer, list, member, runtime, STRING, unwrap, use, VOID } from "../build";
import type * as spmd from "../ir";
import { call } from "./calls";
import { checkedSection, checkedString, checkedSubscripts } from "./checks";
import { type Context } from "./context";

import { intrinsicValue } from "./intrinsics";
import { constructorItems } from "./constructors";
import { holderInquiry, partsOf, slot, substringEnds, valueOf } from "./places";
import { ownsMemory, structureValue } from "./records";
import { elementTypeName } from "../../ir/runtime";

export { argument, call } from "./calls";
export { reference, slot, store } from "./places";

/** What a new scalar holds: zero, false, blanks or a record with its defaults. */
export function zeroOf(context: Context, type: Type): spmd.Expr {
  const scalar = context.scalarType(type);
  if (scalar.base === "record") return { kind: "newRecord", type: scalar, record: scalar.record };
  if (scalar.base === "character") {
    const { length } = type as Type & { base: "character" };
    return runtime("blanks", [length ? expression(context, length) : integer(0)], STRING);
  }
  const zeros = { logical: false, complex: { re: 0, im: 0 }, real: 0, integer: scalar.kind === 8 ? 0n : 0 };
  return { kind: "literal", type: scalar, value: zeros[scalar.base] };
}

export function elementType(context: Context, type: Type): spmd.Expr {
  if (type.base === "derived") return { kind: "recordType", type: VOID, record: context.record(type.definition) };
  if (type.base === "character") {
    return runtime("CHARACTER", [
      type.length ? expression(context, type.length) : context.unsupported("a character array of unknown length"),
    ]);
  }
  return runtime(elementTypeName(type as NumericType));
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

/** What the function returns: for a pointer result, the pointer. */
export function functionValue(context: Context, expr: ir.Call): spmd.Expr {
  const { callee, args } = expr;
  const result = (callee.procedure ?? callee.view)?.result;
  const type = result?.pointer ? context.resultType(result) : context.valueType(expr.type, expr.rank, isMapped(expr));

  const assumesLength = result
    ? result.type.base === "character" && !result.type.length
    : expr.type.base === "character";
  const value = call(
    context,
    callee,
    args,
    type,
    assumesLength && expr.type.base === "character" ? expr.type.length : undefined,
  );
  if (result?.pointer || expr.rank > 0 || !ownsMemory(expr.type)) return value;
  context.packs = true;
  return runtime("releasedAtExit", [elementType(context, expr.type), value], type);
}

function selected(context: Context, expr: ir.Index, type: spmd.Type): spmd.Expr {
  const inner = (operand: ir.Expr): spmd.Expr => expression(context, operand);
  if (expr.base.kind === "component" && expr.base.base.rank > 0) return partsOf(context, expr, type);
  const array = inner(expr.base);
  if (expr.rank === 0) {
    const subscripts = checkedSubscripts(context, expr, array, (expr.subscripts as ir.Expr[]).map(inner));
    return { kind: "element", type, array, subscripts };
  }
  const subscripts = expr.subscripts.map((s): spmd.Expr | spmd.Triplet => {
    if (s.kind !== "triplet") return inner(s);
    const [lower, upper, stride] = [s.lower, s.upper, s.stride].map((part) => part && inner(part));
    return { kind: "triplet", lower, upper, stride };
  });
  return { kind: "section", type, array: checkedSection(context, expr, array, subscripts), subscripts };
}

const bitsOf = (bits: bigint): spmd.Expr =>
  bits === BigInt.asIntN(32, bits) ? integer(Number(bits)) : { kind: "literal", type: INTEGER8, value: bits };

export function expression(context: Context, expr: ir.Expr): spmd.Expr {
  const inner = (operand: ir.Expr): spmd.Expr => expression(context, operand);
  const heldLength = context.heldLengths.get(expr);
  if (heldLength) return use(heldLength);
  const type = context.valueType(expr.type, expr.rank, isMapped(expr));
  switch (expr.kind) {
    case "literal":
      return expr.bits === undefined
        ? context.named.literal(expr)
        : runtime("logicalOfBits", [bitsOf(expr.bits)], type);
    case "variable":
      return valueOf(context, expr);
    case "component":
      return expr.base.rank > 0 ? partsOf(context, expr, type) : valueOf(context, expr);
    case "index":
      return selected(context, expr, type);
    case "substring": {
      const [whole, ends] = [inner(expr.base), substringEnds(context, expr)];
      if (expr.rank > 0) return runtime("substrings", [whole, ...ends], type);
      return runtime("substring", [checkedString(context, expr, whole, ends), ...ends], STRING);
    }
    case "structure":
      return structureValue(context, expr);
    case "unary":
      if (expr.type.base === "derived") return runtime("copyOf", [inner(expr.operand)], type);
      if (expr.type.base === "character") return { ...inner(expr.operand), parenthesized: true };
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
      return holderInquiry(context, expr) ?? intrinsicValue(context, expr, type);
    case "call":
      return deref(unwrap(functionValue(context, expr)));
    case "procedure": {
      const { dummy, procedure } = expr.callee;
      return dummy
        ? unwrap(slot(context, dummy))
        : { kind: "procedure", type: VOID, procedure: context.declaration(procedure!) };
    }
    case "arrayConstant": {
      const values = runtime("arrayOf", [elementType(context, expr.type), list(expr.elements.map(inner))], type);
      return expr.rank === 1 ? values : member(values, "shaped", expr.shape.map(integer), type);
    }
    case "arrayConstructor": {
      const element = expr.type.base === "character" && !expr.type.length ? ABSENT : elementType(context, expr.type);
      return runtime("construct", [element, constructorItems(context, expr)], type);
    }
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
        elementType: "kind" in expr.type ? undefined : elementType(context, expr.type),
      };
  }
}
