// Scalar expressions, and the loading and storing of elements.
import type { Value } from "../ir/expressions";
import type { Expr, Type } from "../spmd/ir";
import { divide, narrowed, power } from "./arithmetic";
import { type Address, bytesOf, choose, type FunctionWriter, get, i32, NoTwin, op, valueType } from "./function";
import { intrinsic } from "./intrinsics";
import type { ExprOf } from "./tree";

export const ARITHMETIC: Record<string, string | undefined> = { "+": "add", "-": "sub", "*": "mul", "/": "div" };
const COMPARISONS: Record<string, string | undefined> = {
  "==": "eq",
  "/=": "ne",
  "<": "lt",
  "<=": "le",
  ">": "gt",
  ">=": "ge",
};

/** The instruction's name after the dot, if the operator compares. */
export function comparison(operator: string, operands: Type): string | undefined {
  const name = COMPARISONS[operator];
  return name && operands.base === "integer" && name !== "eq" && name !== "ne" ? `${name}_s` : name;
}

export function literal(type: Type, value: Value): string {
  const text =
    Object.is(value, -0) && type.base === "real" ? "-0" : String(typeof value === "boolean" ? Number(value) : value);
  return op(`${valueType(type)}.const`, text.replace("Infinity", "inf").replace("NaN", "nan"));
}

export function scalar(out: FunctionWriter, expr: Expr): string {
  const type = valueType(expr.type);
  switch (expr.kind) {
    case "literal":
      return literal(expr.type, expr.value);
    case "variable": {
      const { variable } = expr;
      return variable.constant === undefined ? get(out.local(variable)) : literal(expr.type, variable.constant);
    }
    case "unary": {
      const operand = scalar(out, expr.operand);
      if (expr.operator === "not") return op("i32.eqz", operand);
      if (expr.type.base === "real") return op(`${type}.neg`, operand);
      return narrowed(expr.type, op(`${type}.sub`, literal(expr.type, 0), operand));
    }
    case "binary":
      return binary(out, expr);
    case "convert":
      return convert(scalar(out, expr.operand), expr.operand.type, expr.type);
    case "intrinsic":
      return intrinsic(out, expr);
    case "conditional":
      return choose(type, scalar(out, expr.condition), scalar(out, expr.whenTrue), scalar(out, expr.whenFalse));
    case "element":
      return load(out, expr);
    case "call":
      return op("call", out.module.callee(expr.callee), ...expr.args.map((arg) => scalar(out, arg)));
    default:
      throw new NoTwin(expr.kind);
  }
}

function binary(out: FunctionWriter, expr: ExprOf<"binary">): string {
  const { operator } = expr;
  if (operator === "**") return power(out, expr);
  if (operator === "/" && expr.type.base === "integer") return divide(out, "div_s", expr.left, expr.right);
  const [left, right] = [scalar(out, expr.left), scalar(out, expr.right)];
  if (operator === "and") return choose("i32", left, right, i32(0));
  if (operator === "or") return choose("i32", left, i32(1), right);
  if (operator === "eqv" || operator === "neqv") return op(operator === "eqv" ? "i32.eq" : "i32.ne", left, right);
  const name = ARITHMETIC[operator] ?? comparison(operator, expr.left.type);
  return narrowed(expr.type, op(`${valueType(expr.left.type)}.${name}`, left, right));
}

export function convert(value: string, from: Type, to: Type): string {
  const [source, target] = [valueType(from), valueType(to)];
  if (to.base === "logical") return from.base === "logical" ? value : op(`${source}.ne`, value, literal(from, 0));
  if (source === target) return narrowed(to, value);
  if (to.base === "real") {
    if (from.base === "real") return op(target === "f64" ? "f64.promote_f32" : "f32.demote_f64", value);
    // JavaScript rounds a bigint to a double first.
    if (source === "i64" && target === "f32") return op("f32.demote_f64", op("f64.convert_i64_s", value));
    return op(`${target}.convert_${source}_s`, value);
  }
  const wide =
    from.base === "real"
      ? op(`i64.trunc_sat_${source}_s`, value)
      : source === "i32"
        ? op("i64.extend_i32_s", value)
        : value;
  return target === "i64" ? wide : narrowed(to, op("i32.wrap_i64", wide));
}

export function subscript(out: FunctionWriter, expr: Expr): string {
  return valueType(expr.type) === "i64" ? op("i32.wrap_i64", scalar(out, expr)) : scalar(out, expr);
}

export function addressOf(out: FunctionWriter, element: ExprOf<"element">): string {
  return element.subscripts.reduceRight(
    (sum, index, axis) => op("i32.add", sum, op("i32.mul", subscript(out, index), out.stride(element, axis))),
    out.origin(element),
  );
}

/** The immediate and the address operand of a load or store. */
export function memoryOperand({ base, offset }: Address): string {
  return `offset=${offset} ${base}`;
}

function placeOf(out: FunctionWriter, element: ExprOf<"element">): string {
  return memoryOperand(out.pointers.get(element) ?? { base: addressOf(out, element), offset: 0 });
}

function load(out: FunctionWriter, element: ExprOf<"element">): string {
  const bytes = bytesOf(element.type);
  const isLogical = element.type.base === "logical";
  const type = isLogical && bytes === 8 ? "i64" : valueType(element.type);
  const value = op(bytes < 4 ? `i32.load${8 * bytes}_s` : `${type}.load`, placeOf(out, element));
  return isLogical ? op(`${type}.ne`, value, op(`${type}.const`, "0")) : value;
}

export function store(out: FunctionWriter, element: ExprOf<"element">, value: string): string {
  const bytes = bytesOf(element.type);
  const place = placeOf(out, element);
  if (element.type.base === "logical" && bytes === 8) return op("i64.store", place, op("i64.extend_i32_u", value));
  return op(bytes < 4 ? `i32.store${8 * bytes}` : `${valueType(element.type)}.store`, place, value);
}
