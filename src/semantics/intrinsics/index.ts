// Fortran's intrinsic procedures.
import type { BuiltIns } from "../expressions/built-ins";
import { inKeywordOrder } from "../expressions/calls";
import { isIntrinsicFunction, SUBROUTINES } from "../expressions/intrinsic-table";
import { intrinsicReference } from "../expressions/intrinsics";

export const fortranIntrinsics: BuiltIns = {
  isFunction: (name) => isIntrinsicFunction(name),
  isSubroutine: (name) => SUBROUTINES.has(name),
  reference: (scope, name, actuals, location) =>
    isIntrinsicFunction(name) ? intrinsicReference(scope, name, actuals, location) : undefined,
  call(_scope, name, actuals, location) {
    const keywords = SUBROUTINES.get(name);
    return (
      keywords && [
        {
          kind: "intrinsicCall",
          location,
          name,
          args: inKeywordOrder(name, keywords, actuals, location),
          defines: keywords.map(() => true),
        },
      ]
    );
  },
};
