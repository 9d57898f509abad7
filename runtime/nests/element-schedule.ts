// The messages for the elements that an inspector has found.
import { Bitmap, PositionSet } from "../distribution/position-set";
import { progression } from "../distribution/sequence";
import { FortranArray } from "../fortran/array";
import { REAL8 } from "../fortran/elements";
import { allReduce } from "../parallel/collectives";
import { machine } from "../parallel/machine";
import { type Findings, findingsOf, type Mapped, type Request } from "./findings";
import type { Traffic } from "./operand";
import { type Addressing, elementsOf, fewRunsOf, NO_GENERATION, receiveLetter, sendLetters } from "./requests";
import { copyElements, type Elements } from "./spans";
import type { Touched } from "./touched";

/** Renumbering must save this share of the local array's memory, after the copies of the indices are paid for. */
const WORTHWHILE = 1 / 4;
/** A few runs of so many bytes in all travel one by one, straight from array to array. */
const LONG = 8192;
/** A range of a vector is fetched whole if one element in so many is wanted. A request that may serve once counts too. */
const NEARLY_DENSE = { kept: 2, once: 3 };

/** The indices in use on one axis, numbered from 0 in their order. */
export interface Numbering {
  axis: number;
  lower: number;
  used: PositionSet;
}

/** All of a schedule that a processor can work out alone. */
interface Draft {
  bounds: [number, number][];
  numbering: Numbering | undefined;
  isLocal: boolean;
  /** By place among the active processors. */
  requests: Request[];
}

function indicesInUse({ shape }: Mapped, axis: number, runs: readonly number[]): PositionSet {
  const [inner, extent] = [shape.slice(0, axis).reduce((a, b) => a * b, 1), shape[axis]];
  const used = new PositionSet(extent);
  for (let k = 0; k < runs.length; k += 2) {
    const first = Math.floor(runs[k] / inner);
    const count = Math.min(extent, Math.floor((runs[k + 1] - 1) / inner) - first + 1);
    const low = first % extent;
    used.addRun(low, Math.min(count, extent - low));
    used.addRun(0, low + count - extent);
  }
  return used;
}

