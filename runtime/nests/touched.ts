// What an inspector finds: the elements of one array that this processor's iterations of a nest will touch.
import type { DistributedArray } from "../distribution/distributed-array";
import type { Target } from "../distribution/mapping";
import { FLAT_LIMIT, PositionSet } from "../distribution/position-set";
import type { FortranArray } from "../fortran/array";
import { LOGICAL1 } from "../fortran/elements";
import { freeBlock } from "../fortran/memory";
import { defer } from "../fortran/scope";
import { Marks } from "../kernels/marks";
import { allReduce } from "../parallel/collectives";
import { machine } from "../parallel/machine";
import type { ElementSchedule, Numbering } from "./element-schedule";
import { SMALL_ARRAY } from "./limits";
import { type Input, Snapshot } from "./snapshot";

const NO_AXES: readonly number[] = [];
/** A bitmap of all of an array may take this share of the memory of a processor's part. */
const FLAT_SHARE = 1 / 4;
/** So many of its bits are cleared and searched in the time that an iteration takes without it. */
const BITS_PER_ITERATION = 256;

/** To serve one run of the nest; many, with the same subscripts; or stores that may meet, and must keep their order. */
type Purpose = "once" | "kept" | "ordered";

/** One index, or those between two. */
type Range = number | readonly [number, number];

export class Touched {
  /** Whether the nest is to get all of the array, and no inspector runs. All processors see this alike. */
  isWhole = true;
  /** How often the inspector has added something, which is about the size of the index arrays. */
  additions = 0;
  /** Made by the first nest that needs it. */
  schedule: ElementSchedule | undefined = undefined;
  /** How many renumbered copies of index arrays this run has named. */
  copiesNamed = 0;
  /** Whether the last two inspections found the same, on all processors. */
  repeats = false;
  /** For one that is `remembered`: all that its inspector would read in this run. */
  inputs: readonly Input[] | undefined = undefined;
  private readonly copies: (FortranArray<number> | undefined)[] = [];
  private numberingOfCopies: Numbering | undefined = undefined;
  private snapshot: Snapshot | undefined = undefined;
  private found: PositionSet | undefined = undefined;
  private marks: Marks | undefined = undefined;
  private storage: FortranArray<unknown> | undefined = undefined;
  private setting = "";
  private lower = NO_AXES;
  private shape = NO_AXES;

  /** `renumbers` is the dimension, from 1, on which all the subscripts of the nest come from `renumbered` operands. */
  constructor(
    readonly purpose: Purpose,
    readonly renumbers?: number,
  ) {}

  /** Subscripts out of bounds are ignored, since a valid program does not use them. */
  add(...subscripts: number[]): void {
    const { lower, shape } = this;
    let position = 0;
    for (let axis = subscripts.length - 1; axis >= 0; axis--) {
      const k = subscripts[axis] - lower[axis];
      if (!(k >= 0 && k < shape[axis])) return;
      position = position * shape[axis] + k;
    }
    this.additions++;
    this.found!.add(position);
  }

  addSection(...ranges: Range[]): void {
    this.additions++;
    this.addRanges(ranges, ranges.length - 1, 0);
  }

  private addRanges(ranges: Range[], axis: number, outer: number): void {
    const range = ranges[axis];
    const lower = this.lower[axis];
    const extent = this.shape[axis];
    const first = Math.max(0, (typeof range === "number" ? range : range[0]) - lower);
    const last = Math.min(extent - 1, (typeof range === "number" ? range : range[1]) - lower);
    if (axis === 0) this.found!.addRun(outer * extent + first, last - first + 1);
    else for (let k = first; k <= last; k++) this.addRanges(ranges, axis - 1, outer * extent + k);
  }

  /** Where a twin of the inspector notes what it finds. Undefined if the inspector must run as TypeScript. */
  get marksAddress(): number | undefined {
    return this.found!.isFlat ? (this.marks ??= new Marks(this.lower, this.shape)).address : undefined;
  }

  /** Once the inspector has run. */
  get positions(): PositionSet {
    const { marks, found } = this;
    if (marks) {
      found!.addWords(marks.words);
      this.additions += marks.additions;
      marks.release();
      this.marks = undefined;
    }
    return found!;
  }

  /** Whether comparing its inputs might spare the inspector. All processors see this alike. */
  get hasSnapshot(): boolean {
    return this.snapshot !== undefined;
  }

  /** False at first, and after either array has been remapped or replaced. If it is `remembered`, processors may disagree. */
  isCurrent(array: DistributedArray<unknown>, home: Target): boolean {
    if (this.setting !== settingOf(array, home)) return false;
    return this.inputs ? (this.snapshot?.matches(this.inputs) ?? false) : this.storage === array.local;
  }

