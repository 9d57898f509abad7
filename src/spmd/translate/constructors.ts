// The items of an array constructor, with its implied DO loops.
import type { ArrayConstructor } from "../../ir/expressions";
import { evaluate, lambda, member, use, VOID } from "../build";
import type * as spmd from "../ir";
import type { Context } from "./context";
import { expression } from "./expressions";
import { countedLoop } from "./loops";

export function constructorItems(context: Context, { items }: ArrayConstructor): spmd.Expr {
  const values = { name: "values", type: VOID };
  const add = (item: ArrayConstructor["items"][number]): spmd.Statement[] =>
    item.kind === "impliedDo"
      ? countedLoop(context, item, {}, () => item.items.flatMap(add))
      : [evaluate(member(use(values), item.rank > 0 ? "addAll" : "add", [expression(context, item)]))];
  return lambda([values], items.flatMap(add));
}
