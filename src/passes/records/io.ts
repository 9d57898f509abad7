// Records in input and output lists, as lists of their cells.
import { int, refer, rootOf, temporary } from "../../ir/build";
import type { Designator } from "../../ir/expressions";
import type { Io, IoItem } from "../../ir/statements";
import { INTEGER } from "../../ir/types";
import { mapExprs, someExpr } from "../../ir/walk";
import { Emitter } from "../emitter";
import { minus, plus } from "../../analysis/linear";
import { subscriptsOf } from "../../ir/designators";
import { cellsOf, select } from "./cells";
import { elementsOf } from "./element-loops";
import type { ExpressionSplitter } from "./expressions";
import { isRepeatable } from "./values";

function cellItems(records: Designator, { location }: Io): IoItem[] {
  const cells = (record: Designator): IoItem[] => cellsOf(record.type).map((cell) => select(record, cell));
  if (records.rank === 0) return cells(records);
  const { axes, at } = elementsOf(records);
  const indices = axes.map(() => temporary("at", INTEGER, location));
  const positions = axes.map(({ origin }, axis) => minus(refer(indices[axis]), origin));
  const element = at(positions, new Emitter(location)) as Designator;
  return axes.reduce<IoItem[]>(
    (items, { origin, extent }, axis) => [
      { kind: "impliedDo", variable: indices[axis], first: origin, last: minus(plus(origin, extent), int(1)), items },
    ],
    cells(element),
  );
}

export function splitIo(io: Io, exprs: ExpressionSplitter): Io {
  if (io.format?.kind === "namelist") for (const { variable } of io.format.members) exprs.refuse(refer(variable));
  const expand = (item: IoItem): IoItem[] => {
    if (item.kind === "impliedDo") return [{ ...item, items: item.items.flatMap(expand) }];
    if (item.type.base !== "derived" || !exprs.isSplit(item)) return [item];
    const isSteady = subscriptsOf(item).every(
      (subscript) =>
        subscript.rank === 0 &&
        isRepeatable(subscript) &&
        (io.operation !== "read" ||
          !someExpr(subscript, (part) => part.kind === "call" || rootOf(part) === rootOf(item))),
    );
    if (!isSteady) return (exprs.keepRecords([item]), [item]);
    return cellItems(item as Designator, io);
  };
  return mapExprs({ ...io, items: io.items.flatMap(expand) }, exprs.rewrite) as Io;
}
