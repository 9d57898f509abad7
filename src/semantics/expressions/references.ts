// Settles what a name stands for when it is called, or passed as an argument.
import { messages } from "../../base/catalogue";
import { CompileError, type Location } from "../../base/diagnostics";
import type { Callee, Expr } from "../../ir/expressions";
import type { Procedure } from "../../ir/program";
import type { Statement } from "../../ir/statements";
import { INTEGER, sameType, type Type } from "../../ir/types";
import type * as ast from "../../syntax/ast";
import { isExtension } from "../intrinsics";
import { specificArguments } from "../intrinsics/specifics";
import { wrapper } from "../intrinsics/wrappers";
import type { Entity, Scope } from "../scope";
import { analyzeExpression, analyzeOrNull, plainValue } from ".";
import { builtInCall, builtInReference, isBuiltInFunction, isBuiltInSubroutine } from "./built-ins";
import { type Actual, calleeOf, chooseSpecific, functionReference, type ResolvedCall, resolveCall } from "./calls";
import { structureConstructor } from "./constructors";
import { convertTo, describe, isArithmetic, isNull, withoutMold } from "./conversion";

/** A function that only refers to the intrinsic, so that there is something to pass. */
function wrappedIntrinsic(scope: Scope, name: string, location: Location): Procedure {
  const types = specificArguments(scope, name);
  if (!types) throw new CompileError(location, messages.intrinsicAsArgument(name));
  const dummies = types.map((type, k) => ({ name: "xy"[k], type, intent: "in" as const }));
  const procedure = wrapper(scope, name, dummies, location, (values) => {
    const value = builtInReference(
      scope,
      name,
      values.map((dummy) => ({ value: dummy })),
      location,
    );
    return [value.type, (target) => [{ kind: "assign", location, target, value }]];
  });
  return Object.assign(procedure, { pure: true });
}

function passedProcedure(scope: Scope, entity: Entity, { name, spelling, location }: ast.Name): Callee {
  if (entity.kind === "intrinsic") return { procedure: wrappedIntrinsic(scope, entity.name, location) };
  // Before Fortran 77, EXTERNAL also named the intrinsics that were passed.
  if (entity.kind === "external" && !scope.findExternal(entity.name) && specificArguments(scope, name))
    return { procedure: wrappedIntrinsic(scope, name, location) };
  for (let generic = entity.kind === "generic" ? entity : undefined; generic; generic = generic.outer) {
    const namesake = generic.specifics.find((specific) => specific.name === generic.name);
    if (namesake) return scope.calleeOf(namesake);
  }
  if (["generic", "type", "namelist"].includes(entity.kind))
    throw new CompileError(location, messages.cannotBeArgument(spelling));
  return calleeOf(scope, entity, name, location);
}

/** Of the built-in procedures, only ASSOCIATED takes a pointer with no target. */
function withoutNull(name: string, actuals: Actual[], location: Location): Actual[] {
  if (!actuals.some(({ value }) => isNull(value))) return actuals;
  if (name === "associated") return actuals.map(({ keyword, value }) => ({ keyword, value: withoutMold(value) }));
  throw new CompileError(location, messages.nullAsIntrinsicArgument(name));
}

export function analyzeActuals(scope: Scope, args: ast.Argument[]): Actual[] {
  return args.map((arg, position): Actual => {
    const { keyword } = arg;
    const written = plainValue(arg);
    const value = written.kind === "passingForm" && written.form !== "loc" ? written.operand : written;
    if (written.kind === "passingForm" && written.form === "val")
      return { keyword, value: analyzeExpression(scope, value), isByValue: true };
    if (!keyword && args[position - 1]?.keyword)
      throw new CompileError(value.location, messages.positionalAfterKeyword(args[position - 1].keyword));
    const entity = value.kind === "name" ? scope.lookup(value.name, value.location) : undefined;
    if (value.kind !== "name" || !entity || (entity.kind === "variable" && !entity.variable.procedure))
      return { keyword, value: analyzeOrNull(scope, value), bits: value.kind === "boz" ? value.value : undefined };
    const callee = passedProcedure(scope, entity, value);
    return {
      keyword,
      value: {
        kind: "procedure",
        callee,
        type: callee.procedure?.result?.type ?? callee.dummy?.type ?? INTEGER,
        rank: 0,
      },
    };
  });
}

/** The external name that an entity stands for, if no file defines it: EXTERNAL ETIME means the vendor's. */
function undefinedExternal(scope: Scope, entity: Entity): string | undefined {
  const isInterface =
    entity.kind === "procedure" && entity.procedure.isInterface && !entity.procedure.extrinsic.explicit;
  const name = entity.kind === "external" ? entity.name : isInterface ? entity.procedure.name : undefined;
  return name && !scope.findExternal(name) ? name : undefined;
}

