// The number of iterations of a DO loop (Fortran 95 section 8.1.4.4.1): a default integer, or a double for an INTEGER*8 index.
import { binary, elemental, int } from "./build";
import { converted } from "./conversion";
import type { Expr } from "./expressions";
import { DOUBLE, INTEGER, INTEGER8, sameType, type Type } from "./types";
import { writtenValueOf } from "./constants";

/** Bounds that fit the index may lie further apart than its type can hold, so the count is worked out in a wider one. */
export function tripsOf(first: Expr, last: Expr, step: Expr): Expr {
  const countIn = (type: Type): Expr => {
    const [from, to, by] = [first, last, step].map((bound) => converted(bound, type));
    return binary("/", binary("+", binary("-", to, from), by), by);
  };
  const { type } = first;
  if (sameType(type, INTEGER8)) return converted(countIn(type), DOUBLE);
  if (type.base !== "integer") return converted(countIn(type), INTEGER);
  const stride = writtenValueOf(step);
  const low = stride === 1 ? first : stride === -1 ? last : undefined;
  if (type.kind < 4 || (writtenValueOf(low) ?? 0) > 0) return countIn(INTEGER);
  // Only an integer division refuses a step of zero.
  const wide = stride ? DOUBLE : INTEGER8;
  const [least, most] = [0, 2 ** 31 - 1].map((limit) => converted(int(limit), wide));
  return converted(elemental("min", elemental("max", countIn(wide), least), most), INTEGER);
}
