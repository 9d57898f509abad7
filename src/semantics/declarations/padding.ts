// Warns where the padding that aligns a member of COMMON changes which members share storage. Old compilers left no gaps.
import { messages } from "../../base/catalogue";
import type { Diagnostics, Location } from "../../base/diagnostics";
import type { Variable } from "../../ir/program";

/** A variable in a COMMON block, by its declaration or by EQUIVALENCE. */
export interface PlacedMember {
  variable: Variable;
  offset: number;
  bytes: number;
  /** How much further on it lies than it would with no gaps. */
  padding: number;
  /** The last gap before it. */
  gap?: { before: Variable; bytes: number; location: Location };
}

function overlap(a: PlacedMember, b: PlacedMember, isPadded: boolean): boolean {
  const [x, y] = [a, b].map(({ offset, padding }) => (isPadded ? offset : offset - padding));
  return x < y + b.bytes && y < x + a.bytes;
}

export function checkPadding(block: string, members: PlacedMember[], diagnostics: Diagnostics): void {
  if (!members.some(({ gap }) => gap)) return;
  // Most units declare a block alike.
  const keyOf = ({ offset, bytes, padding }: PlacedMember): string => [offset, bytes, padding].join();
  const distinct = [...new Map(members.toReversed().map((member) => [keyOf(member), member])).values()].reverse();
  for (const member of distinct) {
    const other = distinct.find(
      (one) => one.padding < member.padding && (overlap(member, one, true) || overlap(member, one, false)),
    );
    if (!other) continue;
    const { before, bytes, location } = member.gap!;
    const { spelling, owner } = other.variable;
    const message = messages.commonPadding(block, bytes, before.spelling, spelling, owner!.spelling);
    return diagnostics.extension(location, message, "padding");
  }
}
