// A scatter whose targets lie close to their values, as on a mesh that is numbered in order. Each processor combines into
// a window that spans its targets, and sends the ends that lie in the runs of others. That needs no list of positions.
import { temporary } from "../fortran/allocation";
import type { FortranArray } from "../fortran/array";
import { machine } from "../parallel/machine";
import { combineAll } from "./combining";
import { deposit, type Targets } from "./deposit";
import { scoped } from "./operands";
import type { Operation } from "./operations";
import { dataOf, fill, runOf } from "./parts";
import { type Runs, sendPieces, sentBy } from "./runs";
import type { Survey } from "./survey";

/** The most that a window may span, and that may lie in the runs of others, for each value of a processor's share. */
const [WIDEST, MOST_SENT] = [2, 1 / 16];

/** The positions from `first` up to `end`. */
export type Window = Pick<Survey, "first" | "end">;

const overlap = ({ first, end }: Window, { cuts }: Runs, place: number): number =>
  Math.max(0, Math.min(end, cuts[place + 1]) - Math.max(first, cuts[place]));

/** Whether this processor would send no more elements than it has values for others, and few in any case. */
export function suitsWindow(
  { operator, type }: Operation<unknown>,
  survey: Survey,
  runs: Runs,
  share: number,
): boolean {
  // An element that gets no value must stay as it is when combined with the identity, which a NaN would not.
  if (operator === "copy" || (type.category === "real" && (operator === "max" || operator === "min"))) return false;
  const width = survey.end - survey.first;
  const sent = width - overlap(survey, runs, machine.place);
  return width <= WIDEST * share && sent <= Math.min(survey.travelling, MOST_SENT * share);
}

/** `windows` are by place. */
export function scatterByWindows<T>(
  operation: Operation<T>,
  run: FortranArray<T>,
  runs: Runs,
  values: FortranArray<T>,
  { positions, origin }: Targets,
  windows: readonly Window[],
): void {
  const own = windows[machine.place];
  const totals = fill(temporary(run.type, own.end - own.first), operation.neutral);
  deposit(operation, totals, values, { positions, origin: origin + own.first });
  const kept = sendPieces(
    totals,
    windows.map((_, place) => overlap(own, runs, place)),
  );
  windows.forEach((window, place) => {
    const length = overlap(window, runs, machine.place);
    if (length === 0) return;
    const reached = runOf(run, Math.max(0, window.first - runs.first), length);
    scoped(() => combineAll(operation, dataOf(reached), dataOf(sentBy(place, length, kept))));
  });
}
