// Turns drafts into variables, external procedures and derived types.
import { type Message, messages } from "../../base/catalogue";
import { CompileError } from "../../base/diagnostics";
import { elemental, int } from "../../ir/build";
import { fixing, namedConstantsIn, presentValueOf, unrecorded } from "../../ir/constants";
import type { Expr } from "../../ir/expressions";
import type { Storage, Variable } from "../../ir/program";
import { INTEGER, INTEGER8, type Type, type TypeDefinition } from "../../ir/types";
import { mapOperands, someExpr } from "../../ir/walk";
import { LIMITS } from "../../base/limits";
import type * as ast from "../../syntax/ast";
import { analyzeOrNull, analyzeValueFor } from "../expressions";
import { isBuiltInFunction, isBuiltInSubroutine } from "../expressions/built-ins";
import { isNull } from "../expressions/conversion";
import { constantValue } from "../expressions/folding";
import type { Scope } from "../scope";
import { constantOfType, constantShape, elementCount, extentOf } from "./constants";
import { applyDirectives } from "./directives";
import { Drafts, type Draft } from "./drafts";
import { applyPassingAttributes } from "./extrinsic-kinds";
import { sameComponents, sizeOf } from "./sequence-types";
import { characterType, resolveDimensions, resolveType } from "./types";
import { valueFromData } from "./data";
import { overlayUnions, withoutUnions } from "./unions";

function declaredType(scope: Scope, { type, length }: Draft): Type | undefined {
  if (!type) return undefined;
  if (!length) return resolveType(scope, type);
  if (type.base === "character") return characterType(scope, length);
  if (length === "*" || length.kind !== "integer")
    throw new CompileError(type.location, messages.lengthOfNoncharacter());
  return resolveType(scope, { ...type, bytes: Number(length.text) });
}

function storageOf(scope: Scope, { role, attributes, initial }: Draft): Storage {
  if (attributes.has("parameter")) return { class: "parameter" };
  if (role && role !== "common") return { class: role };
  const isStatic = initial || role || attributes.has("save") || scope.unit.kind === "module";
  return { class: isStatic ? "static" : "local" };
}

function isAutomatic(variable: Variable): boolean {
  const { type, shape, dimensions } = variable;
  if (type.base === "character" && presentValueOf(type.length) === undefined) return true;
  return shape === "explicit" && dimensions.some((_, axis) => unrecorded(() => extentOf(variable, axis)) === undefined);
}

/** HPF lets a size depend on NUMBER_OF_PROCESSORS(), which is known before the first statement runs. */
function dependsOnMachineOnly({ dimensions, type }: Variable): boolean {
  const sizes = [
    ...dimensions.flatMap(({ lower, upper }) => [lower, upper]),
    type.base === "character" ? type.length : undefined,
  ];
  const varies = (expr: Expr): boolean =>
    expr.kind === "call" ||
    (expr.kind === "variable" && expr.rank === 0 && expr.variable.storage.class !== "parameter");
  return !sizes.some((size) => size && someExpr(size, varies));
}

function initialValue(scope: Scope, variable: Variable, source: ast.Expr): Expr | undefined {
  const { name, storage } = variable;
  if (storage.class === "dummy" || storage.class === "result" || variable.allocatable) {
    throw new CompileError(source.location, messages.initialValueNotAllowed(name));
  }
  if (variable.pointer) {
    const target = analyzeOrNull(scope, source);
    if (isNull(target)) return { ...target, type: variable.type, rank: 0, args: [] };
    throw new CompileError(source.location, messages.pointerInitialValue(name));
  }
  const given = analyzeValueFor(scope, source, variable.type);
  if ((given.rank > 0 || storage.class === "parameter") && unrecorded(() => elementCount(variable)) > LIMITS.elements)
    throw new CompileError(source.location, messages.initialValueTooLarge(name));
  const written = constantValue(given, source.location);
  if (variable.type.base === "character" && !variable.type.length && written.type.base === "character") {
    variable.type = written.kind === "arrayConstant" ? (written.elements[0] ?? written).type : written.type;
  }
  const value = constantOfType(scope, written, variable.type, name, source.location);
  const shape = unrecorded(() => constantShape(variable));
  if (value.kind === "arrayConstant" && String(value.shape) !== String(shape)) {
    throw new CompileError(source.location, messages.initialValueShape(name));
  }
  if (value.rank > 0 || shape.length === 0 || storage.class !== "parameter") return value;
  const elements = Array<Expr>(fixing("the length of a table", () => elementCount(variable))).fill(value);
  return { kind: "arrayConstant", type: variable.type, rank: shape.length, shape, elements };
}

