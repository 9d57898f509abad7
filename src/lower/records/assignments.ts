// Assignment of whole records, as an assignment for each cell.
import { constantOf, isDesignator, rootOf } from "../../ir/build";
import type { Designator, Expr } from "../../ir/expressions";
import type { Assign, Statement } from "../../ir/statements";
import { mapExprs, mapOperands, operands, someExpr } from "../../ir/walk";
import { mayOverlap } from "../aliasing";
import { Emitter } from "../emitter";
import { subscriptsOf } from "../scalarize/conflicts";
import { cellsOf, isPlain, select } from "./cells";
import type { ExpressionSplitter } from "./expressions";
import { cellOf, isRepeatable } from "./values";

/** Whether two parts of one leaf differ in a constant subscript. */
function areApart(a: Expr, b: Expr): boolean {
  if (a.kind !== "index" || b.kind !== "index" || a.base.kind !== "variable" || b.base.kind !== "variable")
    return false;
  const constant = ({ subscripts }: typeof a, axis: number): number =>
    (subscripts[axis].kind === "triplet" ? undefined : constantOf(subscripts[axis])) ?? NaN;
  return (
    a.base.variable === b.base.variable &&
    a.subscripts.some((_, axis) => Math.abs(constant(a, axis) - constant(b, axis)) > 0)
  );
}

function reads(expr: Expr, stored: Designator): boolean {
  const root = rootOf(expr);
  if (!root) return operands(expr).some((operand) => reads(operand, stored));
  return (
    (mayOverlap(root, rootOf(stored)!) && !areApart(expr, stored)) ||
    subscriptsOf(expr).some((subscript) => reads(subscript, stored))
  );
}

export class AssignmentSplitter {
  constructor(private readonly exprs: ExpressionSplitter) {}

  /** `isMasked`: it is in a WHERE or FORALL, which holds only assignments. */
  split(s: Assign, isMasked: boolean): Statement[] {
    const { exprs } = this;
    const { target, value } = s;
    const isArray = target.rank > 0;
    const needsCells =
      exprs.isSplit(target) ||
      (isArray && someExpr(value, (part) => part.type.base === "derived" && exprs.isSplit(part)));
    if (!needsCells || !isPlain(target.type)) return [mapExprs(s, exprs.rewrite)];
    const out = new Emitter(s.location);
    const values = cellsOf(target.type).map((cell) => cellOf(value, cell));
    const hasCells = isRepeatable(value) && values.every((part) => part !== undefined);
    if (!(hasCells && isRepeatable(target) && this.inTurn(target, values, out))) {
      if (isArray || isMasked) {
        exprs.keepRecords([target]);
        return [mapExprs(s, exprs.rewrite)];
      }
      this.throughTemporaries(s, hasCells ? values : undefined, out);
    }
    return out.finish(s.comments);
  }

  /** Adds nothing, and says so, if one cell's store would change what a later one reads. */
  private inTurn(target: Designator, values: Expr[], out: Emitter): boolean {
    const { rewrite, effects } = this.exprs;
    const callReads = (part: Expr): boolean => {
      if (part.kind !== "call") return false;
      const summary = effects.summary(part.callee);
      return !summary || summary.callsUnknown || [...summary.uses].some((used) => mayOverlap(used, rootOf(target)!));
    };
    if ([target, ...values].some((expr) => someExpr(expr, callReads))) return false;
    const places = cellsOf(target.type).map((cell) => rewrite(select(target, cell)) as Designator);
    const sources = values.map(rewrite);
    const clashes = places.some((place, k) =>
      places.slice(0, k).some((stored) => [sources[k], ...subscriptsOf(place)].some((read) => reads(read, stored))),
    );
    if (!clashes) places.forEach((place, k) => out.assign(place, sources[k]));
    return !clashes;
  }

  private throughTemporaries({ target, value }: Assign, values: Expr[] | undefined, out: Emitter): void {
    const { rewrite } = this.exprs;
    const { name } = rootOf(target)!;
    const cells = cellsOf(target.type);
    const record = values ? undefined : out.bind(`${name}Value`, rewrite(value));
    const sources = cells.map((cell, k) =>
      record ? select(record, cell) : out.bind(`${cell.at(-1)!.component.name}Value`, rewrite(values![k])),
    );
    const mayChange = (subscript: Expr): boolean =>
      someExpr(subscript, (part) => part.kind === "call" || rootOf(part) === rootOf(target)) ||
      !isRepeatable(subscript);
    const settled = (part: Designator): Designator =>
      mapOperands(part, (operand) => {
        if (isDesignator(operand) && "base" in part && operand === part.base) return settled(operand);
        return mayChange(operand) ? out.bind("at", rewrite(operand)) : operand;
      }) as Designator;
    const place = settled(target);
    cells.forEach((cell, k) => out.assign(rewrite(select(place, cell)) as Designator, sources[k]));
  }
}
