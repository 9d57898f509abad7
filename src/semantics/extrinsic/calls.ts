// The rules for a call between extrinsic kinds (HPF 2.0 section 6.3).
import type { Location } from "../../diagnostics";
import type { ResolvedCall } from "../expressions/calls";
import type { Scope } from "../scope";

/** Sees every call of a procedure whose interface or definition is known. */
export function checkExtrinsicCall(_scope: Scope, call: ResolvedCall, _location: Location): ResolvedCall {
  return call;
}
