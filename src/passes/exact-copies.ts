// Makes the copies of raw data keep every bit:
//     LOGICAL*1 B(8);  READ (5, '(8A1)') B;  T = B(I)   =>   CALL store_exactly(T, exact_value(B(I)))
// An ordinary load makes a LOGICAL 0 or 1, and quietens a REAL*4 that looks like a signalling NaN.
import { isFragile, RawData } from "../analysis/raw-data";
import { isDesignator, isMapped, rootOf } from "../ir/build";
import type { Expr } from "../ir/expressions";
import type { Program } from "../ir/program";
import type { IoItem, Statement } from "../ir/statements";
import { allProcedures, mapBodies, mapExprs, mapOperands, someExpr, someExprIn } from "../ir/walk";

/** A mapped element travels between processors as a value. */
const isLocalScalar = (expr: Expr): boolean => expr.rank === 0 && isDesignator(expr) && !someExpr(expr, isMapped);

function exactly(expr: Expr): Expr {
  if (expr.kind === "unary" && expr.operator === "parentheses" && isFragile(expr.type)) return exactly(expr.operand);
  if (!isFragile(expr.type) || !isLocalScalar(expr) || rootOf(expr)?.storage.class === "parameter") return expr;
  // Only memory has a load to go wrong.
  if (expr.kind === "variable" && !expr.variable.pointer && !["block", "dummy"].includes(expr.variable.storage.class))
    return expr;
  return {
    kind: "intrinsic",
    name: "exact_value",
    category: "transformational",
    type: expr.type,
    rank: 0,
    args: [expr],
  };
}

class Rewriter {
  constructor(private readonly raw: RawData) {}

  private readonly expr = (source: Expr): Expr => {
    const expr = mapOperands(source, this.expr);
    if (expr.kind === "intrinsic" && expr.name === "transfer")
      return { ...expr, args: expr.args.with(0, exactly(expr.args[0]!)) };
    // Fortran 66 compared the characters in LOGICAL variables.
    const comparesBytes =
      expr.kind === "binary" &&
      ["eqv", "neqv"].includes(expr.operator) &&
      [expr.left, expr.right].every((side) => this.raw.isRaw(side));
    return comparesBytes ? { ...expr, left: exactly(expr.left), right: exactly(expr.right) } : expr;
  };

  private readonly item = (item: IoItem): IoItem => {
    if (item.kind === "impliedDo") return { ...item, items: item.items.map(this.item) };
    return item.type.base === "logical" && this.raw.isRaw(item) ? exactly(item) : item;
  };

  readonly body = (body: Statement[]): Statement[] =>
    body.map((source): Statement => {
      const s = mapBodies(mapExprs(source, this.expr), this.body);
      if (s.kind === "let" && s.value && this.raw.isRaw(s.value)) return { ...s, value: exactly(s.value) };
      if (s.kind === "io" && s.operation === "write" && s.format?.kind !== "namelist")
        return { ...s, items: s.items.map(this.item) };
      if (s.kind !== "assign" || !isLocalScalar(s.target) || someExpr(s.value, isMapped)) return s;
      const { target, value, location, comments } = s;
      if (!this.raw.isRaw(value) && !(this.raw.isRaw(target) && isDesignator(value))) return s;
      const call = { name: "store_exactly", args: [target, exactly(value)], defines: [true, false] };
      return { kind: "intrinsicCall", ...call, readsClock: true, location, comments };
    });
}

export function keepRawBits(program: Program): void {
  const raw = new RawData(program);
  const rewriter = new Rewriter(raw);
  const matters = (expr: Expr): boolean => raw.isRaw(expr) || (expr.kind === "intrinsic" && expr.name === "transfer");
  for (const procedure of allProcedures(program).filter(({ body }) => someExprIn(body, matters))) {
    // A target is passed by reference, so that the caller does not load it.
    for (const dummy of procedure.dummies)
      if (raw.has(dummy) && dummy.dimensions.length === 0 && !dummy.pointer) dummy.target = true;
    procedure.body = rewriter.body(procedure.body);
  }
}
