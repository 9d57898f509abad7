// Derived types as classes.
import { elemental, int, isMappedArray } from "../../ir/build";
import { presentValueOf } from "../../ir/constants";
import { isSurelyPositive, tripCount } from "../../analysis/linear";
import type * as ir from "../../ir/expressions";
import type { Dimension, Variable } from "../../ir/program";
import type { Type, TypeDefinition } from "../../ir/types";
import { volume } from "../../semantics/intrinsics/shapes";
import { ABSENT, evaluate, integer, list, member, runtime, string, use, VOID } from "../build";
import type * as spmd from "../ir";
import { type Context } from "./context";
import { nameOf } from "../../base/names";
import { boundsArguments, boundsOf, elementType, expression, zeroOf } from "./expressions";
import { mappingOf } from "./mapping";
import { fittedTo, targetOf } from "./places";

/** Properties that every record has already. */
const TAKEN_KEYS = new Set(["constructor", "copyFrom", "toString", "valueOf", "local"]);

export function keyOf(component: Variable): string {
  const name = nameOf(component);
  return TAKEN_KEYS.has(name) ? `${name}$` : name;
}

function someComponent(type: Type, test: (component: Variable) => boolean): boolean {
  if (type.base !== "derived") return false;
  return type.definition.components.some((part) => test(part) || (!part.pointer && someComponent(part.type, test)));
}

export const ownsMemory = (type: Type): boolean => someComponent(type, ({ allocatable }) => allocatable === true);

/** A component of more elements than this is a program's main data, not one of many small vectors. */
const MANY_ELEMENTS = 500;

const extentsOf = ({ dimensions }: Variable): number[] =>
  dimensions.map(({ lower, upper }) => Math.max(0, presentValueOf(upper)! - presentValueOf(lower)! + 1));

function extentOf({ lower, upper }: Dimension): ir.Expr {
  const count = tripCount(lower!, upper!, int(1));
  return isSurelyPositive(count) ? count : elemental("max", count, int(0));
}

export const hasLargeArrays = (type: Type): boolean =>
  someComponent(type, (part) => volume(extentsOf(part)) > MANY_ELEMENTS);

const hasOwnStorage = ({ overlay }: Variable): boolean => !overlay;

/** A member of a UNION, in terms of the constructor's parameter for its words. */
function memberView(context: Context, { type, dimensions, overlay }: Variable): spmd.Expr {
  const { words, offset } = overlay!;
  const bounds = boundsArguments(boundsOf(context, dimensions));
  const view = runtime("unionMember", [
    elementType(context, type),
    use(context.variable(words)),
    integer(offset),
    ...bounds,
  ]);
  return type.base === "derived" && dimensions.length === 0 ? member(view, "value") : view;
}

function newComponentArray(context: Context, component: Variable): spmd.Expr {
  const bounds = boundsArguments(boundsOf(context, component.dimensions));
  const [type, held] = [elementType(context, component.type), context.holderType(component)];
  return isMappedArray(component)
    ? runtime("newDistributed", [type, mappingOf(context, component.mapping!), ...bounds], held)
    : runtime("componentArray", [type, ...bounds], held);
}

/** What a new record holds for a component that is given `value`: a copy that shares no storage with it. */
function componentValue(context: Context, component: Variable, value: ir.Expr | undefined): spmd.Expr {
  const { type, pointer, allocatable, dimensions } = component;
  if (pointer || allocatable) {
    const target = value ? targetOf(context, value) : ABSENT;
    return pointer || target === ABSENT ? target : runtime("duplicate", [elementType(context, type), ABSENT, target]);
  }
  if (dimensions.length > 0) {
    const array = newComponentArray(context, component);
    if (!value) return array;
    if (isMappedArray(component))
      context.unsupported(`giving the mapped component '${component.spelling}' a value here`);
    if (value.rank > 0 && value.kind !== "arrayConstant")
      return runtime("copyElements", [array, expression(context, value)]);
    const values = value.kind === "arrayConstant" ? value.elements : [value];
    return runtime("fillElements", [array, list(values.map((element) => expression(context, element)))]);
  }
  if (!value) return zeroOf(context, type);
  const given = expression(context, value);
  if (type.base !== "derived") return fittedTo(type, given);
  return value.kind === "structure" ? given : runtime("copyOf", [given], given.type);
}

export function structureValue(context: Context, { type, values }: ir.StructureConstructor): spmd.Expr {
  const { definition } = type as Type & { base: "derived" };
  const args = definition.components
    .filter(hasOwnStorage)
    .map((component, k) => componentValue(context, component, values[k]));
  return { kind: "newRecord", type: context.scalarType(type), record: context.record(definition), args };
}

function copyStatement(context: Context, component: Variable, self: spmd.Expr, source: spmd.Expr): spmd.Statement {
  const [target, value] = [self, source].map((record) =>
    member(record, keyOf(component), undefined, context.holderType(component)),
  );
  const isMapped = isMappedArray(component);
  if (component.allocatable) {
    const where = isMapped ? mappingOf(context, component.mapping!) : elementType(context, component.type);
    return {
      kind: "assign",
      target,
      value: runtime(isMapped ? "duplicateMapped" : "duplicate", [where, target, value]),
    };
  }
  if (component.pointer) return { kind: "assign", target, value };
  if (component.dimensions.length > 0)
    return evaluate(runtime(isMapped ? "assignArray" : "copyElements", [target, value]));
  return component.type.base === "derived"
    ? evaluate(member(target, "copyFrom", [value]))
    : { kind: "assign", target, value };
}

/** As the runtime's FieldSpec. */
function fieldSpec(context: Context, component: Variable): spmd.Expr {
  const { name, type, pointer, allocatable, dimensions } = component;
  const properties: [string, spmd.Expr][] = [["name", string(name)]];
  if (keyOf(component) !== name) properties.push(["key", string(keyOf(component))]);
  properties.push(["type", elementType(context, type)]);
  if (pointer || allocatable) properties.push(["holder", string(pointer ? "pointer" : "allocatable")]);
  else if (dimensions.length > 0)
    properties.push(["shape", list(dimensions.map((dimension) => expression(context, extentOf(dimension))))]);
  return { kind: "object", type: VOID, properties };
}

export function recordDeclaration(context: Context, definition: TypeDefinition): spmd.Statement {
  const { components, location } = definition;
  context.location = location;
  const record = context.record(definition);
  const type: spmd.Type = { base: "record", record };
  const source = { name: "from", type };
  record.fields = components.map((component) => ({
    key: keyOf(component),
    parameter: context.variable(component),
    initial: component.overlay ? memberView(context, component) : componentValue(context, component, component.initial),
    comments: component.comments,
  }));
  const stored = components.filter(hasOwnStorage);
  const body = stored.map((component) => copyStatement(context, component, { kind: "self", type }, use(source)));
  record.copy = { source, body };
  record.description = list(stored.map((component) => fieldSpec(context, component)));
  return { kind: "record", record, location };
}
