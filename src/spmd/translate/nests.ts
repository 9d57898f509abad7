// A partitioned nest of the global IR as one of the SPMD IR.
import { mapNestHead } from "../../ir/nests";
import type { Nest } from "../../ir/statements";
import type * as spmd from "../ir";
import type { Context } from "./context";
import { expression } from "./expressions";
import { provedOf } from "./loops";

export function translateNest(context: Context, nest: Nest, translateBody: () => spmd.Statement[]): spmd.Statement {
  const head = mapNestHead(
    nest,
    (expr) => expression(context, expr),
    (variable) => context.variable(variable),
  );
  for (const result of head.results) if (result?.kind === "variable") result.variable.mutable = true;
  return { kind: "nest", ...head, body: translateBody(), proved: provedOf(context, nest.proved) };
}