function checkVendorAttributes(variable: Variable, { attributes, role, initial, isCrayPointer }: Draft): void {
  const { spelling, location, type, dimensions, storage, crayPointer } = variable;
  const fail = (message: Message): never => {
    throw new CompileError(location, message);
  };
  if (attributes.has("automatic") && storage.class !== "local") fail(messages.automaticAndSaved(spelling));
  const isInteger = type.base === "integer" && dimensions.length === 0 && storage.class !== "parameter";
  if (isCrayPointer && (!isInteger || crayPointer || variable.pointer)) fail(messages.crayPointerType(spelling));
  if (!crayPointer) return;
  const allowed: ast.Attribute["kind"][] = ["dimension", "public", "private", "volatile", "target"];
  if (role || initial || [...attributes.keys()].some((kind) => !allowed.includes(kind)))
    fail(messages.badPointee(spelling));
  if (Number.isNaN(sizeOf(type))) fail(messages.pointeeType(spelling));
}

function checkVariable(variable: Variable, draft: Draft): void {
  const fail = (message: Message): never => {
    throw new CompileError(variable.location, message);
  };
  const { storage, type } = variable;
  if (storage.class !== "dummy" && (variable.intent || variable.optional))
    fail(messages.dummyAttributeOfNondummy(variable.name));
  if (storage.class === "parameter" && !draft.initial) fail(messages.parameterWithoutValue(variable.name));
  if (storage.class === "parameter" && draft.role) fail(messages.cannotBeParameter(variable.name));
  if (variable.pointer && (variable.target || variable.allocatable))
    fail(messages.pointerAttributeConflict(variable.name));
  if (variable.allocatable && variable.dimensions.length === 0) fail(messages.allocatableScalar(variable.name));
  const isLasting = storage.class === "static" || storage.class === "component" || variable.owner?.kind === "program";
  checkVendorAttributes(variable, draft);
  const isSized = variable.type.base !== "character" || variable.type.length;
  if (
    isLasting &&
    !variable.crayPointer &&
    storage.class !== "template" &&
    storage.class !== "processors" &&
    isSized &&
    isAutomatic(variable) &&
    !dependsOnMachineOnly(variable)
  ) {
    fail(messages.automaticObjectNotAllowed(variable.name));
  }
  if (variable.allocatable && draft.role === "common") fail(messages.allocatableInCommon(variable.name));
  if (type.base === "character" && !type.length && !["dummy", "result", "parameter"].includes(storage.class)) {
    fail(messages.assumedLengthNotAllowed(variable.name));
  }
}

function newVariable(draft: Draft, type: Type, storage: Storage): Variable {
  const { name, spelling, location } = draft.name;
  const variable: Variable = { name, spelling, location, comments: draft.comments, type, dimensions: [], storage };
  for (const attribute of draft.attributes.values()) {
    const { kind } = attribute;
    if (kind === "intent") variable.intent = attribute.intent;
    if (kind === "optional" || kind === "pointer" || kind === "allocatable" || kind === "target") variable[kind] = true;
    if (kind === "automatic") variable.automatic = true;
  }
  return variable;
}

/** A bound may ask for the length of its own array, which does not exist yet when the bound is evaluated. */
function withOwnLength(bound: Expr, variable: Variable): Expr {
  const { type } = variable;
  if (type.base !== "character" || !type.length) return bound;
  const subject = bound.kind === "intrinsic" && bound.name === "len" ? bound.args[0] : undefined;
  const whole = subject?.kind === "index" ? subject.base : subject;
  if (whole?.kind === "variable" && whole.variable === variable) return elemental("max", type.length, int(0));
  return mapOperands(bound, (operand) => withOwnLength(operand, variable));
}

function completeVariable(scope: Scope, variable: Variable, draft: Draft): void {
  if (draft.pointer) variable.crayPointer = scope.variable(draft.pointer.spelling, draft.pointer.location);
  if (draft.dimensions) resolveDimensions(scope, variable, draft.dimensions);
  for (const dimension of variable.dimensions) {
    dimension.lower &&= withOwnLength(dimension.lower, variable);
    dimension.upper &&= withOwnLength(dimension.upper, variable);
    for (const constant of dimension.upper ? namedConstantsIn(dimension.upper) : []) constant.isSize = true;
  }
  if (draft.initial) variable.initial = initialValue(scope, variable, draft.initial);
  checkVariable(variable, draft);
  applyPassingAttributes(scope, variable, draft);
  if (scope.isAllAutomatic && variable.storage.class === "local") variable.automatic = true;
  const isExempt = variable.automatic || variable.crayPointer;
  if (scope.savesAll && variable.storage.class === "local" && !isExempt && !isAutomatic(variable))
    variable.storage = { class: "static" };
}

