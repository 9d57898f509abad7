// In a loop that transfers a record for each point, a short section of a mapped array costs far more than its elements:
// each needs a descriptor, and on output a message. So such a section is listed element by element, and the loop then
// fetches many records' worth at once (`partition/walks.ts`):
//     DO i: WRITE (*, *) A(i, 1:3)   =>   DO i: WRITE (*, *) (A(i, k), k = 1, 3)
// Assumes: the section's subscripts mean the same however often they are evaluated (`isInvariantUnder`).
import { boundOf } from "../ir/bounds";
import { int, isMapped, refer, rootOf, temporary } from "../ir/build";
import { presentValueOf } from "../ir/constants";
import type { Expr, ImpliedDo } from "../ir/expressions";
import type { Do, Io, IoItem, While } from "../ir/statements";
import { INTEGER } from "../ir/types";
import { operands, someExpr } from "../ir/walk";
import { mayOverlap } from "../analysis/aliasing";
import { isInvariantUnder } from "../analysis/evaluation";
import { tripCount } from "../analysis/linear";

const LONGEST_SHORT_SECTION = 32;

/** The item as an implied DO, if that is quicker. `loop` is the innermost round the statement. */
export function asElements(item: IoItem, io: Io, loop: Do | While): ImpliedDo<Expr> | undefined {
  if (item.kind !== "index" || item.rank !== 1 || item.base.kind !== "variable" || !isMapped(item.base))
    return undefined;
  const axis = item.subscripts.findIndex(({ kind }) => kind === "triplet");
  const triplet = item.subscripts[axis];
  if (triplet?.kind !== "triplet" || !["integer", "real", "complex"].includes(item.type.base)) return undefined;
  const parts = operands(item).slice(1);
  const isSimple = (part: Expr): boolean =>
    !someExpr(part, ({ kind }) => kind === "index" || kind === "call") &&
    isInvariantUnder(part, (variable) => mayOverlap(variable, rootOf(item)!));
  if (!parts.every(isSimple)) return undefined;

  const first = triplet.lower ?? boundOf(item.base, axis, "lower");
  const last = triplet.upper ?? boundOf(item.base, axis, "upper");
  const length = presentValueOf(tripCount(first, last, triplet.stride ?? int(1)));
  const isOutput = io.operation === "write";
  // Editing a number for output takes longer than finding it, so a section that proves long loses little.
  if (length === undefined ? !(isOutput && io.format) : length > LONGEST_SHORT_SECTION) return undefined;
  const isIndex = (part: Expr): boolean =>
    loop.kind === "do" && part.kind === "variable" && part.variable === loop.variable;
  const moves = item.subscripts.some((subscript) => subscript.kind !== "triplet" && someExpr(subscript, isIndex));
  // A section that stays the same is best fetched by its remembered schedule.
  if (isOutput && !moves) return undefined;

  const variable = temporary("k", INTEGER, io.location);
  const subscripts = item.subscripts.map((subscript) => (subscript === triplet ? refer(variable) : subscript));
  return { kind: "impliedDo", variable, first, last, step: triplet.stride, items: [{ ...item, subscripts, rank: 0 }] };
}
