// HPF_LIBRARY and the HPF intrinsics.
import type { Location } from "../../base/diagnostics";
import type { Expr } from "../../ir/expressions";
import type { BuiltIns } from "../expressions/built-ins";
import type { Actual } from "../expressions/calls";
import { convertTo } from "../expressions/conversion";
import { intrinsicReference } from "../intrinsics/references";
import type { Scope } from "../scope";
import { libraryReference } from "./functions";
import { inquiryCall } from "./inquiries";
import { HPF_INTRINSICS, INQUIRIES, LIBRARY_FUNCTIONS } from "./signatures";
import { expandedIfSmall } from "./small-products";

const BIT_FUNCTIONS = ["leadz", "popcnt", "poppar"];

/** The library's have the kind of their argument, where Fortran 2008's are default integers. */
function bitFunction(scope: Scope, name: string, actuals: Actual[], location: Location): Expr | undefined {
  const entity = scope.lookup(name);
  if (entity?.kind !== "intrinsic" || !entity.module) return undefined;
  return convertTo(intrinsicReference(scope, name, actuals, location), actuals[0].value.type, location);
}

export const hpfLibrary: BuiltIns = {
  isFunction: (name) => HPF_INTRINSICS.has(name),
  modules: { hpf_library: { procedures: [...LIBRARY_FUNCTIONS.keys(), ...BIT_FUNCTIONS, ...INQUIRIES.keys()] } },
  reference(scope, name, actuals, location) {
    if (BIT_FUNCTIONS.includes(name)) return bitFunction(scope, name, actuals, location);
    if (name === "matmul") return expandedIfSmall(intrinsicReference(scope, name, actuals, location), location);
    const isFortranTranspose =
      name === "transpose" && actuals.length === 1 && actuals[0].value.rank === 2 && actuals[0].keyword !== "array";
    const signature = isFortranTranspose ? undefined : (HPF_INTRINSICS.get(name) ?? LIBRARY_FUNCTIONS.get(name));
    if (!signature) return undefined;
    const value = libraryReference(name, signature, actuals, location);
    const isCount = ["system", "grade"].includes(signature.family) || /^count_(prefix|suffix)$/.test(name);
    return isCount ? convertTo(value, scope.defaultInteger, location) : value;
  },
  call(scope, name, actuals, location) {
    const parameters = INQUIRIES.get(name);
    return parameters && inquiryCall(scope, name, parameters, actuals, location);
  },
};