  start(array: DistributedArray<unknown>, home: Target): void {
    const { inputs } = this;
    this.release();
    this.snapshot?.release();
    // Indices that change in each run are not worth a copy.
    this.snapshot = inputs && this.repeats ? new Snapshot(inputs) : undefined;
    this.storage = inputs ? undefined : array.local;
    this.setting = settingOf(array, home);
    this.lower = array.lower;
    this.shape = array.shape;
    this.found = new PositionSet(array.size, suitsFlatSet(array, home));
    this.additions = 0;
    this.schedule = undefined;
  }

  /** For one that is `remembered`. The next run may have another array, and so finds its schedule through its plan. */
  endRun(): void {
    this.inputs = this.schedule = undefined;
    if (!this.snapshot) this.release();
  }

  /** Whether inspecting can pay. For a single run it does not if the array is no larger than a processor's part of the home. */
  pays(array: DistributedArray<unknown>, home: Target): boolean {
    const { size, type, layout } = array;
    if (this.purpose === "ordered") return true;
    if (layout.isEverywhere) return false;
    const iterations = home.shape.reduce((a, b) => a * b, 1) / machine.active.length;
    return this.purpose === "kept" || (size * type.bytes > SMALL_ARRAY && size > iterations);
  }

  /** In the order of the nest's list. The same elements may be numbered otherwise once their array is mapped otherwise. */
  copiesUnder(numbering: Numbering): (FortranArray<number> | undefined)[] {
    if (numbering !== this.numberingOfCopies) this.releaseCopies();
    this.numberingOfCopies = numbering;
    return this.copies;
  }

  private releaseCopies(): void {
    for (const copy of this.copies.splice(0)) if (copy) freeBlock(copy.block!);
    this.numberingOfCopies = undefined;
  }

  release(): void {
    this.releaseCopies();
    this.marks?.release();
    this.marks = undefined;
  }
}

/** Otherwise the memory or the time for a bit for each element would not shrink as processors are added. */
function suitsFlatSet({ size, type }: DistributedArray<unknown>, home: Target): boolean {
  const isSmall = size < FLAT_LIMIT && machine.active.length / 8 <= FLAT_SHARE * type.bytes;
  return isSmall && size <= home.shape.reduce((a, b) => a * b, BITS_PER_ITERATION);
}

/** What decides the positions that a processor touches, besides the values that the inspector reads. */
const settingOf = ({ lower, shape }: Target, home: Target): string =>
  [lower, shape, machine.active, home.layout.key, home.lower, home.shape].join(";");

/** Lives until the scope ends. */
export function touched(purpose: Purpose, renumbers?: number): Touched {
  const holder = new Touched(purpose, renumbers);
  if (machine.size > 1) defer(() => holder.release());
  return holder;
}

const byName = new Map<string, Touched>();

/**
 * For a nest whose subscripts are not known to stay the same, but well may. What was found under this `name` serves again
 * if `inputs`, which are all that the inspector reads, still have the same values. `fresh` is for the first time.
 */
export function remembered(name: string, inputs: readonly Input[], fresh: Touched): Touched {
  if (machine.active.length === 1) return fresh;
  // Each set of processors has its own, so that all who share one have seen the same runs.
  const key = machine.active.length === machine.size ? name : `${name} on ${machine.active}`;
  if (!byName.has(key)) byName.set(key, new Touched(fresh.purpose, fresh.renumbers));
  const holder = byName.get(key)!;
  holder.inputs = inputs;
  defer(() => holder.endRun());
  return holder;
}

/** Whether the inspector of these arrays must run, in which case it starts afresh. All processors get the same answer. */
export function needsInspection(home: Target, ...arrays: [Touched, DistributedArray<unknown>][]): boolean {
  if (machine.active.length === 1) return false;
  const pays = arrays.some(([holder, array]) => holder.pays(array, home));
  const keepsChanging = arrays.some(([holder]) => holder.inputs && !holder.hasSnapshot);
  let isNeeded = pays && (keepsChanging || !arrays.every(([holder, array]) => holder.isCurrent(array, home)));
  if (pays && !keepsChanging && arrays.some(([holder]) => holder.inputs))
    isNeeded = allReduce(LOGICAL1, isNeeded, (a, b) => a || b);
  for (const [holder, array] of arrays) {
    holder.isWhole = !holder.pays(array, home);
    holder.copiesNamed = 0;
    if (isNeeded) holder.start(array, home);
  }
  return isNeeded;
}
