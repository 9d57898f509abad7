// Array and structure constructors.
import { messages } from "../../base/catalogue";
import { CompileError, type Location } from "../../base/diagnostics";
import { constantOf } from "../../ir/build";
import { presentValueOf } from "../../ir/constants";
import type { Expr, ImpliedDo } from "../../ir/expressions";
import type { Variable } from "../../ir/program";
import { sameType, type Type, type TypeDefinition } from "../../ir/types";
import type * as ast from "../../syntax/ast";
import { presentShape, volume } from "../intrinsics/shapes";
import type { Scope } from "../scope";
import { analyzeExpression, analyzeScalar } from ".";
import { type Actual, inKeywordOrder } from "./calls";
import { checkShapes, convertTo, describe, isNull, requireKnownSize } from "./conversion";
import { foldedValue, isConstant } from "./folding";

type Item = Expr | ImpliedDo<Expr>;

/** A longer constant with an implied DO is left as a loop. */
const LONGEST_UNROLLED = 16;

function itemsOf(scope: Scope, item: ast.Item): Item[] {
  if (item.kind !== "impliedDo") {
    const value = requireKnownSize(analyzeExpression(scope, item), item.location);
    return value.kind === "arrayConstant" && value.elements.length > 0 ? value.elements : [value];
  }
  const variable = scope.constructIndex(item.variable.spelling, item.location);
  const [first, last, step] = [item.first, item.last, item.step].map(
    (bound) => bound && analyzeScalar(scope, bound, variable.type),
  );
  if (presentValueOf(step) === 0) throw new CompileError(item.location, messages.zeroStep(`'${variable.spelling}'`));
  const items = item.items.flatMap((inner) => itemsOf(scope.child([variable]), inner));
  return [{ kind: "impliedDo", variable, first: first!, last: last!, step, items }];
}

const leavesOf = (item: Item): Expr[] => (item.kind === "impliedDo" ? item.items.flatMap(leavesOf) : [item]);

/** That of the first item. Strings of unequal constant lengths take the longest. */
function constructorType(scope: Scope, leaves: Expr[], location: Location): Type {
  const [{ type }] = leaves;
  const other = leaves.find((leaf) => !sameType(leaf.type, type));
  if (other)
    scope.diagnostics.extension(
      location,
      messages.mixedConstructorTypes(describe(type), describe(other.type)),
      "mixed constructor",
    );
  if (type.base !== "character") return type;
  const lengthOf = (leaf: Expr): number => (leaf.type.base === "character" ? (constantOf(leaf.type.length) ?? -1) : -1);
  const longest = leaves.reduce((a, b) => (lengthOf(b) > lengthOf(a) ? b : a));
  if (leaves.some((leaf) => lengthOf(leaf) >= 0 && lengthOf(leaf) < lengthOf(longest))) {
    scope.diagnostics.extension(location, messages.mixedConstructorLengths(), "mixed constructor");
  }
  return lengthOf(longest) >= 0 ? longest.type : { base: "character" };
}

export function arrayConstructor(scope: Scope, written: ast.Item[], location: Location): Expr {
  const found = written.flatMap((item) => itemsOf(scope, item));
  if (found.length === 0) throw new CompileError(location, messages.emptyConstructor());
  const type = constructorType(scope, found.flatMap(leavesOf), location);
  const converted = (item: Item): Item =>
    item.kind === "impliedDo" ? { ...item, items: item.items.map(converted) } : convertTo(item, type, location);
  const items = found.map(converted);
  if (items.every((item): item is Expr => item.kind !== "impliedDo" && item.rank === 0 && isConstant(item))) {
    return { kind: "arrayConstant", type, rank: 1, shape: [items.length], elements: items };
  }
  const constructor: Expr = { kind: "arrayConstructor", type, rank: 1, items };
  const isSized = type.base !== "character" || type.length;
  return isSized && volume(presentShape(constructor)) <= LONGEST_UNROLLED
    ? foldedValue(constructor, location)
    : constructor;
}

function componentValue(component: Variable, value: Expr, location: Location): Expr {
  const { type, spelling, pointer, allocatable, dimensions } = component;
  if (isNull(value) && !pointer && !allocatable)
    throw new CompileError(location, messages.nullComponentValue(spelling));
  if (isNull(value)) return { ...value, type, args: [] };
  const takesScalar = !pointer && !allocatable && value.rank === 0;
  if (value.rank !== dimensions.length && !takesScalar)
    throw new CompileError(location, messages.componentValueRank(spelling, dimensions.length));
  if (pointer && !sameType(type, value.type))
    throw new CompileError(location, messages.componentValueType(spelling, describe(type)));
  if (pointer) return value;
  checkShapes([{ kind: "variable", type, rank: dimensions.length, variable: component }, value], location);
  return convertTo(value, type, location);
}

export function structureConstructor(
  scope: Scope,
  definition: TypeDefinition,
  actuals: Actual[],
  location: Location,
): Expr {
  const { spelling, components } = definition;
  scope.checkAccess(definition, location, `the constructor of '${spelling}'`);
  const given = inKeywordOrder(
    spelling,
    components.map(({ name }) => name),
    actuals,
    location,
  );
  const values = components.map((component, k) => {
    const value = given[k] ?? component.initial;
    if (!value) throw new CompileError(location, messages.missingComponentValue(spelling, component.spelling));
    return componentValue(component, value, location);
  });
  return { kind: "structure", type: { base: "derived", definition }, rank: 0, values };
}
