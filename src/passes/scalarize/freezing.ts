// Keeps the masks and bounds of a WHERE or FORALL construct at the values that they have as it starts:
//     FORALL (I = 1:N, A(I) > 0):  A(I) = 0;  B(I) = 1   =>   ACOPY = A;  FORALL (I = 1:N, ACOPY(I) > 0): ...
// Where copies of variables will not do, as for a function that reads them, the values themselves go into a table.
import { elemental, index, int, refer } from "../../ir/build";
import { converted } from "../../ir/conversion";
import type { Designator, Expr, Subscript } from "../../ir/expressions";
import type { Forall, Statement } from "../../ir/statements";
import { INTEGER } from "../../ir/types";
import { mapExprs, mapOperands, operands, someExpr } from "../../ir/walk";
import { holdsPointers, type VariableSet } from "../../analysis/aliasing";
import { callMayRead } from "../../analysis/conflicts";
import type { Effects } from "../../analysis/effects";
import { hasOpaqueCall, isInvariantUnder } from "../../analysis/evaluation";
import { isShapeInquiry, plus } from "../../analysis/linear";
import { type Control, forEachIndex, sweep } from "./control";
import { ExpressionLowering } from "./expressions";

/** Where the search for the ends of a table's axis starts. Twice this is still a default integer. */
const FAR = 1_000_000_000;

export class Freezer {
  private readonly defines: VariableSet;

  constructor(
    private readonly effects: Effects,
    construct: Statement,
    private readonly lowering: ExpressionLowering,
  ) {
    this.defines = effects.of([construct]).defines;
  }

  /** For an outermost header, whose bounds may call functions with effects. */
  withFunctionsCalled(header: Forall): Forall {
    const { lowering } = this;
    const called = (bound: Expr): Expr =>
      hasOpaqueCall(bound) ? lowering.out.bind("bound", lowering.value(bound)) : bound;
    return { ...(mapExprs({ ...header, mask: undefined }, called) as Forall), mask: header.mask };
  }

  header(header: Forall, { headers }: Control): Forall {
    const frozen = (expr: Expr, around: Forall[]): Expr => this.frozen(expr, { headers: around, masks: [] });
    const ranges = mapExprs({ ...header, mask: undefined }, (bound) => frozen(bound, headers)) as Forall;
    return { ...ranges, mask: header.mask && frozen(header.mask, [...headers, ranges]) };
  }

  /** Of a WHERE. */
  mask(mask: Expr, control: Control): Expr {
    if (isInvariantUnder(mask, (variable) => this.defines.overlaps(variable))) return mask;
    if (control.headers.length > 0) return this.frozen(mask, control);
    const { lowering } = this;
    const values = lowering.elements(mask);
    const saved = lowering.newTemporary("mask", mask.type, values.axes, mask);
    const places = lowering.elements(saved);
    const guards = control.masks.map((outer) => lowering.elements(outer));
    sweep({ axes: places.axes, guards }, lowering.out, (positions, into) =>
      into.assign(places.at(positions, into) as Designator, values.at(positions, into)),
    );
    return saved;
  }

  private frozen(expr: Expr, control: Control): Expr {
    return someExpr(expr, (part) => this.escapesCopies(part))
      ? this.tabulated(expr, control)
      : this.readingCopies(expr);
  }

  /** Whether this operation would see the construct's stores even if the variables that it names were copied. */
  private escapesCopies(expr: Expr): boolean {
    if (expr.kind === "call") return [...this.defines].some((variable) => callMayRead(this.effects, expr, variable));
    if (expr.kind === "intrinsic" && expr.category === "inquiry" && !isShapeInquiry(expr))
      return operands(expr).some((operand) => operand.kind === "variable" && this.defines.overlaps(operand.variable));
    if (expr.kind !== "variable" || !this.defines.overlaps(expr.variable)) return false;
    const { type, shape, optional } = expr.variable;
    const leadsElsewhere = type.base === "derived" && type.definition.components.some(holdsPointers);
    return leadsElsewhere || shape === "assumedSize" || Boolean(optional);
  }

  private readingCopies(expr: Expr): Expr {
    if (isShapeInquiry(expr)) return expr;
    if (expr.kind === "variable") return this.defines.overlaps(expr.variable) ? this.lowering.snapshot(expr) : expr;
    return mapOperands(expr, (operand) => this.readingCopies(operand));
  }

  /** The table has the axes of `expr`, and then one for each index. A first pass finds how far they go. */
  private tabulated(expr: Expr, { headers, masks }: Control): Expr {
    const { out } = this.lowering;
    if (headers.length === 0) return out.bind("bound", this.lowering.value(expr));
    const indices = headers.flatMap((header) =>
      header.indices.map(({ variable }) => converted(refer(variable), INTEGER)),
    );
    const extents = Array.from({ length: expr.rank }, () => out.bind("extent", int(0)));
    const ends = indices.map(() => ({ lower: out.bind("least", int(FAR)), upper: out.bind("greatest", int(-FAR)) }));
    forEachIndex(headers, out, { inTurn: true }, (into) => {
      const { axes } = expr.rank > 0 ? new ExpressionLowering(into, true).elements(expr) : { axes: [] };
      extents.forEach((extent, axis) => into.assign(extent, elemental("max", extent, axes[axis].extent)));
      ends.forEach(({ lower, upper }, k) => {
        into.assign(lower, elemental("min", lower, indices[k]));
        into.assign(upper, elemental("max", upper, indices[k]));
      });
    });
    const bounds = [...extents.map((upper) => ({ lower: int(1), upper })), ...ends];
    const table = out.bind("table", { kind: "newArray", type: expr.type, rank: bounds.length, bounds });
    forEachIndex(headers, out, {}, (into) => {
      const lowering = new ExpressionLowering(into, true);
      const values = lowering.elements(expr);
      const guards = masks.map((mask) => lowering.elements(mask));
      sweep({ axes: values.axes, guards }, into, (positions, body) => {
        const place = index(table, [...positions.map((position) => plus(position, int(1))), ...indices]);
        body.assign(place, values.at(positions, body));
      });
    });
    return index(table, [...extents.map((): Subscript => ({ kind: "triplet" })), ...indices]);
  }
}
