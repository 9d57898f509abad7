// A sweep by anti-diagonals, as the same iterations column by column:
//     DO d = 2, M + N: DO j = MAX(1, d - M), MIN(N, d - 1): U(d-j, j) = ...   =>   DO j = 1, N: DO i = 1, M: U(i, j) = ...
// Assumes: nothing reads the indices afterwards (`Liveness`). The caller must show that the two loops may be tiled, and
// then any order that goes forwards along both gives the same result.
import { refer, temporary } from "../../ir/build";
import { writtenValueOf } from "../../ir/constants";
import type { Expr } from "../../ir/expressions";
import type { Do } from "../../ir/statements";
import { INTEGER, sameType } from "../../ir/types";
import { mapAllExprs, mapOperands, operands } from "../../ir/walk";
import type { NestFacts } from "../../analysis/accesses";
import { stepOf } from "../../analysis/dependence";
import { isAtLeast, linear, minus, plus, toExpr } from "../../analysis/linear";
import type { Liveness } from "../../analysis/liveness";
import { mentions } from "../../analysis/scalars";

/** Undefined unless the nest is of that form, and its diagonals cover the whole rectangle. */
export function unskewed(facts: NestFacts, liveness: Liveness): Do | undefined {
  const { nest } = facts;
  const [inner, ...others] = nest.body.filter(({ kind }) => kind !== "nothing");
  if (inner?.kind !== "do" || others.length > 0 || facts.interrupted.size > 0 || facts.makesCalls) return undefined;
  const isPlain = (loop: Do): boolean =>
    writtenValueOf(stepOf(loop)) === 1 &&
    sameType(loop.variable.type, INTEGER) &&
    !liveness.isLiveAfter(loop.variable, nest);
  const diagonal = refer(nest.variable);
  /** The limit that a bound sets to the column, and the one that it sets to the row. */
  const limitsIn = (bound: Expr, name: string): Expr[] => {
    const args = bound.kind === "intrinsic" && bound.name === name ? operands(bound) : [];
    const [column, row] = [args, args.map((arg) => minus(diagonal, arg))].map((candidates) =>
      candidates.find((limit) => facts.isSafeEarly(limit)),
    );
    return args.length === 2 && column && row ? [column, row] : [];
  };
  const [[left, bottom], [right, top]] = [limitsIn(inner.first, "max"), limitsIn(inner.last, "min")];
  if (!left || !right || ![nest, inner].every(isPlain) || ![nest.first, nest.last].every(facts.isInvariant))
    return undefined;
  const margins = [minus(plus(left, top), nest.first), minus(nest.last, plus(right, bottom))];
  if (!margins.every((margin) => isAtLeast(linear(margin), 0))) return undefined;

  const row = temporary("row", INTEGER, inner.location);
  const replaced = (expr: Expr): Expr => {
    if (!mentions(expr, nest.variable)) return expr;
    if (expr.kind === "variable") return plus(refer(row), refer(inner.variable));
    const rebuilt = mapOperands(expr, replaced);
    return expr.kind === "binary" && expr.rank === 0 && sameType(expr.type, INTEGER)
      ? toExpr(linear(rebuilt))
      : rebuilt;
  };
  const { location, target } = inner;
  const body = mapAllExprs(inner.body, replaced);
  const rows: Do = { kind: "do", location, target, variable: row, first: top, last: bottom, body };
  return { ...nest, independent: undefined, variable: inner.variable, first: left, last: right, body: [rows] };
}
