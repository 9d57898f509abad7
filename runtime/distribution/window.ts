// Serves code that runs in order and visits single elements of a mapped array. It fetches a box round each element that it
// lacks, and keeps the latest boxes. Every active processor makes the same calls, so all know which box is wanted.
import type { FortranArray } from "../fortran/array";
import { componentArray } from "../fortran/records";
import { leader, machine } from "../parallel/machine";
import { copyRegion, fetch, wholeOf } from "./copy";
import type { DistributedArray } from "./distributed-array";
import { span } from "./sequence";
import { shareArray } from "./values";

const PIECE_BYTES = 2 ** 17;
const FIRST_SIZE = 64;
const MOST_PANES = 8;
/** A fetch takes about as long as this many elements more would. */
const COST_OF_FETCH = 256;
/** Boxes grow while the walk visits one element in this many, as a stride through the array may. */
const SPARSEST_USE = 32;

/** How many elements move at once, where an array is not to be gathered whole. */
export const pieceSize = <T>({ type }: DistributedArray<T>): number => Math.ceil(PIECE_BYTES / Math.max(8, type.bytes));

interface Pane<T> {
  bounds: [number, number][];
  size: number;
  hits: number;
  /** Absent on a processor that has no use for the values. */
  values: FortranArray<T> | undefined;
}

function holds({ bounds }: Pane<unknown>, subscripts: readonly number[]): boolean {
  for (let axis = 0; axis < bounds.length; axis++)
    if (subscripts[axis] < bounds[axis][0] || subscripts[axis] > bounds[axis][1]) return false;
  return true;
}

/** The one active processor that stores all of a box under its own subscripts, if there is one. It needs no schedule. */
function soleOwnerOf({ layout, packings }: DistributedArray<unknown>, bounds: [number, number][]): number | undefined {
  if (packings.some(Boolean) || layout.links.some(({ offset }) => offset === undefined)) return undefined;
  const [first, last] = [0, 1].map((end) =>
    layout.ownerOf(
      bounds.map((ends) => ends[end]),
      machine.rank,
    ),
  );
  return first === last && machine.active.includes(first) ? first : undefined;
}

/** While it is in use, the array may be defined only through it. */
export class ElementWindow<T> {
  /** The latest first. */
  private panes: Pane<T>[] = [];
  private previous: readonly number[] | undefined = undefined;
  /** By axis: the sign of the subscript's last change. */
  private readonly directions: number[] = [];
  private fastestAxis = 0;
  private size = FIRST_SIZE;
  /** The cost of the fetches so far, in elements. */
  private spent = 0;

  constructor(
    private readonly array: DistributedArray<T>,
    private readonly isForWriter: boolean,
  ) {}

  get(...subscripts: number[]): T {
    const { array, panes } = this;
    if (array.layout.isEverywhere) return array.get(...subscripts);
    this.noteStep(subscripts);
    let at = 0;
    while (at < panes.length && !holds(panes[at], subscripts)) at++;
    const pane = panes[at] ?? this.fetchRound(subscripts);
    pane.hits++;
    return pane.values ? pane.values.get(...subscripts) : array.type.create();
  }

  /** Every processor has the value, so no message is needed. */
  set(subscripts: readonly number[], value: T): void {
    this.array.set(subscripts, value);
    for (const pane of this.panes) if (holds(pane, subscripts)) pane.values!.set(subscripts, value);
  }

  private noteStep(subscripts: readonly number[]): void {
    const previous = this.previous ?? subscripts;
    let [changes, changed] = [0, 0];
    for (let axis = 0; axis < subscripts.length; axis++) {
      if (subscripts[axis] === previous[axis]) continue;
      this.directions[axis] = Math.sign(subscripts[axis] - previous[axis]);
      changes++;
      changed = axis;
    }
    if (changes === 1) this.fastestAxis = changed;
    this.previous = subscripts;
  }

  private fetchRound(subscripts: readonly number[]): Pane<T> {
    const { array } = this;
    const [latest] = this.panes;
    const isWellUsed = latest !== undefined && SPARSEST_USE * (latest.hits - 1) >= latest.size;
    this.size = isWellUsed ? Math.min(4 * this.size, pieceSize(array)) : Math.max(FIRST_SIZE, this.size >> 2);
    // A walk that keeps coming back has by now paid for the whole array, and may as well have it.
    const bounds = this.spent > 2 * array.size ? (array.bounds as [number, number][]) : this.boxRound(subscripts);
    const box = bounds.map(([first, last]) => span(first, last));
    const size = box.reduce((product, { count }) => product * count, 1);
    const wants = (rank: number): boolean => !this.isForWriter || rank === leader();
    const values = wants(machine.rank) ? componentArray(array.type, ...bounds) : undefined;
    const owner = this.isForWriter ? undefined : soleOwnerOf(array, bounds);
    if (owner === undefined) fetch(array, (rank) => (wants(rank) ? box : undefined), values && wholeOf(values));
    else {
      if (owner === machine.rank) copyRegion(wholeOf(values!), { array: array.local, box });
      shareArray(owner, values!);
    }
    this.spent += Math.max(size, COST_OF_FETCH);
    this.panes = [{ bounds, size, hits: 0, values }, ...this.panes.slice(0, MOST_PANES - 1)];
    return this.panes[0];
  }

  /** It lies ahead of the walk: along the axis that changes most often, and if there is room, along others that change. */
  private boxRound(subscripts: readonly number[]): [number, number][] {
    const { array, directions } = this;
    const bounds = subscripts.map((index): [number, number] => [index, index]);
    const axes = [...new Set([this.fastestAxis, ...[...subscripts.keys()].filter((axis) => directions[axis])])];
    let room = this.size;
    for (const axis of axes) {
      const [index, lower, upper] = [subscripts[axis], array.lower[axis], array.upper(axis)];
      if (index < lower || index > upper) break;
      if (axis === axes.at(-1) || room < 2 * array.shape[axis]) {
        bounds[axis] =
          directions[axis] < 0
            ? [Math.max(lower, index - room + 1), index]
            : [index, Math.min(upper, index + room - 1)];
        break;
      }
      bounds[axis] = [lower, upper];
      room = Math.floor(room / array.shape[axis]);
    }
    return bounds;
  }
}

export const windowOn = <T>(array: DistributedArray<T>): ElementWindow<T> => new ElementWindow(array, false);

/** For values that only go into output. The processors that do not write get zeros. */
export const writersWindowOn = <T>(array: DistributedArray<T>): ElementWindow<T> => new ElementWindow(array, true);
