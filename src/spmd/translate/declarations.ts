// Gives each variable its storage and initial value, and each dummy its view of the actual.
import { isMappedArray, refer } from "../../ir/build";
import type * as ir from "../../ir/program";
import type { RuntimeName } from "../../ir/runtime";
import { LOGICAL } from "../../ir/types";
import {
  ABSENT,
  boolean,
  deref,
  evaluate,
  integer,
  lambda,
  list,
  member,
  NEVER,
  runtime,
  string,
  unwrap,
  use,
} from "../build";
import type * as spmd from "../ir";
import { type Context } from "./context";
import { nameOf } from "../../base/names";
import { boundsArguments, boundsOf, elementType, expression, slot, zeroOf } from "./expressions";
import { guardedMoves } from "./extrinsic/steps";
import { initialValues, wholeInitialValue } from "./initial-values";
import { fittedTo } from "./places";
import { directiveObject, mappingOf, noteActual } from "./mapping";
import { hasLargeArrays, ownsMemory } from "./records";
import { declareValue } from "./statements";
import { hasDefaults, isSaved } from "../../ir/lifetimes";

export const isDirectiveObject = ({ storage }: ir.Variable): boolean =>
  storage.class === "template" || storage.class === "processors";

/** Whether the variable's memory, or some that it may come to own, must be freed when its procedure returns. */
export function needsScope({ storage, dimensions, type, pointer }: ir.Variable): boolean {
  return storage.class === "local" && !pointer && (dimensions.length > 0 || ownsMemory(type));
}

/** What makes the array, if it is to outlive the present scope. */
export function makerOf({ mapping, startsUnset }: ir.Variable): RuntimeName {
  if (mapping) return startsUnset ? "unsetDistributed" : "newDistributed";
  return startsUnset ? "unsetArray" : "newArray";
}

/** Declares a variable that is not a dummy. `lasting` storage is never freed. */
export function declare(
  context: Context,
  variable: ir.Variable,
  lasting: boolean,
  block?: spmd.Expr,
): spmd.Statement[] {
  const { storage, dimensions, mapping, comments, location } = variable;
  context.location = location;
  if (storage.class === "parameter" && dimensions.length === 0 && variable.type.base !== "derived") return [];
  const held = context.variable(variable);
  const first = dimensions.length === 0 && !block && !variable.pointer ? wholeInitialValue(variable) : undefined;
  if (first) {
    const value = expression(context, first);
    return [{ ...declareValue(held, fittedTo(variable.type, value)), comments, location }];
  }
  const create = (): spmd.Statement => {
    const named = (value: spmd.Expr): spmd.Statement => ({ kind: "let", variable: held, value });
    if (isDirectiveObject(variable)) return named(directiveObject(context, variable));
    if (variable.procedure)
      return named({ kind: "cast", type: held.type, value: { kind: "cast", type: NEVER, value: ABSENT } });
    if (variable.pointer || variable.allocatable) return declareValue(held, ABSENT);
    const isLarge = lasting && storage.class !== "result" && hasLargeArrays(variable.type);
    const inHeap = (value: spmd.Expr): spmd.Expr =>
      isLarge ? runtime("lasting", [lambda([], value)], value.type) : value;
    if (dimensions.length === 0 && !block) return declareValue(held, inHeap(zeroOf(context, variable.type)));
    const type = elementType(context, variable.type);
    const bounds = boundsArguments(boundsOf(context, dimensions));
    if (isMappedArray(variable)) {
      const make = lasting ? makerOf(variable) : variable.startsUnset ? "temporaryDistributed" : "distributed";
      return named(runtime(make, [type, mappingOf(context, mapping!), ...bounds], held.type));
    }
    if (variable.startsUnset && !lasting)
      return named({ kind: "newArray", type: held.type, bounds: boundsOf(context, dimensions) });
    if (block && storage.class === "block" && dimensions.length === 0)
      return named(runtime("scalarOver", [type, block, integer(storage.offset)], held.type));
    if (block && storage.class === "block")
      return named(runtime("FortranArray.over", [type, block, integer(storage.offset), list(bounds)], held.type));
    return named(inHeap(runtime(lasting ? makerOf(variable) : "automatic", [type, ...bounds], held.type)));
  };
  const statements = [{ ...create(), comments, location }, ...initialValues(context, variable)];
  if (isSaved(variable) || lasting || variable.pointer) return statements;
  if (variable.allocatable || (dimensions.length > 0 && ownsMemory(variable.type))) {
    statements.push(evaluate(runtime("freeAtExit", [lambda([], slot(context, variable))])));
  } else if (ownsMemory(variable.type)) {
    statements.push(
      evaluate(runtime("releasedAtExit", [elementType(context, variable.type), slot(context, variable)])),
    );
  }
  return statements;
}