/** Gives the draft's name its meaning in `scope`. */
export function declareDraft(scope: Scope, draft: Draft): void {
  const { name, location } = draft.name;
  const { diagnostics } = scope;
  const stated = diagnostics.attempt(() => declaredType(scope, draft)) ?? (draft.isCrayPointer ? INTEGER8 : undefined);
  const isExternal = draft.attributes.has("external") && !draft.pointer;
  if (draft.attributes.has("intrinsic") && !isBuiltInFunction(name) && !isBuiltInSubroutine(name)) {
    diagnostics.error(location, messages.unsupportedIntrinsic(name));
  }
  if (draft.attributes.has("intrinsic") && scope.entities.get(name)?.kind === "generic") return;
  if (draft.attributes.has("intrinsic")) return void scope.entities.set(name, { kind: "intrinsic", name });
  if (isExternal && draft.role !== "dummy")
    return void scope.entities.set(name, { kind: "external", name, type: stated ?? scope.implicitType(name) });

  const isDirective = draft.role === "template" || draft.role === "processors";
  const implicit = draft.type || stated || isDirective ? INTEGER : scope.implicitType(name);
  // A dummy with no type may yet turn out to be a subroutine.
  if (!implicit && draft.role !== "dummy") diagnostics.attempt(() => scope.requireImplicitType(name, location));
  const variable = newVariable(draft, stated ?? implicit ?? INTEGER, storageOf(scope, draft));
  variable.owner = scope.unit;
  if (!draft.type && !stated && !isDirective) scope.implicitlyTyped.add(variable);
  if (isExternal) variable.procedure = { isFunction: draft.type !== undefined };
  scope.entities.set(name, { kind: "variable", variable });
  diagnostics.attempt(() => completeVariable(scope, variable, draft));
  scope.unit.variables.push(variable);
}

/** Whether the component's own storage has a record of that type in it, at any depth. */
function holds({ type, pointer }: Variable, definition: TypeDefinition): boolean {
  if (type.base !== "derived" || pointer) return false;
  return type.definition === definition || type.definition.components.some((part) => holds(part, definition));
}

export function declareType(
  scope: Scope,
  source: ast.StatementOf<"typeDefinition">,
  sequenceTypes: TypeDefinition[],
): void {
  const { name, spelling, location } = source.name;
  const definition: TypeDefinition = { name, spelling, location, components: [], sequence: source.sequence };
  scope.entities.set(name, { kind: "type", definition });
  const drafts = new Drafts(scope.diagnostics);
  for (const statement of withoutUnions(source.body)) {
    if (statement.kind === "declaration" || statement.kind === "directive") drafts.add(statement);
    else scope.diagnostics.error(statement.location, messages.noncomponentInType(spelling));
    for (const draft of drafts.byName.values()) draft.role ??= "component";
  }
  for (const draft of drafts.byName.values()) {
    scope.diagnostics.attempt(() => {
      const component = newVariable(draft, declaredType(scope, draft) ?? INTEGER, { class: "component" });
      if (holds(component, definition)) {
        throw new CompileError(component.location, messages.circularType(name));
      }
      definition.components.push(component);
      completeVariable(scope, component, draft);
      if (draft.data) component.initial = valueFromData(scope, component, draft.data);
    });
  }
  scope.diagnostics.attempt(() => overlayUnions(definition, source.body));
  applyDirectives(scope.child(definition.components), source.body);
  if (drafts.defaultAccess === "private") scope.globals.privateTypes.set(definition, scope.unit);
  // Legacy code repeats a definition in each procedure, with or without SEQUENCE, and means one type by it.
  const isPlain = definition.components.every(({ initial, mapping }) => !initial && !mapping);
  const isRepeatable = source.sequence || (scope.unit.kind !== "module" && isPlain);
  const twin = isRepeatable && sequenceTypes.find((other) => other.name === name && sameComponents(other, definition));
  if (twin) {
    twin.sequence = true;
    return void scope.entities.set(name, { kind: "type", definition: twin });
  }
  if (isRepeatable) sequenceTypes.push(definition);
  scope.unit.types.push(definition);
}
