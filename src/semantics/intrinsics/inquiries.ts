// The inquiry functions. Most are answered while compiling, and none evaluates more of its argument than it must.
import { integerRange, REAL_MODELS, scale } from "../../../runtime/math/model";
import { messages } from "../../base/catalogue";
import { CompileError, type Location } from "../../base/diagnostics";
import { binary, int, isDesignator, refer, text } from "../../ir/build";
import { fixing, tentatively } from "../../ir/constants";
import { extentsOf } from "./extents";
import type { Expr, Intrinsic } from "../../ir/expressions";
import type { Variable } from "../../ir/program";
import { INTEGER, INTEGER8, isNumeric, type NumericType, type Type } from "../../ir/types";
import { operands } from "../../ir/walk";
import { convertTo } from "../expressions/conversion";
import { constantValue, fold, literal, numberOf } from "../expressions/folding";
import { ifPresent, presenceOf } from "./optionals";
import { staticShape, volume, wholeArray } from "./shapes";

function modelValue(name: string, { base, kind }: NumericType): number | bigint | undefined {
  if (base === "integer" || base === "logical") {
    const digits = 8 * kind - 1;
    const huge = (1n << BigInt(digits)) - 1n;
    return { kind, radix: 2, digits, huge, range: integerRange(kind), bit_size: 8 * kind }[name];
  }
  const model = REAL_MODELS[kind];
  const epsilon = scale(1, 1 - model.digits);
  const [huge, tiny] = [scale(2 - epsilon, model.maxexponent - 1), scale(1, model.minexponent - 1)];
  return { ...model, kind, radix: 2, epsilon, huge, tiny }[name];
}

const inquiry = (name: string, ...args: (Expr | undefined)[]): Intrinsic => ({
  kind: "intrinsic",
  name,
  category: "inquiry",
  type: INTEGER,
  rank: 0,
  args,
});

export function lengthOf(string: Expr): Expr {
  const length = string.type.base === "character" ? string.type.length : undefined;
  return length?.kind === "literal" ? length : inquiry("len", string);
}

/** An operand that has the array's shape and costs nothing to evaluate, or else the array. */
function shapeGiver(array: Expr): Expr {
  const isElemental =
    array.kind === "intrinsic" ? array.category === "elemental" : "operator" in array || array.kind === "convert";
  const givers = isElemental ? operands(array).filter((operand) => operand.rank > 0 && !presenceOf(operand)) : [];
  return givers.map(shapeGiver).find(isDesignator) ?? array;
}

function refuseLastBound(name: string, array: Expr, dim: Expr | undefined, location: Location): void {
  const variable = wholeArray(array);
  if (variable?.shape !== "assumedSize" || (dim && numberOf(dim) !== array.rank)) return;
  throw new CompileError(location, messages.extentOfAssumedSize(name, variable.spelling));
}

export function size(array: Expr, dim: Expr | undefined, location: Location): Expr {
  const along = <Extent>(extents: Extent[]): Extent[] => (dim ? [extents[numberOf(dim) - 1]] : extents);
  const extents = along(extentsOf(shapeGiver(array), location));
  if (extents.length > 0 && extents.every((extent) => extent !== undefined))
    return extents.reduce((product, extent) => fold(binary("*", product, extent), location));
  const known = fixing("the size of an array expression", () =>
    tentatively(() => {
      const count = volume(along(staticShape(array)));
      return count >= 0 ? count : volume(along(staticShape(constantValue(array))));
    }),
  );
  return known.answer >= 0 ? int(known.accept()) : inquiry("size", shapeGiver(array), dim);
}

function bound(name: string, array: Expr, dim: Expr, location: Location): Expr {
  const whole = wholeArray(array);
  if (!whole) return name === "lbound" ? int(1) : size(array, dim, location);
  const axis = numberOf(dim) - 1;
  const shape = tentatively(() => staticShape(array));
  const extent = shape.answer[axis];
  if (extent === 0 && shape.accept()) return int(name === "lbound" ? 1 : 0);
  const declared = whole.dimensions[axis]?.[name === "lbound" ? "lower" : "upper"];
  // An empty axis starts at 1 whatever was declared, so a constant bound is not enough.
  const isSure = extent > 0 || (whole.shape === "assumedSize" && axis === array.rank - 1);
  return isSure && declared?.kind === "literal" ? declared : inquiry(name, array, dim);
}

