// Lists with implied DO loops: those of I/O statements.
import type * as ir from "../../ir/expressions";
import type { IoItem } from "../../ir/statements";
import { use, VOID } from "../build";
import type * as spmd from "../ir";
import type { Context } from "./context";

import { countedLoop } from "./loops";

export function forEachItem(
  context: Context,
  items: IoItem[],
  transfer: (item: ir.Expr) => spmd.Statement,
): spmd.Statement[] {
  return items.flatMap((item) =>
    item.kind === "impliedDo"
      ? countedLoop(context, item, {}, () => forEachItem(context, item.items, transfer))
      : [transfer(item)],
  );
}

/** A function whose one parameter takes or gives the items. */
export function listFunction(name: string, fill: (list: spmd.Expr) => spmd.Statement[]): spmd.Expr {
  const parameter = { name, type: VOID };
  const body = fill(use(parameter));
  return { kind: "lambda", type: VOID, parameters: body.length > 0 ? [parameter] : [], body };
}
