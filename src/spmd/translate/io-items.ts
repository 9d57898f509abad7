// The list of a READ or WRITE, as a function that the runtime calls once the unit is ready.
import { isMapped, refer, rootOf, temporary } from "../../ir/build";
import type { Expr, Index } from "../../ir/expressions";
import type { Io, IoItem } from "../../ir/statements";
import { opaque, sameType, type Type } from "../../ir/types";
import { mapOperands, someExpr } from "../../ir/walk";
import { evaluate, member, runtime, STRING, VOID } from "../build";
import type * as spmd from "../ir";
import { type Node, nodesIn } from "../walk";
import type { Context } from "./context";
import { elementType, expression, store } from "./expressions";
import { forEachItem, listFunction } from "./items";
import { translateBody } from "./statements";

/** The parameter of the list function that is being translated, for the statements that continue it. */
const openLists = new WeakMap<Context, spmd.Expr>();

/** LOGICAL*1 may hold a character, which only its place in memory shows. */
const BYTE_FLAG: Type = { base: "logical", kind: 1 };

function put(context: Context, out: spmd.Expr, item: Expr): spmd.Statement {
  const value = expression(context, item);
  if (item.rank > 0) return evaluate(member(out, "array", [value]));
  if (value.kind === "element" && sameType(item.type, BYTE_FLAG) && !isMapped((item as Index).base)) {
    return evaluate(member(out, "array", [{ ...value, kind: "cell", type: VOID }]));
  }
  if (item.type.base === "character") return evaluate(member(out, "text", [value]));
  return evaluate(member(out, "put", [elementType(context, item.type), value]));
}

function take(context: Context, input: spmd.Expr, item: Expr): spmd.Statement {
  if (item.rank > 0) return evaluate(member(input, "array", [expression(context, item)]));
  if (item.kind === "index") {
    return evaluate(
      member(
        input,
        "element",
        [item.base, ...(item.subscripts as Expr[])].map((part) => expression(context, part)),
      ),
    );
  }
  const old = expression(context, item);
  if (item.type.base === "character") return store(context, item, member(input, "text", [old], STRING));
  const value = member(input, "take", [elementType(context, item.type), old], old.type);
  return item.type.base === "derived" ? evaluate(value) : store(context, item, value);
}

/** Mapped elements that an implied DO uses are fetched many at a time, through a window for each reference. */
function throughWindows(context: Context, { items, operation }: Io, windows: spmd.Statement[]): IoItem[] {
  const windowed = (expr: Expr): Expr => {
    if (
      expr.kind !== "index" ||
      expr.rank > 0 ||
      !isMapped(expr.base) ||
      someExpr(expr.base, ({ kind }) => kind === "index")
    )
      return mapOperands(expr, windowed);
    const window = temporary(`${rootOf(expr)!.name}Window`, opaque("ElementWindow"), context.location);
    windows.push({
      kind: "let",
      variable: context.variable(window),
      value: runtime("windowOn", [expression(context, expr.base)]),
    });
    return {
      kind: "runtime",
      receiver: refer(window),
      name: "get",
      args: expr.subscripts as Expr[],
      type: expr.type,
      rank: 0,
    };
  };
  const repeated = (item: IoItem): IoItem =>
    item.kind === "impliedDo"
      ? { ...item, items: item.items.map(repeated) }
      : operation === "read"
        ? item
        : windowed(item);
  return items.map((item) => (item.kind === "impliedDo" ? repeated(item) : item));
}

/** The transfers of the statement's own items, within the list function that is open. */
export function itemStatements(context: Context, io: Io): spmd.Statement[] {
  const list = openLists.get(context)!;
  const windows: spmd.Statement[] = [];
  const items = throughWindows(context, io, windows);
  return [
    ...windows,
    ...forEachItem(context, items, (item) => (io.operation === "read" ? take : put)(context, list, item)),
  ];
}

/** The most items, and roughly the most characters, that a chain may have and still share a line with its statement. */
const [MOST_CHAINED, LONGEST_CHAIN] = [4, 76];

function widthOf(node: Node): number {
  if (node.kind === "literal") return String(node.value).length + 2;
  return node.kind === "variable" ? node.variable.name.length : node.kind === "runtime" ? node.name.length + 6 : 6;
}

/** `out.text(a); out.put(b);` becomes `out.text(a).put(b)`, if that is the whole of a short list. */
function chained(out: spmd.Expr, body: spmd.Statement[]): spmd.Statement[] {
  const calls = body.flatMap((s) =>
    s.kind === "evaluate" && s.value.kind === "member" && s.value.receiver === out && !s.comments?.length
      ? s.value
      : [],
  );
  if (calls.length < body.length || calls.length < 2 || calls.length > MOST_CHAINED) return body;
  const nodes = nodesIn(calls).filter((node) => node !== out);
  // Prettier gives each call a line when there are three or more and one has a formula in it.
  const isBroken = calls.length > 2 && nodes.some(({ kind }) => ["binary", "conditional", "lambda"].includes(kind));
  if (isBroken || nodes.reduce((sum, node) => sum + widthOf(node), 0) > LONGEST_CHAIN) return body;
  return [evaluate(calls.reduce((receiver, call) => ({ ...call, receiver })))];
}

export function ioList(context: Context, io: Io): spmd.Expr {
  return listFunction(io.operation === "read" ? "input" : "out", (list) => {
    openLists.set(context, list);
    const body = io.body ? translateBody(context, io.body) : itemStatements(context, io);
    return io.operation === "read" ? body : chained(list, body);
  });
}