function byAxis(array: Expr, answer: (dim: Expr) => Expr): Expr {
  const items = Array.from({ length: array.rank }, (_, axis) => answer(int(axis + 1)));
  return items.every(({ kind }) => kind === "literal")
    ? { kind: "arrayConstant", type: INTEGER, rank: 1, shape: [items.length], elements: items }
    : { kind: "arrayConstructor", type: INTEGER, rank: 1, items };
}

/** As gfortran lays the type out. */
function layoutOf(type: Type, location: Location): { bytes: number; alignment: number } {
  if (isNumeric(type)) return { bytes: type.kind * (type.base === "complex" ? 2 : 1), alignment: type.kind };
  if (type.base !== "derived") return { bytes: type.base === "character" ? numberOf(type.length!) : 0, alignment: 1 };
  const aligned = (offset: number, step: number): number => Math.ceil(offset / step) * step;
  let [bytes, alignment] = [0, 1];
  for (const component of type.definition.components) {
    if (component.pointer || component.allocatable)
      throw new CompileError(location, messages.sizeOfDetached(component.spelling));
    const part = layoutOf(component.type, location);
    bytes = aligned(bytes, part.alignment) + part.bytes * volume(staticShape(refer(component)));
    alignment = Math.max(alignment, part.alignment);
  }
  return { bytes: aligned(bytes, alignment), alignment };
}

function sizeInBytes(subject: Expr, location: Location): Expr {
  const long = (value: Expr): Expr => convertTo(value, INTEGER8, location);
  const each = long(
    subject.type.base === "character" ? lengthOf(subject) : int(layoutOf(subject.type, location).bytes),
  );
  return subject.rank === 0 ? each : fold(binary("*", each, long(size(subject, undefined, location))), location);
}

const REQUIRED: Record<string, [string, (variable: Variable) => boolean | undefined] | undefined> = {
  present: ["an OPTIONAL dummy argument", ({ optional }) => optional],
  allocated: ["ALLOCATABLE", ({ allocatable }) => allocatable],
  associated: ["a POINTER", ({ pointer }) => pointer],
};

function declarationOf(subject: Expr): Variable | undefined {
  return subject.kind === "call" ? (subject.callee.view ?? subject.callee.procedure)?.result : wholeArray(subject);
}

export function answerInquiry(call: Intrinsic, location: Location): Expr {
  const { name, type } = call;
  const [subject, dim] = call.args as [Expr, Expr?];
  const value = isNumeric(subject.type) ? modelValue(name, subject.type) : undefined;
  if (value !== undefined) return literal(type, value);
  if (["size", "sizeof", "shape", "ubound"].includes(name)) refuseLastBound(name, subject, dim, location);
  switch (name) {
    case "kind":
      return int(1);
    case "new_line":
      return text("\n");
    case "len":
      return lengthOf(subject);
    case "size":
      return dim
        ? ifPresent(dim, size(subject, dim, location), size(subject, undefined, location))
        : size(subject, dim, location);
    case "sizeof":
      return sizeInBytes(subject, location);
    case "shape":
      return byAxis(subject, (each) => size(subject, each, location));
    case "lbound":
    case "ubound":
      return dim
        ? bound(name, subject, dim, location)
        : byAxis(subject, (each) => bound(name, subject, each, location));
  }
  const [attribute, holds] = REQUIRED[name]!;
  const declared = declarationOf(subject);
  if ((declared && holds(declared)) || (subject.kind === "intrinsic" && subject.name === "null")) return call;
  const what = declared ? `'${declared.spelling}'` : "its argument";
  throw new CompileError(location, messages.intrinsicNeedsAttribute(name, what, attribute));
}
