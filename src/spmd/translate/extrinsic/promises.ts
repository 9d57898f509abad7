// --runtime-checks: what an extrinsic procedure promises, but only a run can show (HPF 2.0 section 6.3.2).
import type { Procedure } from "../../../ir/program";
import { titleOf } from "../../../semantics/extrinsic/kinds";
import { evaluate, runtime, string, use } from "../../build";
import type * as spmd from "../../ir";
import { nameOf } from "../../../base/names";
import { elementType } from "../expressions";
import type { Argument, Steps } from "./steps";

function digestOf(steps: Steps, { variable, local, actual }: Argument): spmd.Expr {
  const value = variable.shape === "assumedSize" ? actual! : steps.ifPresent(variable, steps.valueOf(local));
  if (local.dimensions.length > 0) return runtime("digestOfArray", [value]);
  return variable.type.base === "character"
    ? runtime("digestOfString", [value])
    : runtime("digestOfScalar", [elementType(steps.context, variable.type), value]);
}

/** Notes the values that must not change, and returns what writes the checks for after the call. */
export function watchPromises(steps: Steps, view: Procedure, args: Argument[], isLocalCall: boolean): () => void {
  const subject = ({ variable }: Argument): spmd.Expr =>
    string(`the ${variable.storage.class === "result" ? "result" : "argument"} '${variable.name}' of ${titleOf(view)}`);
  const data = args.filter(({ variable }) => !variable.procedure);
  const checks = data
    .filter(({ variable }) => variable.intent === "in")
    .map((argument) => {
      const before: spmd.Variable = { name: `${nameOf(argument.variable)}Before`, type: { base: "real", kind: 8 } };
      steps.add({ kind: "let", variable: before, value: digestOf(steps, argument) });
      return runtime("checkUnchanged", [subject(argument), use(before), digestOf(steps, argument)]);
    });
  for (const argument of data.filter(({ defines }) => defines && isLocalCall)) {
    const { variable } = argument;
    const whole = variable.mapping ? [steps.ifPresent(variable, steps.valueOf(variable))] : [];
    checks.push(runtime("checkCopiesAgree", [subject(argument), digestOf(steps, argument), ...whole]));
  }
  return () => checks.forEach((check) => steps.add(evaluate(check)));
}