/** A dummy with INTENT(OUT) starts unallocated, or with its type's default values. */
export function resetOnEntry(context: Context, dummy: ir.Variable): spmd.Statement[] {
  if (dummy.intent !== "out" || dummy.pointer) return [];
  const holder = use(context.variable(dummy));
  if (dummy.allocatable) return [evaluate(runtime("discard", [holder]))];
  if (!hasDefaults(dummy.type) || dummy.shape === "assumedSize") return [];
  const value = expression(context, refer(dummy));
  const reset = evaluate(
    runtime("reset", [elementType(context, dummy.type), isMappedArray(dummy) ? member(value, "local") : deref(value)]),
  );
  if (!dummy.optional) return [reset];
  return [{ kind: "if", condition: { kind: "present", type: LOGICAL, value: holder }, then: [reset], otherwise: [] }];
}

/** The arguments that tell a remapping whether the array goes back and, if a gate can tell, whether it is needed at all. */
function movesOf(context: Context, dummy: ir.Variable, defines: boolean): spmd.Expr[] {
  return dummy.mapping?.placement.kind === "inherit" ? [boolean(defines)] : guardedMoves(context, dummy, defines);
}

/** The parameter for a dummy, and what turns it into the dummy's own view. */
export function receive(
  context: Context,
  dummy: ir.Variable,
  defines: boolean,
): { parameter: spmd.Variable; prologue: spmd.Statement[] } {
  context.location = dummy.location;
  const held = context.variable(dummy);
  const { type, shape, dimensions, mapping } = dummy;
  const trimmed =
    type.base === "character" && dimensions.length === 0 && !dummy.procedure && !dummy.pointer
      ? type.length
      : undefined;
  if (!trimmed && (dimensions.length === 0 || shape === "deferred")) return { parameter: held, prologue: [] };
  const inner = context.holderType(dummy);
  const element = context.scalarType(type);
  const passed: spmd.Type = trimmed
    ? inner
    : mapping
      ? { base: "opaque", name: "AnyArray", arguments: [element] }
      : shape === "assumedShape"
        ? inner
        : { base: "sequence", element };
  const parameter: spmd.Variable = {
    name: `${nameOf(dummy)}Actual`,
    type: dummy.optional ? { base: "optional", of: passed } : passed,
  };
  if (mapping) noteActual(context, dummy, parameter);
  const actual = unwrap(use(parameter));
  const bounds = boundsOf(context, dimensions);
  let value: spmd.Expr;
  if (trimmed)
    value = runtime(
      inner.base === "ref" ? "substringRef" : "substring",
      [actual, integer(1), expression(context, trimmed)],
      inner,
    );
  else {
    const lower = bounds.map((bound) => bound.lower);
    if (shape === "assumedShape") value = { kind: "rebase", type: inner, array: actual, lower };
    else if (mapping) value = runtime("asShaped", [actual, boolean(defines), ...boundsArguments(bounds)]);
    else value = { kind: "shaped", type: inner, sequence: actual, bounds };
    const moves = defines && mapping?.isOverwritten ? [string("out")] : movesOf(context, dummy, defines);
    if (mapping) value = runtime("remapped", [value, mappingOf(context, mapping), ...moves], inner);
    else if (type.base === "character" && type.length && shape !== "assumedShape") {
      value = member(
        runtime("retyped", [actual, elementType(context, type)]),
        "shaped",
        boundsArguments(bounds),
        inner,
      );
    }
  }
  if (dummy.optional) {
    const condition: spmd.Expr = { kind: "present", type: LOGICAL, value: use(parameter) };
    value = { kind: "conditional", type: held.type, condition, whenTrue: value, whenFalse: ABSENT };
  }
  return { parameter, prologue: [{ kind: "let", variable: held, value }] };
}
