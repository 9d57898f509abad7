// The tiles of a nest with a recurrence along a BLOCK axis. Each lies with one owner, who runs it after the one before.
import { temporary } from "../fortran/allocation";
import type { FortranArray } from "../fortran/array";
import { INTEGER4 } from "../fortran/elements";
import { machine } from "../parallel/machine";
import type { Target } from "./mapping";
import type { Loop, Reach } from "./reach";
import { affine, nth, pick, type Sequence } from "./sequence";

/** A tile of fewer iterations costs more in planning and messages than the overlap saves. */
const LEAST_ITERATIONS = 2 ** 14;
/** Of a strip, whose loop may be the one that fills vectors. */
const LEAST_WIDTH = 32;
const MOST_STRIPS = 16;

/** Into how many strips to cut a loop of `width` indices, where one owner has so many `iterations` in all. */
export const stripCount = (width: number, iterations: number): number =>
  Math.max(1, Math.floor(Math.min(MOST_STRIPS, width / LEAST_WIDTH, iterations / LEAST_ITERATIONS)));

/** The iterations by owner, in the order in which they run. */
function turnsOf({ layout }: Target, axis: number, { loop, scale, low }: Reach): Sequence[] {
  const { all } = loop!;
  const shares = machine.active.map((rank) => layout.owned(axis, affine(all, scale, low), rank));
  const byStart = new Map(shares.filter(({ count }) => count > 0).map((share) => [share.first, share]));
  return [...byStart.values()].sort((a, b) => a.first - b.first).map((share) => pick(all, share));
}

/**
 * Column `k` has the first and last index of the recurrence's loop in tile `k`, and then those of `across`. That loop is
 * cut into strips, so that an owner can go on to its next strip while its neighbour takes up the last.
 */
export function tiles(home: Target, dim: number, along: Reach, across?: Loop): FortranArray<number> {
  const turns = turnsOf(home, dim - 1, along);
  const { first = 0, count: width = 0 } = across?.all ?? {};
  const strips = turns.length > 1 ? stripCount(width, width * turns[0].count) : 1;
  const start = (strip: number): number => first + Math.floor((strip * width) / strips);
  const table = temporary(INTEGER4, 4, strips * turns.length);
  for (let strip = 0, at = 0; strip < strips; strip++)
    for (const turn of turns) {
      table.numbers.set([turn.first, nth(turn, turn.count - 1), start(strip), start(strip + 1) - 1], at);
      at += 4;
    }
  return table;
}