/** Undefined if the program's own function is meant: one named like a vendor's intrinsic, or like one that these arguments do not suit. */
function intrinsicUnlessOwn(scope: Scope, name: string, actuals: Actual[], location: Location): Expr | undefined {
  const own = scope.findExternal(name);
  if (own?.kind !== "function") return builtInReference(scope, name, withoutNull(name, actuals, location), location);
  if (isExtension(name)) return undefined;
  try {
    return builtInReference(scope, name, withoutNull(name, actuals, location), location);
  } catch (error) {
    if (!(error instanceof CompileError) || own.dummies.length !== actuals.length) throw error;
    scope.diagnostics.extension(location, messages.functionHidesIntrinsic(name), "intrinsic name");
    return undefined;
  }
}

/** The reference to an external function, with the type that its caller gives it. */
function asDeclared(
  scope: Scope,
  call: ResolvedCall,
  name: string,
  stated: Type | undefined,
  location: Location,
): Expr {
  const declared = stated ?? scope.implicitType(name);
  const value = functionReference(call, declared, location);
  if (declared && sameType(declared, value.type)) return value;
  const message = messages.resultTypeMismatch(
    name,
    declared ? `is ${describe(declared)}` : "has no type",
    describe(value.type),
  );
  const notes = [{ location: call.callee.procedure!.location, message: `'${name}' is defined here` }];
  const converts =
    declared &&
    (declared.base === value.type.base
      ? declared.base !== "derived"
      : isArithmetic(declared) && isArithmetic(value.type));
  if (!converts || scope.options.strict) throw new CompileError(location, message, notes);
  scope.diagnostics.warning(
    location,
    messages.resultTypeConverted(name, declared ? `is ${describe(declared)}` : "has no type", describe(value.type)),
    "function type",
  );
  return convertTo(value, declared, location);
}

/** Undefined if `name(...)` is part of a variable. */
export function procedureOrConstructor(
  scope: Scope,
  { name, location }: ast.Name,
  args: ast.Argument[],
): Expr | undefined {
  const known = scope.lookup(name, location);
  if (known?.kind === "variable") {
    const { dimensions, type, procedure, owner } = known.variable;
    if (!procedure && (dimensions.length > 0 || (type.base === "character" && args[0]?.value.kind === "range")))
      return undefined;
    if (owner?.kind === "function" && owner.name === name && owner.result === known.variable)
      throw new CompileError(location, messages.recursionWithoutResult(name));
  }
  if (args.some(({ value }) => value.kind === "range")) {
    throw new CompileError(location, messages.subscriptedScalar(name, known ? "" : scope.hint(name)));
  }
  const actuals = analyzeActuals(scope, args);
  if (known?.kind === "type") return structureConstructor(scope, known.definition, actuals, location);
  if (known?.kind === "intrinsic")
    return builtInReference(scope, known.name, withoutNull(known.name, actuals, location), location);
  const isOpen = !known || (known.kind === "variable" && known.variable.storage.class !== "dummy");
  if (isOpen && isBuiltInFunction(name)) {
    if (known) scope.requireProcedureName(name, location, true);
    const value = intrinsicUnlessOwn(scope, name, actuals, location);
    if (value) return value;
  }
  const entity = scope.declareProcedure(name, location, true);
  const missing =
    entity.kind === "generic" && !chooseSpecific(entity, actuals) ? entity.name : undefinedExternal(scope, entity);
  if (missing && isBuiltInFunction(missing))
    return builtInReference(scope, missing, withoutNull(missing, actuals, location), location);
  const call = resolveCall(scope, entity, name, actuals, true, location);
  if (entity.kind === "external") return asDeclared(scope, call, name, entity.type, location);
  return functionReference(call, entity.kind === "variable" ? entity.variable.type : undefined, location);
}

/** The call of a procedure of the program, or the statements that stand for a built-in one. */
export function subroutineCall(
  scope: Scope,
  name: string,
  actuals: Actual[],
  location: Location,
): ResolvedCall | Statement[] {
  const known = scope.lookup(name, location);
  if (known?.kind === "intrinsic")
    return builtInCall(scope, known.name, withoutNull(known.name, actuals, location), location);
  if (!known && isBuiltInSubroutine(name) && !scope.findExternal(name))
    return builtInCall(scope, name, withoutNull(name, actuals, location), location);
  const entity = scope.declareProcedure(name, location, false);
  const missing =
    entity.kind === "generic" && !chooseSpecific(entity, actuals) ? entity.name : undefinedExternal(scope, entity);
  if (missing && isBuiltInSubroutine(missing))
    return builtInCall(scope, missing, withoutNull(missing, actuals, location), location);
  return resolveCall(scope, entity, name, actuals, false, location);
}
