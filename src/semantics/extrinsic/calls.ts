// The rules for the actual arguments of one extrinsic call.
import { messages } from "../../base/catalogue";
import type { Location } from "../../base/diagnostics";
import { rootOf } from "../../ir/build";
import type { Expr } from "../../ir/expressions";
import type { ResolvedCall } from "../expressions/calls";
import type { Scope } from "../scope";
import { seenOf, titleOf } from "./kinds";

function isVariable(actual: Expr): boolean {
  const root = rootOf(actual);
  return root !== undefined && root.storage.class !== "parameter";
}

/** Sees every call of a procedure whose interface or definition is known. */
export function checkExtrinsicCall(scope: Scope, call: ResolvedCall, location: Location): ResolvedCall {
  const seen = seenOf(call.callee);
  if (seen?.extrinsic.language !== "C") return call;
  seen.dummies.forEach(({ name, passing }, position) => {
    const actual = call.args[position];
    if (!actual || !passing?.passBy?.startsWith("*") || isVariable(actual)) return;
    scope.diagnostics.error(location, messages.passByNeedsVariable(name, titleOf(seen), passing.passBy));
  });
  return call;
}
