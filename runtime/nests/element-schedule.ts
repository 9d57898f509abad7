// The messages for the elements that an inspector has found.
import { PositionSet } from "../distribution/position-set";
import { progression } from "../distribution/sequence";
import { FortranArray } from "../fortran/array";
import { REAL8 } from "../fortran/elements";
import { allReduceArray } from "../parallel/collectives";
import { machine } from "../parallel/machine";
import type { Traffic } from "./operand";
import { exchanged, fewRunsOf, forEachPiece, type Mapped, type Request, requestsFor, spansOf } from "./requests";
import type { Spans } from "./spans";
import type { Touched } from "./touched";

/** Renumbering must save this share of the local array's memory, after the copies of the indices are paid for. */
const WORTHWHILE = 1 / 4;
/** A few runs of so many bytes in all travel one by one, straight from array to array. */
const LONG = 8192;

function storedOffset(array: Mapped, subscripts: number[]): number {
  let offset = 0;
  for (let axis = 0; axis < subscripts.length; axis++) {
    const index = subscripts[axis];
    const stored = array.packings[axis] ? array.stored(axis, progression(index, 1)).first : index;
    offset += stored * array.local.strides[axis];
  }
  return offset;
}

/** The indices in use on one axis, numbered from 0 in their order. */
export interface Numbering {
  axis: number;
  lower: number;
  used: PositionSet;
}

let nextGeneration = 0;

export class ElementSchedule {
  /** Of the local array: the least box round the elements, but for an axis that is renumbered. */
  readonly bounds: [number, number][];
  readonly numbering: Numbering | undefined = undefined;
  /** Whether the array's own memory serves as the local one. */
  readonly isInPlace: boolean;
  /** By place among the active processors: the elements that it owns, in the local array. */
  readonly wanted: Spans[];
  /** Likewise those that it wants, in the array's own memory. */
  readonly served: Spans[];
  readonly fetched: Traffic;

  /** `generation` is the same on all processors, and never used again. */
  private constructor(
    readonly generation: number,
    private runs: readonly number[],
    array: Mapped,
    touched: Touched,
    writes: boolean,
  ) {
    const { active, place } = machine;
    const bounds = (this.bounds = boxRound(array, runs));
    const isLocal = liesHere(array, bounds);
    const numbering = (this.numbering = isLocal ? undefined : this.renumber(array, touched));
    const requests = requestsFor(array, runs, writes, !writes && !numbering);
    const theirs = exchanged(array, requests);
    const isPrivate = (lists: Request[]): boolean => lists.every(({ length }, k) => k === place || length === 0);
    this.isInPlace = isLocal && (!writes || (isPrivate(requests) && isPrivate(theirs)));
    if (this.isInPlace) requests[place] = theirs[place] = [];
    const { strides } = FortranArray.contiguous(array.type, undefined, [], 0, bounds);
    const localOffset = (subscripts: number[]): number => {
      let offset = 0;
      for (let axis = 0; axis < strides.length; axis++) {
        const index = subscripts[axis];
        offset += strides[axis] * (axis === numbering?.axis ? numbering.used.numberOf(index - numbering.lower) : index);
      }
      return offset;
    };
    const wanted = (this.wanted = requests.map((request, k) => spansOf(array, active[k], request, localOffset)));
    const ownOffset = (subscripts: number[]): number => storedOffset(array, subscripts);
    const served = (this.served = theirs.map((request, k) => spansOf(array, active[k], request, ownOffset)));
    const parcels = (all: Spans[], lists: Request[], offsetOf: typeof ownOffset): Spans[] =>
      all.flatMap((spans, k) => {
        if (k === place || spans.bytes === 0) return [];
        const parts = spans.bytes >= LONG ? fewRunsOf(lists[k]) : undefined;
        return (
          parts?.map((part) => Object.assign(spansOf(array, spans.peer, part, offsetOf), { travelsAlone: true })) ??
          spans
        );
      });
    this.fetched = {
      outgoing: parcels(served, theirs, ownOffset),
      incoming: parcels(wanted, requests, localOffset),
      copy: (target, source) => wanted[place].copy(target, served[place], source),
    };
  }

  /**
   * All active processors call it. `earlier` was made for an array that is mapped and laid out alike, and serves again
   * if every processor touches what it did then.
   */
  static of(array: Mapped, touched: Touched, writes: boolean, earlier: ElementSchedule | undefined): ElementSchedule {
    const { runs } = touched;
    const isSame =
      earlier?.runs.length === runs.length &&
      (earlier.runs === runs || runs.every((end, k) => end === earlier.runs[k]));
    const proposed = isSame ? earlier.generation : -1;
    const votes = Float64Array.of(proposed, -proposed, nextGeneration);
    allReduceArray(REAL8, votes, Math.max);
    const [latest, earliest, fresh] = [votes[0], -votes[1], votes[2]];
    touched.repeats = latest === earliest && latest >= 0;
    if (touched.repeats) {
      earlier!.runs = runs;
      return earlier!;
    }
    nextGeneration = fresh + 1;
    return new ElementSchedule(fresh, runs, array, touched, writes);
  }

  /** Closes the gaps on one axis of `bounds`, if that saves enough. */
  private renumber(array: Mapped, { renumbers, additions }: Touched): Numbering | undefined {
    const { bounds, runs } = this;
    if (!renumbers || runs.length === 0) return undefined;
    const axis = renumbers - 1;
    const [lower, used] = [array.lower[axis], new PositionSet(array.shape[axis])];
    forEachPiece(array, runs, (subscripts, count) => used.addRun(subscripts[axis] - lower, axis === 0 ? count : 1));
    const count = used.enumerate();
    const bytes = bounds.reduce((product, [low, high]) => product * (high - low + 1), array.type.bytes);
    const saved = bytes * (1 - count / (bounds[axis][1] - bounds[axis][0] + 1));
    if (saved - additions * Int32Array.BYTES_PER_ELEMENT < WORTHWHILE * bytes) return undefined;
    bounds[axis] = [0, count - 1];
    return { axis, lower, used };
  }
}

function boxRound(array: Mapped, runs: readonly number[]): [number, number][] {
  const bounds = array.lower.map((lower, axis): [number, number] => [array.upper(axis) + 1, lower - 1]);
  forEachPiece(array, runs, (subscripts, count) => {
    for (let axis = 0; axis < bounds.length; axis++) {
      const ends = bounds[axis];
      ends[0] = Math.min(ends[0], subscripts[axis]);
      ends[1] = Math.max(ends[1], subscripts[axis] + (axis === 0 ? count - 1 : 0));
    }
  });
  return bounds;
}

/** Whether this processor stores all of the box, under its own subscripts. */
function liesHere({ layout, packings }: Mapped, bounds: [number, number][]): boolean {
  const { rank } = machine;
  const ownsCorner = (end: number): boolean =>
    layout.ownerOf(
      bounds.map((ends) => ends[end]),
      rank,
    ) === rank;
  return bounds[0][0] <= bounds[0][1] && !packings.some(Boolean) && ownsCorner(0) && ownsCorner(1);
}
