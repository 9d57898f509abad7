// The steps of a gate that give replicated data, which only some processors have defined, to the others.
import { refer } from "../../../ir/build";
import type { Variable } from "../../../ir/program";
import { evaluate, runtime } from "../../build";
import type * as spmd from "../../ir";
import { elementType, store } from "../expressions";
import type { Argument, Steps } from "./steps";

/** `from` is the processor that has the value, if not the one that runs SERIAL code. */
export function shareVariable(steps: Steps, variable: Variable, ...from: spmd.Expr[]): void {
  const { context } = steps;
  const value = steps.valueOf(variable);
  if (variable.dimensions.length > 0)
    return steps.addIfPresent(variable, evaluate(runtime("shareSerialArray", [value, ...from])));
  const shared =
    variable.type.base === "character"
      ? runtime("serialString", [value, ...from], value.type)
      : runtime("serialValue", [elementType(context, variable.type), value, ...from], value.type);
  steps.addIfPresent(variable, store(context, refer(variable), shared));
}

export function shareArguments(steps: Steps, args: Argument[], ...from: spmd.Expr[]): void {
  for (const { variable, defines, actual } of args) {
    if (!defines || variable.mapping || variable.procedure) continue;
    if (variable.shape === "assumedSize") steps.add(evaluate(runtime("shareSerialSequence", [actual!, ...from])));
    else shareVariable(steps, variable, ...from);
  }
}
