// A READ for each point of a grid often names a few elements as a section, or as an implied DO that became one.
import { int } from "../../ir/build";
import { writtenValueOf } from "../../ir/constants";
import type { Io, IoItem } from "../../ir/statements";

/** So few elements are read one by one in less time than it takes to describe their section. */
const SHORT_SECTION = 6;

/** `A(I, 1:2)` is `A(I, 1), A(I, 2)`. Any other item stays whole. */
function elementsOfShortSection(item: IoItem): IoItem[] {
  if (item.kind !== "index" || item.rank !== 1 || item.base.kind !== "variable") return [item];
  const triplet = item.subscripts.find((subscript) => subscript.kind === "triplet");
  const others = item.subscripts.filter((subscript) => subscript !== triplet);
  if (!triplet || triplet.stride || !others.every(({ kind }) => kind === "variable" || kind === "literal"))
    return [item];
  const [first = NaN, last = NaN] = [triplet.lower, triplet.upper].map(writtenValueOf);
  if (!(last >= first && last - first < SHORT_SECTION)) return [item];
  return Array.from({ length: last - first + 1 }, (_, k) => ({
    ...item,
    rank: 0,
    subscripts: item.subscripts.map((subscript) => (subscript === triplet ? int(first + k) : subscript)),
  }));
}

export function withShortSectionsListed(io: Io): Io {
  return io.operation === "read" ? { ...io, items: io.items.flatMap(elementsOfShortSection) } : io;
}
