// Lists with implied DO loops: those of array constructors and of I/O statements.
import { isMapped } from "../../ir/build";
import type * as ir from "../../ir/expressions";
import type { Io, IoItem } from "../../ir/statements";
import { INTEGER } from "../../ir/types";
import { ABSENT, boolean, evaluate, member, runtime, STRING, string, use, VOID } from "../../spmd/build";
import type * as spmd from "../../spmd/ir";
import type { Context } from "./context";
import { elementType, expression, store } from "./expressions";
import { countedLoop } from "./loops";

/** A function that does `transfer` for each item, on its one parameter. */
function itemFunction(
  context: Context,
  name: string,
  items: IoItem[],
  transfer: (on: spmd.Expr, item: ir.Expr) => spmd.Statement,
): spmd.Expr {
  const parameter = { name, type: VOID };
  const each = (item: IoItem): spmd.Statement[] =>
    item.kind === "impliedDo"
      ? countedLoop(context, item, {}, () => item.items.flatMap(each))
      : [transfer(use(parameter), item)];
  return { kind: "lambda", type: VOID, parameters: items.length > 0 ? [parameter] : [], body: items.flatMap(each) };
}

export function constructorItems(context: Context, { items }: ir.ArrayConstructor): spmd.Expr {
  return itemFunction(context, "values", items, (values, item) =>
    evaluate(member(values, item.rank > 0 ? "addAll" : "add", [expression(context, item)])),
  );
}

function put(context: Context, out: spmd.Expr, item: ir.Expr): spmd.Statement {
  const value = expression(context, item);
  if (item.rank > 0) return evaluate(member(out, "array", [value]));
  return evaluate(
    item.type.base === "character"
      ? member(out, "text", [value])
      : member(out, "put", [elementType(context, item.type), value]),
  );
}

function take(context: Context, input: spmd.Expr, item: ir.Expr): spmd.Statement {
  const value = expression(context, item);
  if (item.rank > 0) return evaluate(member(input, "array", [value]));
  // The old value stays where the input has a null one.
  const type =
    item.type.base === "character" ? runtime("CHARACTER", [member(value, "length")]) : elementType(context, item.type);
  return store(context, item, member(input, "take", [type, value], context.valueType(item.type, 0, isMapped(item))));
}

export function translateIo(context: Context, io: Io): spmd.Statement {
  const { operation, unit, format, items, inputs, outputs, catches } = io;
  const properties = Object.entries(inputs).map(([keyword, value]): [string, spmd.Expr] => [
    keyword,
    expression(context, value),
  ]);
  if (catches.error) properties.push(["catchesError", boolean(true)]);
  if (catches.end) properties.push(["catchesEnd", boolean(true)]);
  const specifiers: spmd.Expr = properties.length > 0 ? { kind: "object", type: VOID, properties } : ABSENT;
  const reading = operation === "read";
  const where = unit ? expression(context, unit) : runtime(reading ? "STDIN" : "STDOUT");
  let action = runtime(operation, [where, specifiers], INTEGER);
  if (reading || operation === "write") {
    if (!format) context.unsupported("unformatted input and output");
    const layout =
      format.kind === "labelled"
        ? string(format.text)
        : format.kind === "expression"
          ? expression(context, format.value)
          : runtime("LIST");
    const transfers = itemFunction(context, reading ? "input" : "out", items, (on, item) =>
      (reading ? take : put)(context, on, item),
    );
    if (!reading && unit?.type.base === "character") {
      if (outputs.iostat) context.unsupported("IOSTAT or ERR in an internal WRITE");
      return store(context, unit, runtime("writeInternal", [member(where, "length"), layout, transfers], STRING));
    }
    action = runtime(operation, [where, layout, transfers, specifiers], INTEGER);
  }
  return outputs.iostat ? store(context, outputs.iostat, action) : evaluate(action);
}
