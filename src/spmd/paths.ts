// The data that can cross into WebAssembly, and the paths, such as `u.local` or `n.value`, that lead to it.
import { type ComponentForm, type Form, STRINGS } from "../../runtime/kernels/layout";
import type { NumericType } from "../ir/types";
import type { Bounds, Component, Expr, Type, Variable } from "./ir";
import { isTouched } from "./additions";
import { integer } from "./build";
import { isNumeric, memberPropertiesOf, runtimePropertiesOf, twinConstantOf } from "./walk";
import { elementTypeName } from "../ir/runtime";

export const withoutOptional = (type: Type): Type => (type.base === "optional" ? type.of : type);

export const isString = (type: Type): boolean => type.base === "character";
/** A number or a string, which is passed by value. */
export const isScalar = (type: Type): boolean => isNumeric(type) || isString(type);

function contentsOf(given: Type): Type {
  const type = withoutOptional(given);
  const holdsElements = type.base === "ref" || type.base === "sequence" || (type.base === "array" && !type.distributed);
  return holdsElements ? type.element : type;
}

/** The type of the numbers, if it is a number, a reference to one, or an array of them on this processor. */
export function elementOf(given: Type): NumericType | undefined {
  const element = contentsOf(given);
  return isNumeric(element) ? element : undefined;
}

/** Whether it is a string, a reference to one, or an array of them on this processor. */
export const holdsStrings = (type: Type): boolean => isString(contentsOf(type));

/** Whether a twin can be given a value of this type as it is. A record goes as its components. */
export const crosses = (type: Type): boolean => isScalar(contentsOf(type));

export type Described = Pick<Variable, "type" | "layout" | "components" | "isOpaque">;

/** How a component is passed: a scalar that is written goes by reference. */
export function asParameter({ type, layout, written }: Component): Described {
  return { type: written && isScalar(type) ? { base: "ref", element: type } : type, layout };
}

function componentForm(component: Component): ComponentForm {
  const { keys, written, isPointer } = component;
  return { ...formOf(asParameter(component)), keys, written, isPointer };
}

export function formOf({ type: given, layout, components, isOpaque }: Described): Form {
  if (components) return { as: "record", components: components.map(componentForm) };
  if (isOpaque || !crosses(given)) return { as: isTouched(withoutOptional(given)) ? "marks" : "opaque" };
  const [type, element] = [withoutOptional(given), elementOf(given)];
  const name = element ? elementTypeName(element) : STRINGS;
  if (type.base !== "array")
    return { as: type.base === "ref" || type.base === "sequence" ? type.base : "value", type: name };
  const known = (values: (number | undefined)[]): (number | null)[] => values.map((value) => value ?? null);
  return {
    as: "array",
    type: name,
    rank: type.rank,
    ...(layout && element && { strides: known(layout.strides), lower: known(layout.lower) }),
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
  // A twin that only asks about strings is spared a copy of them.
  if (base && holdsStrings(base.type)) return expr.kind === "deref" || expr.kind === "unwrap";
  return (
    base !== undefined &&
    elementOf(base.type) !== undefined &&
    (expr.kind !== "member" || !!memberPropertiesOf(expr).isSize)
  );
}

export const isLength = (expr: Expr): boolean =>
  expr.kind === "member" && isString(expr.receiver.type) && expr.name === "length";

export const isField = (expr: Expr): expr is Expr & { kind: "member"; args?: undefined } =>
  expr.kind === "member" && !expr.args && expr.receiver.type.base === "record";

/** Whether a twin that holds the root of the path can take all its steps. */
export function canFollow(path: Expr): boolean {
  const base = baseOf(path);
  if (!base) return true;
  const isTaken = path.kind !== "member" || isLength(path) || !!memberPropertiesOf(path).isSize;
  return (isField(path) || (isTaken && crosses(base.type))) && canFollow(base);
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

const capitalized = (word: string): string => word[0].toUpperCase() + word.slice(1);

/** For a variable that stands for the path. */
export function nameOfPath(path: Expr): string {
  if (path.kind === "variable") return path.variable.name;
  const base = nameOfPath(baseOf(path)!);
  if (path.kind === "member") return base + capitalized(path.name);
  if (path.kind === "bound") return `${base}${capitalized(path.which)}${path.axis + 1}`;
  return path.kind === "present" ? `${base}Present` : base;
}

/** The bounds of the contiguous array that a call of the runtime returns, if its row says where they are. */
export function boundsOfCall(call: Expr): Bounds[] | undefined {
  const { bounds } = runtimePropertiesOf(call);
  if (call.kind !== "runtime" || !call.args || !bounds) return undefined;
  const last = call.args.at(-1);
  const written = bounds === "afterFirstArgument" ? call.args.slice(1) : last?.kind === "list" ? last.items : undefined;
  return written && boundsFrom(written);
}

/** Of the runtime's `Bounds`. */
export function boundsFrom(args: Expr[]): Bounds[] {
  return args.map((arg) => {
    const [lower, upper] = arg.kind === "list" ? arg.items : [integer(1), arg];
    return { lower, upper: upper.kind === "runtime" && upper.name === "ASSUMED" ? undefined : upper };
  });
}

export function contiguousLayout(bounds: Bounds[]): Variable["layout"] {
  const lower = bounds.map((bound) => twinConstantOf(bound.lower));
  let stride = 1;
  const strides = bounds.map(({ upper }, axis) => {
    const own = stride;
    stride *= Math.max(0, (twinConstantOf(upper) ?? NaN) - (lower[axis] ?? NaN) + 1);
    return Number.isNaN(own) ? undefined : own;
  });
  return { lower, strides };
}

/** The length in `CHARACTER(length)`. */
export const lengthOfType = (elementType: Expr | undefined): Expr | undefined =>
  elementType?.kind === "runtime" && elementType.name === "CHARACTER" ? elementType.args![0] : undefined;

/** Of an expression that makes an array for the present scope. `length` is that of its strings. */
export function allocationOf(expr: Expr): { bounds: Bounds[]; zeroed: boolean; length?: Expr } | undefined {
  if (expr.kind === "newArray") return { bounds: expr.bounds, zeroed: false, length: lengthOfType(expr.elementType) };
  if (expr.kind !== "runtime" || !runtimePropertiesOf(expr).automatic) return undefined;
  return { bounds: boundsOfCall(expr)!, zeroed: true, length: lengthOfType(expr.args![0]) };
}
