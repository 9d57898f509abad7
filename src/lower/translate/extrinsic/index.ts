// Calls between global and extrinsic code (HPF 2.0 section 6.3.2).
import { isMapped } from "../../../ir/build";
import type * as ir from "../../../ir/expressions";
import type { Variable } from "../../../ir/program";
import type { CallStatement } from "../../../ir/statements";
import { ABSENT, boolean, evaluate, runtime, use, VOID } from "../../../spmd/build";
import type * as spmd from "../../../spmd/ir";
import { type Context, nameOf } from "../context";
import { argument, expression } from "../expressions";
import { directiveObject, mappingOf } from "../mapping";

export function isExtrinsicCall(context: Context, { view, procedure }: ir.Callee): boolean {
  const seen = view ?? procedure;
  return (
    context.procedure?.extrinsic.model === "global" &&
    seen !== undefined &&
    seen.extrinsic.model !== "global" &&
    !seen.pure
  );
}

export function extrinsicReference(
  context: Context,
  callee: ir.Callee,
  _args: (ir.Expr | undefined)[],
  _type: spmd.Type,
): spmd.Expr {
  return context.unsupported(`calling the extrinsic function '${callee.procedure?.spelling}' from global code`);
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
