// Mapping directives as calls of the runtime, and the calls between global and extrinsic code (HPF 2.0 section 6.3.2).
import { constantOf, isMapped } from "../../ir/build";
import type { Expr } from "../../ir/expressions";
import type { Mapping, Placement } from "../../ir/mapping";
import type { Variable } from "../../ir/program";
import type { CallStatement } from "../../ir/statements";
import { ABSENT, boolean, evaluate, integer, list, runtime, unwrap, use, VOID } from "../../spmd/build";
import type * as spmd from "../../spmd/ir";
import { type Context, nameOf } from "./context";
import { argument, boundsArguments, boundsOf, expression, slot } from "./expressions";

export function placementOf(context: Context, placement: Placement): spmd.Expr {
  const optional = (expr?: Expr): spmd.Expr => (expr ? expression(context, expr) : ABSENT);
  if (placement.kind === "unspecified") return runtime("REPLICATE");
  if (placement.kind === "inherit") return runtime("INHERIT");
  if (placement.kind === "align") {
    const subscripts = placement.subscripts.map((s) => {
      if (s.kind === "replicated") return runtime("EVERY");
      if (s.kind === "fixed") return runtime("fixedAt", [optional(s.index)]);
      if (s.kind === "triplet") return runtime("colon", [integer(s.axis + 1), optional(s.lower), optional(s.stride)]);
      const identity = constantOf(s.stride) === 1 && constantOf(s.offset) === 0;
      return runtime("dimension", [integer(s.axis + 1), ...(identity ? [] : [optional(s.stride), optional(s.offset)])]);
    });
    const { target } = placement;
    return runtime("alignWith", [
      target.kind === "variable" ? unwrap(slot(context, target.variable)) : optional(target),
      ...subscripts,
    ]);
  }
  const { formats, onto } = placement;
  if (formats === "transcriptive") return runtime("INHERIT");
  if (typeof onto === "object" && onto.section) context.unsupported(`ONTO a section of '${onto.processors.spelling}'`);
  const described = formats.map((format) => {
    const size = "table" in format ? format.table : "size" in format ? format.size : undefined;
    return size ? runtime(format.kind, [optional(size)]) : runtime(format.kind.toUpperCase());
  });
  return runtime("distribute", [list(described), typeof onto === "object" ? slot(context, onto.processors) : ABSENT]);
}

/** The placement, with the shadow widths. */
export function mappingOf(context: Context, { placement, shadow }: Mapping): spmd.Expr {
  const where = placementOf(context, placement);
  return shadow?.flat().some(Boolean)
    ? runtime("withShadows", [where, ...shadow.map((widths) => list(widths.map(integer)))])
    : where;
}

/** The value of a template or processor arrangement. */
export function directiveObject(context: Context, variable: Variable): spmd.Expr {
  const bounds = boundsArguments(boundsOf(context, variable.dimensions));
  if (variable.storage.class === "processors") return runtime("processors", bounds);
  return runtime("template", [placementOf(context, variable.mapping?.placement ?? { kind: "unspecified" }), ...bounds]);
}

/** Remap, call, restore: the scope's end puts remapped actuals back. */
export function extrinsicCall(context: Context, { callee, args }: CallStatement): spmd.Statement {
  const seen = (callee.view ?? callee.procedure)!;
  const { language, model } = seen.extrinsic;
  if (language !== "HPF") context.unsupported(`calling the '${language}' procedure '${seen.spelling}'`);
  const body: spmd.Statement[] = [];
  const bind = (variable: Variable, value: spmd.Expr): spmd.Expr => {
    const held = { name: `${nameOf(variable)}Actual`, type: value.type };
    body.push({ kind: "let", variable: held, value });
    context.variables.set(variable, held);
    return use(held);
  };
  const outer = new Map(seen.variables.map((variable) => [variable, context.variables.get(variable)]));
  const passed = args.map((): spmd.Expr => ABSENT);
  const results: spmd.Expr[] = [];
  for (const variable of seen.variables) {
    const position = seen.dummies.indexOf(variable);
    const arg = args[position];
    if (variable.storage.class === "template" || variable.storage.class === "processors")
      bind(variable, directiveObject(context, variable));
    if (!arg) continue;
    const defines = context.effects.definesArgument(callee, position);
    const { mapping } = variable.passing ?? {};
    const split =
      model === "local" && arg.rank > 0 && (mapping || (variable.shape === "assumedShape" && isMapped(arg)));
    if (split) {
      const where = mapping ? mappingOf(context, mapping) : runtime("INHERIT");
      const remapped = bind(variable, runtime("remapped", [expression(context, arg), where, boolean(defines)]));
      passed[position] = bind({ ...variable, spelling: `${nameOf(variable)}Part` }, runtime("localPart", [remapped]));
      continue;
    }
    const value = isMapped(arg)
      ? runtime("gathered", [expression(context, arg), boolean(defines)])
      : argument(context, callee, arg, position);
    passed[position] = bind(variable, value);
    if (defines) results.push(passed[position]);
  }
  for (const [variable, held] of outer) {
    if (held) context.variables.set(variable, held);
    else context.variables.delete(variable);
  }
  const call: spmd.Expr = { kind: "call", type: VOID, callee: context.declaration(callee.procedure!), args: passed };
  const run: spmd.Expr = { kind: "lambda", type: VOID, parameters: [], body: call };
  body.push(evaluate(model === "local" ? runtime("callLocal", [run]) : runtime("callSerial", [run, ...results])));
  return { kind: "scope", body };
}
