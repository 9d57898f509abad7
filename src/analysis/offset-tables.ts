// The bounds of a subscript that takes an offset from a short table: I + CX(K) lies between I + MINVAL(CX) and I + MAXVAL(CX).
import { boundOf } from "../ir/bounds";
import { elemental, int, isMapped } from "../ir/build";
import { presentValueOf } from "../ir/constants";
import type { Expr } from "../ir/expressions";
import { INTEGER, sameType } from "../ir/types";
import type { NestFacts } from "./accesses";
import { combine, constant, type Linear, linear } from "./linear";

/** A longer one is an index array, and costs too much to search before each run of a nest. */
const LONGEST_TABLE = 128;

function sizeOf(table: Expr): number {
  if (table.kind === "arrayConstant") return table.elements.length;
  if (table.kind !== "variable" || table.variable.shape !== "explicit") return Infinity;
  // Legacy code writes X(1) for X(*).
  const least = table.variable.storage.class === "dummy" ? 2 : 1;
  return table.variable.dimensions.reduce((size, _, axis) => {
    const [lower, upper] = (["lower", "upper"] as const).map((end) => presentValueOf(boundOf(table, axis, end)) ?? NaN);
    return upper - lower + 1 >= least ? size * (upper - lower + 1) : Infinity;
  }, 1);
}

/** The least and greatest values of an offset that is an element of a table, or the negative of one. */
export function tableExtremes(offset: Linear, facts: NestFacts): Linear[] | undefined {
  const [term, other] = offset.terms.values();
  // Elements that the nest does not use may hold anything, so any more arithmetic on the extremes could overflow.
  if (!term || other || offset.constant !== 0 || Math.abs(term.factor) !== 1) return undefined;
  if (term.expr.kind !== "index" || !sameType(term.expr.type, INTEGER)) return undefined;
  const { base } = term.expr;
  if (isMapped(base) || sizeOf(base) > LONGEST_TABLE || !facts.isSafeEarly(base)) return undefined;
  const [least, greatest] = ["minval", "maxval"].map((name): Expr => ({
    kind: "intrinsic",
    name,
    category: "transformational",
    type: INTEGER,
    rank: 0,
    args: [base],
  }));
  const ends = term.factor > 0 ? [least, greatest] : [greatest, elemental("max", least, int(1 - 2 ** 31))];
  return ends.map((end) => combine(constant(0), linear(end), term.factor));
}
