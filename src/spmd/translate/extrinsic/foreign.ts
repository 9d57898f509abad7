// The call of a C or JavaScript procedure: each argument is described to the runtime, which converts it.
import { FOREIGN_MODULE, foreignProcedure } from "../../../ir/foreign";
import { refer } from "../../../ir/build";
import type { MapTo, Procedure, Variable } from "../../../ir/program";
import { boolean, list, runtime, string, VOID } from "../../build";
import type * as spmd from "../../ir";
import { nameOf } from "../../../base/names";
import { elementType, reference } from "../expressions";
import { type Argument, object, type Steps } from "./steps";

const mapToValue = (mapTo: MapTo): spmd.Expr =>
  typeof mapTo === "string" ? string(mapTo) : list(mapTo.map(mapToValue));

function dataOf(steps: Steps, { variable, local, actual, defines }: Argument): spmd.Expr {
  // Only the actual knows how long an assumed size is.
  if (variable.shape === "assumedSize") return actual!;
  if (local.dimensions.length > 0) return steps.ifPresent(variable, steps.valueOf(local));
  return steps.ifPresent(
    variable,
    defines ? reference(steps.context, refer(variable)) : runtime("ref", [steps.valueOf(variable)]),
  );
}

function describe(steps: Steps, argument: Argument, view: Procedure): spmd.Expr {
  const { variable } = argument;
  const { intent, passing: { mapTo, passBy, layout } = {} } = variable;
  const isResult = variable.storage.class === "result";
  const isC = view.extrinsic.language === "C";
  const isPart = view.extrinsic.model === "local" && variable.mapping;
  return object({
    name: string(nameOf(variable)),
    type:
      variable.type.base === "character" || variable.dimensions.length > 0
        ? undefined
        : elementType(steps.context, variable.type),
    data: dataOf(steps, argument),
    whole: isPart ? steps.ifPresent(variable, steps.valueOf(variable)) : undefined,
    intent: isResult ? string("out") : intent && string(intent),
    assumedSize: variable.shape === "assumedSize" ? boolean(true) : undefined,
    mapTo: mapTo && isC ? mapToValue(mapTo) : undefined,
    passBy: isC ? string(isResult ? "*" : (passBy ?? "VAL")) : undefined,
    layout: layout ? string(layout) : undefined,
  });
}

/** An array result is among `args`, as the last; `result` is a scalar one. */
export function foreignCall(steps: Steps, view: Procedure, args: Argument[], result: Variable | undefined): spmd.Expr {
  const { context } = steps;
  const isC = view.extrinsic.language === "C";
  const procedure: spmd.Expr = {
    kind: "imported",
    type: VOID,
    name: "foreign",
    key: foreignProcedure(view).key,
    from: FOREIGN_MODULE,
  };
  const callee = isC && context.options.runtimeChecks ? runtime("checkingC", [procedure]) : procedure;
  const described = list(args.map((argument) => describe(steps, argument, view)));
  if (!result) return runtime(isC ? "callC" : "callJavaScript", [callee, described]);
  const type = elementType(context, result.type);
  const returned = isC ? [type, mapToValue(result.passing!.mapTo!)] : [type];
  return runtime(
    isC ? "callCFunction" : "callJavaScriptFunction",
    [callee, described, ...returned],
    context.valueType(result.type, 0),
  );
}