/** Closes the gaps on one axis of the findings' bounds, if that saves enough. */
function renumber(array: Mapped, { bounds, size, runs }: Findings, touched: Touched): Numbering | undefined {
  if (!touched.renumbers || size === 0) return undefined;
  const axis = touched.renumbers - 1;
  const volume = bounds.reduce((product, [low, high]) => product * (high - low + 1), 1);
  const bytes = volume * array.type.bytes;
  const pays = (shareLeft: number): boolean =>
    bytes * (1 - shareLeft) - touched.additions * Int32Array.BYTES_PER_ELEMENT >= WORTHWHILE * bytes;
  if (!pays(size / volume)) return undefined;
  const used = runs ? indicesInUse(array, axis, runs) : touched.positions;
  const count = used.enumerate();
  if (!pays(count / (bounds[axis][1] - bounds[axis][0] + 1))) return undefined;
  bounds[axis] = [0, count - 1];
  return { axis, lower: array.lower[axis], used };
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

function draftOf(array: Mapped, touched: Touched, writes: boolean): Draft {
  const findings = findingsOf(array, touched.positions, writes);
  const isLocal = liesHere(array, findings.bounds);
  const numbering = isLocal ? undefined : renumber(array, findings, touched);
  const mayFill = !writes && !numbering && array.rank === 1 && !array.packings[0];
  const sparsest = touched.purpose === "kept" ? NEARLY_DENSE.kept : NEARLY_DENSE.once;
  const requests = findings.parts.map(({ request, size, first, end }, k) =>
    mayFill && size > 0 && (k === machine.place || end - first <= sparsest * size)
      ? [-1 - first, end - first]
      : request,
  );
  return { bounds: findings.bounds, numbering, isLocal, requests };
}

const ownAddressing = (array: Mapped): Addressing => ({
  strides: array.local.strides,
  subscripts: array.packings.map(
    (packing, axis) => packing && ((index) => array.stored(axis, progression(index, 1)).first),
  ),
});

const localAddressing = ({ type }: Mapped, { bounds, numbering }: Draft): Addressing => ({
  strides: FortranArray.contiguous(type, undefined, [], 0, bounds).strides,
  subscripts: bounds.map((_, axis) =>
    axis === numbering?.axis ? (index) => numbering.used.numberOf(index - numbering.lower) : undefined,
  ),
});

/** By place, the parcels in which the requested elements travel. Those that stay on this processor are one. */
function parcelsOf(array: Mapped, requests: Request[], addressing: Addressing): Elements[][] {
  const { active, place } = machine;
  return requests.map((request, k) => {
    if (isEmpty(request)) return [];
    const all = elementsOf(array, active[k], request, addressing);
    const runs = k !== place && all.bytes >= LONG ? fewRunsOf(request) : undefined;
    if (!runs) return [all];
    const parts = runs.length === 1 ? [all] : runs.map((run) => elementsOf(array, active[k], run, addressing));
    return parts.map((part) => Object.assign(part, { travelsAlone: true }));
  });
}

const isEmpty = (request: Request): boolean => !(request instanceof Bitmap) && request.length === 0;

const isUnanimous = (proposed: number): boolean =>
  allReduce(REAL8, proposed, (a, b) => (a === b ? a : NO_GENERATION)) !== NO_GENERATION;

let nextGeneration = 0;

export class ElementSchedule {
  /** Of the local array: the least box round the elements, but for an axis that is renumbered. */
  readonly bounds: [number, number][];
  readonly numbering: Numbering | undefined;
  /** Whether the array's own memory serves as the local one. */
  readonly isInPlace: boolean;
  /** By place among the active processors: the parcels of the elements that it owns, in the local array. */
  readonly wanted: Elements[][];
  /** Likewise those that it wants, in the array's own memory. */
  readonly served: Elements[][];
  readonly fetched: Traffic;

  /** `generation` is the same on all processors, and never used again. `theirs` is what each asks of this one. */
  private constructor(
    readonly generation: number,
    private positions: PositionSet,
    array: Mapped,
    draft: Draft,
    theirs: Request[],
    writes: boolean,
  ) {
    const { place } = machine;
    const { requests } = draft;
    const isPrivate = (lists: Request[]): boolean => lists.every((request, k) => k === place || isEmpty(request));
    this.bounds = draft.bounds;
    this.numbering = draft.numbering;
    this.isInPlace = draft.isLocal && (!writes || (isPrivate(requests) && isPrivate(theirs)));
    if (this.isInPlace) requests[place] = theirs[place] = [];
    const wanted = (this.wanted = parcelsOf(array, requests, localAddressing(array, draft)));
    const served = (this.served = parcelsOf(array, theirs, ownAddressing(array)));
    const [[to], [from]] = [wanted[place], served[place]];
    const travelling = (parcels: Elements[][]): Elements[] => parcels.flatMap((own, k) => (k === place ? [] : own));
    this.fetched = {
      outgoing: travelling(served),
      incoming: travelling(wanted),
      copy: to && ((target, source) => copyElements(to, target, from, source)),
    };
  }

  /**
   * All active processors call it. `earlier` was made for an array that is mapped and laid out alike, and serves again
   * if every processor touches what it did then. It takes one round of messages, or two if only some do.
   */
  static of(array: Mapped, touched: Touched, writes: boolean, earlier: ElementSchedule | undefined): ElementSchedule {
    const { active, place } = machine;
    const { positions } = touched;
    const proposed = earlier?.positions.equals(positions) ? earlier.generation : NO_GENERATION;
    const reused = (): ElementSchedule => Object.assign(earlier!, { positions });
    // What has repeated will hardly change now, and among many processors a vote takes fewer messages than letters.
    if (touched.repeats && touched.inputs && active.length > 2 && isUnanimous(proposed)) return reused();
    const ask = (): Draft => {
      const draft = draftOf(array, touched, writes);
      sendLetters(array, NO_GENERATION, nextGeneration, draft.requests);
      return draft;
    };
    const early = proposed === NO_GENERATION ? ask() : void sendLetters(array, proposed, nextGeneration);
    const letters = active.map((from, k) => (k === place ? undefined : receiveLetter(array, from)));
    touched.repeats = !early && letters.every((letter) => !letter || letter.proposed === proposed);
    if (touched.repeats) return reused();
    const draft = early ?? ask();
    const theirs = letters.map((letter, k) =>
      !letter
        ? draft.requests[k]
        : (letter.proposed === NO_GENERATION ? letter : receiveLetter(array, active[k])).request,
    );
    const generation = letters.reduce((most, letter) => Math.max(most, letter?.fresh ?? 0), nextGeneration);
    nextGeneration = generation + 1;
    return new ElementSchedule(generation, positions, array, draft, theirs, writes);
  }
}
