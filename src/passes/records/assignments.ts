// Assignment of whole records, as an assignment for each cell.
import { constantOf, isDesignator, rootOf } from "../../ir/build";
import type { Designator, Expr } from "../../ir/expressions";
import type { Assign, Statement } from "../../ir/statements";
import { mapExprs, mapOperands, operands, someExpr } from "../../ir/walk";
import { mayOverlap } from "../../analysis/aliasing";
import { Emitter } from "../emitter";
import { subscriptsOf } from "../../ir/designators";
import { cellsOf, isPlain, select } from "./cells";
import { loopOverRecords } from "./element-loops";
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

/** Its shape is compared with the value's, which that of a component of it would not be. */
function isWholeAllocatable(array: Designator): boolean {
  return Boolean(
    array.kind === "variable" ? array.variable.allocatable : "component" in array && array.component.allocatable,
  );
}

export class AssignmentSplitter {
  constructor(private readonly exprs: ExpressionSplitter) {}

  /** `controls` are the masks and bounds of the WHERE and FORALL constructs round it, which hold only assignments. */
  split(s: Assign, controls: Expr[]): Statement[] {
    const { exprs } = this;
    const { target, value } = s;
    const copiesFromSplit =
      target.rank > 0 &&
      !isWholeAllocatable(target) &&
      someExpr(value, (part) => part.type.base === "derived" && exprs.isSplit(part));
    const needsCells = isPlain(target.type) && (copiesFromSplit || exprs.isSplit(target));
    const out = new Emitter(s.location);
    if (needsCells && this.byCell(s, controls, out)) return out.finish(s.comments);
    exprs.keepRecords([target]);
    return [mapExprs(s, exprs.rewrite)];
  }

  private byCell({ target, value }: Assign, controls: Expr[], out: Emitter): boolean {
    const found = cellsOf(target.type).map((cell) => cellOf(value, cell));
    const values = isRepeatable(value) && found.every((part) => part !== undefined) ? found : undefined;
    if (values && isRepeatable(target) && this.inTurn(target, values, controls, out)) return true;
    if (controls.length > 0 || !this.exprs.isSplit(target)) return false;
    if (target.rank > 0) return values !== undefined && loopOverRecords(target, values, out, this.throughTemporaries);
    this.throughTemporaries(target, values ?? value, out);
    return true;
  }

  /** Adds nothing, and says so, if one cell's store would change what a later one reads. */
  private inTurn(target: Designator, values: Expr[], controls: Expr[], out: Emitter): boolean {
    const { rewrite, effects } = this.exprs;
    const callReads = (part: Expr): boolean => {
      if (part.kind !== "call") return false;
      const summary = effects.summary(part.callee);
      return !summary || summary.callsUnknown || summary.uses.overlaps(rootOf(target)!);
    };
    if ([target, ...values, ...controls].some((expr) => someExpr(expr, callReads))) return false;
    const places = cellsOf(target.type).map((cell) => rewrite(select(target, cell)) as Designator);
    const sources = values.map(rewrite);
    const clashes = places.some((place, k) =>
      places.slice(0, k).some((stored) => [sources[k], ...subscriptsOf(place)].some((read) => reads(read, stored))),
    );
    if (!clashes) places.forEach((place, k) => out.assign(place, sources[k]));
    return !clashes;
  }

  /** For one record, from its cells' values or from another record. */
  private readonly throughTemporaries = (target: Designator, value: Expr[] | Expr, out: Emitter): void => {
    const { rewrite } = this.exprs;
    const cells = cellsOf(target.type);
    const named = (part: Expr, k: number): Expr => out.bind(`${cells[k].at(-1)!.component.name}Value`, rewrite(part));
    const cellsIn = (record: Designator): Expr[] => cells.map((cell) => select(record, cell));
    const sources = Array.isArray(value)
      ? value.map(named)
      : cellsIn(out.bind(`${rootOf(target)!.name}Value`, rewrite(value)));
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
  };
}
