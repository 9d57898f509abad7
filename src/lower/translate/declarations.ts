// Gives each variable its storage and initial value, and each dummy its view of the actual.
import { constantOf, isMappedArray, refer } from "../../ir/build";
import type * as ir from "../../ir/program";
import { ABSENT, boolean, evaluate, integer, list, member, runtime, STRING, unwrap, use } from "../../spmd/build";
import type * as spmd from "../../spmd/ir";
import { isShared } from "../effects";
import { type Context, nameOf } from "./context";
import { boundsArguments, boundsOf, elementType, expression, slot, store } from "./expressions";
import { directiveObject, mappingOf } from "./mapping";
import { declareValue } from "./statements";

export const isDirectiveObject = ({ storage }: ir.Variable): boolean =>
  storage.class === "template" || storage.class === "processors";

function zeroOf(context: Context, { type }: ir.Variable): spmd.Expr {
  if (type.base === "character")
    return runtime(
      "blanks",
      [type.length ? expression(context, type.length) : context.unsupported("a function result of assumed length")],
      STRING,
    );
  const scalar = context.scalarType(type) as spmd.ScalarType & { kind: number };
  const value =
    type.base === "logical"
      ? false
      : type.base === "complex"
        ? { re: 0, im: 0 }
        : type.base === "integer" && scalar.kind === 8
          ? 0n
          : 0;
  return { kind: "literal", type: scalar, value };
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
  if (storage.class === "parameter" && dimensions.length === 0) return [];
  const held = context.variable(variable);
  const create = (): spmd.Statement => {
    const named = (value: spmd.Expr): spmd.Statement => ({ kind: "let", variable: held, value });
    if (isDirectiveObject(variable)) return named(directiveObject(context, variable));
    if (variable.pointer || variable.allocatable) return declareValue(held, ABSENT);
    if (dimensions.length === 0 && !block) return declareValue(held, zeroOf(context, variable));
    const type = elementType(context, variable.type);
    const bounds = boundsArguments(boundsOf(context, dimensions));
    if (isMappedArray(variable))
      return named(
        runtime(lasting ? "newDistributed" : "distributed", [type, mappingOf(context, mapping!), ...bounds], held.type),
      );
    if (block && storage.class === "block")
      return named(runtime("FortranArray.over", [type, block, integer(storage.offset), list(bounds)], held.type));
    return named(runtime(lasting ? "newArray" : "automatic", [type, ...bounds], held.type));
  };
  const statements = [{ ...create(), comments, location }, ...initialValues(context, variable)];
  if (variable.allocatable && !isShared(variable) && !lasting) {
    statements.push(
      evaluate(
        runtime("freeAtExit", [{ kind: "lambda", type: held.type, parameters: [], body: slot(context, variable) }]),
      ),
    );
  }
  return statements;
}

export function initialValues(context: Context, variable: ir.Variable): spmd.Statement[] {
  const { initial, data = [], dimensions, pointer } = variable;
  const self = refer(variable);
  const fill = (values: spmd.Expr[], at: number, count?: number): spmd.Statement =>
    evaluate(
      runtime("initialize", [
        expression(context, self),
        list(values),
        ...(count === undefined ? [] : [integer(at), integer(count)]),
      ]),
    );
  if (data.some(({ part }) => part?.length)) context.unsupported(`DATA for a substring of '${variable.spelling}'`);
  if (pointer) return [];
  if (dimensions.length === 0)
    return [initial, ...data.map(({ value }) => value)].flatMap((value) =>
      value ? store(context, self, expression(context, value)) : [],
    );
  const whole =
    initial &&
    (initial.kind === "arrayConstant" ? initial.elements : [initial]).map((value) => expression(context, value));
  return [
    ...(whole ? [fill(whole, 0)] : []),
    ...data.map(({ at, count, value }) => fill([expression(context, value)], at, count)),
  ];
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
  const trimmed = type.base === "character" && dimensions.length === 0 && !dummy.procedure ? type.length : undefined;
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
    if (mapping) value = runtime("remapped", [value, mappingOf(context, mapping), boolean(defines)], inner);
    else if (type.base === "character" && constantOf(type.length) !== undefined && shape !== "assumedShape") {
      value = member(
        runtime("retyped", [actual, elementType(context, type)]),
        "shaped",
        boundsArguments(bounds),
        inner,
      );
    }
  }
  if (dummy.optional) {
    const condition: spmd.Expr = { kind: "present", type: { base: "logical", kind: 4 }, value: use(parameter) };
    value = { kind: "conditional", type: held.type, condition, whenTrue: value, whenFalse: ABSENT };
  }
  return { parameter, prologue: [{ kind: "let", variable: held, value }] };
}
