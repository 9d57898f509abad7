// The data that can cross into WebAssembly, and the paths, such as `u.local` or `n.value`, that lead to it.
import type { Form } from "../../runtime/kernels/layout";
import type { NumericType } from "../ir/types";
import type { Bounds, Expr, Type, Variable } from "./ir";
import { isTouched } from "./additions";
import { integer } from "./build";
import { isNumeric, memberPropertiesOf, runtimePropertiesOf } from "./walk";
import { elementTypeName } from "../ir/runtime";

export const withoutOptional = (type: Type): Type => (type.base === "optional" ? type.of : type);

/** The type of the numbers, if a value of this type can cross. */
export function elementOf(given: Type): NumericType | undefined {
  const type = withoutOptional(given);
  const holdsElements = type.base === "ref" || type.base === "sequence" || (type.base === "array" && !type.distributed);
  const element = holdsElements ? type.element : type;
  return isNumeric(element) ? element : undefined;
}

export function formOf({ type: given, layout }: Pick<Variable, "type" | "layout">): Form {
  const [type, element] = [withoutOptional(given), elementOf(given)];
  if (!element) return { as: isTouched(type) ? "marks" : "opaque" };
  const name = elementTypeName(element);
  if (type.base !== "array")
    return { as: type.base === "ref" || type.base === "sequence" ? type.base : "value", type: name };
  const known = (values: (number | undefined)[]): (number | null)[] => values.map((value) => value ?? null);
  return {
    as: "array",
    type: name,
    rank: type.rank,
    ...(layout && { strides: known(layout.strides), lower: known(layout.lower) }),
  };
}

/** Equal for sums of variables and literals that are written alike. Other subscripts have none. */
function subscriptKey(expr: Expr): string | undefined {
  if (expr.kind === "variable" || expr.kind === "literal")
    return expr.kind === "variable" ? `#${keyOf(expr)}` : String(expr.value);
  const parts =
    expr.kind === "binary" && ["+", "-"].includes(expr.operator) && [expr.left, expr.right].map(subscriptKey);
  return parts && !parts.includes(undefined) ? `(${parts.join(expr.operator)})` : undefined;
}

/** Such as `levels(l)`, on the way to `levels(l)%u`. */
function isRecordElement(expr: Expr): expr is Expr & { kind: "element"; type: { base: "record" } } {
  if (expr.kind !== "element" || expr.type.base !== "record") return false;
  const isMapped = expr.array.type.base === "array" && expr.array.type.distributed;
  return !isMapped && expr.subscripts.every((subscript) => subscriptKey(subscript) !== undefined);
}

/** The expression that the last step of a path starts from. */
export function baseOf(expr: Expr): Expr | undefined {
  if (expr.kind === "deref") return expr.ref;
  if (expr.kind === "unwrap" || expr.kind === "present") return expr.value;
  if (expr.kind === "bound" || isRecordElement(expr)) return expr.array;
  return expr.kind === "member" && !expr.args ? expr.receiver : undefined;
}

/** The variable that a path starts from. Other expressions have none. */
export function rootOf(expr: Expr): Variable | undefined {
  if (expr.kind === "variable") return expr.variable;
  const base = baseOf(expr);
  return base && rootOf(base);
}

/** Whether WebAssembly can take the last step of the path by itself. */
export function isInnerStep(expr: Expr): boolean {
  const base = baseOf(expr);
  return (
    base !== undefined &&
    elementOf(base.type) !== undefined &&
    (expr.kind !== "member" || !!memberPropertiesOf(expr).isSize)
  );
}

/** Whether the expression is a path that TypeScript must follow to its end, and hand over. */
export function isSource(expr: Expr): boolean {
  return rootOf(expr) !== undefined && !isInnerStep(expr);
}

/** Whether following the path fails where something on it is undefined, or a subscript out of bounds. */
export function mayFail(path: Expr): boolean {
  const base = baseOf(path);
  return base !== undefined && (base.kind === "unwrap" || base.kind === "element" || mayFail(base));
}

const identities = new WeakMap<Variable, number>();
let identityCount = 0;

/** Equal for paths that are written alike. */
export function keyOf(path: Expr): string {
  if (path.kind === "variable") {
    if (!identities.has(path.variable)) identities.set(path.variable, identityCount++);
    return String(identities.get(path.variable));
  }
  if (path.kind === "element") return `${keyOf(path.array)} [${path.subscripts.map(subscriptKey)}]`;
  const detail = path.kind === "member" ? path.name : path.kind === "bound" ? path.which + path.axis : "";
  return `${keyOf(baseOf(path)!)} ${path.kind} ${detail}`;
}

/** The bounds of the contiguous array that a call of the runtime returns, if its row says where they are. */
export function boundsOfCall(call: Expr): Bounds[] | undefined {
  const { bounds } = runtimePropertiesOf(call);
  if (call.kind !== "runtime" || !call.args || !bounds) return undefined;
  const last = call.args.at(-1);
  const written = bounds === "afterFirstArgument" ? call.args.slice(1) : last?.kind === "list" ? last.items : undefined;
  return written?.map((arg) =>
    arg.kind === "list" ? { lower: arg.items[0], upper: arg.items[1] } : { lower: integer(1), upper: arg },
  );
}

/** Of an expression that makes an array for the present scope. */
export function allocationOf(expr: Expr): { bounds: Bounds[]; zeroed: boolean } | undefined {
  if (expr.kind === "newArray") return { bounds: expr.bounds, zeroed: false };
  return runtimePropertiesOf(expr).automatic && { bounds: boundsOfCall(expr)!, zeroed: true };
}
