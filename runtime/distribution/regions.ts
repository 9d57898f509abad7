// Some elements of a local array: copying them, and sending them as one message.
import { temporary } from "../fortran/allocation";
import type { FortranArray } from "../fortran/array";
import { loadBytes, storeBytes } from "../fortran/bytes";
import { type ElementType, INTEGER1, type NumberData } from "../fortran/elements";
import { Fault } from "../fortran/fault";
import { enterScope, leaveScope } from "../fortran/scope";
import { copyRuns } from "../simd/heap-copy";
import { exchange } from "../parallel/machine";
import { nth, pick, progression, type Sequence } from "./sequence";

export type Box = readonly Sequence[];

/** Some elements of a local array, by their subscripts. */
export interface Region<T> {
  array: FortranArray<T>;
  box: Box;
}

const FEW_RUNS = 4;
const NOTHING = new Uint8Array(0);

export function picked(box: Box, positions: Box): Box {
  const found = new Array<Sequence>(box.length);
  for (let axis = 0; axis < box.length; axis++) found[axis] = pick(box[axis], positions[axis]);
  return found;
}

export const wholeOf = <T>(array: FortranArray<T>): Region<T> => ({
  array,
  box: array.shape.map((extent, axis) => progression(array.lower[axis], extent)),
});
export const partOf = <T>({ array, box }: Region<T>, positions: Box): Region<T> => ({
  array,
  box: picked(box, positions),
});

export function bytesOf<T>(contiguous: FortranArray<T>): Uint8Array {
  return bytesAt(contiguous, contiguous.start, contiguous.size);
}

function bytesAt<T>({ numbers, type }: FortranArray<T>, start: number, count: number): Uint8Array {
  return new Uint8Array(numbers.buffer, numbers.byteOffset + start * numbers.BYTES_PER_ELEMENT, count * type.bytes);
}

/** One axis of a copy: the k-th step is `to * k` further on in the target, or `to * toList[k]`. */
interface Sweep {
  count: number;
  to: number;
  from: number;
  toList: Int32Array | undefined;
  fromList: Int32Array | undefined;
}

/** Each step of the first sweep copies a run of `length` numbers. */
function copyAxes(
  target: NumberData,
  at: number,
  source: NumberData,
  start: number,
  length: number,
  sweeps: Sweep[],
  axis: number,
): void {
  if (axis < 0) return copyRuns(target, at, source, start, length, 1, 0, 0);
  const { count, to, from, toList, fromList } = sweeps[axis];
  if (axis === 0 && !toList && !fromList) return copyRuns(target, at, source, start, length, count, to, from);
  const isSingle = axis === 0 && length === 1;
  for (let k = 0; k < count; k++) {
    const into = at + to * (toList ? toList[k] : k);
    const out = start + from * (fromList ? fromList[k] : k);
    if (isSingle) target[into] = source[out];
    else copyAxes(target, into, source, out, length, sweeps, axis - 1);
  }
}

function forEachPlace<T>(
  { array, box }: Region<T>,
  visit: (at: number) => void,
  axis = box.length - 1,
  at = array.origin,
): void {
  if (axis < 0) return visit(at);
  for (let k = 0; k < box[axis].count; k++)
    forEachPlace({ array, box }, visit, axis - 1, at + nth(box[axis], k) * array.strides[axis]);
}

function copyRecords<T>(target: Region<T>, source: Region<T>): void {
  const { type, data } = target.array;
  const records: T[] = [];
  let next = 0;
  forEachPlace(source, (at) => records.push(type.load(source.array.data, at)));
  forEachPlace(target, (at) => type.store(data, at, records[next++]));
}

/** `count` runs of `length` numbers. Each is `to` further on in the target, and `from` in the source. */
export interface Runs {
  at: number;
  start: number;
  length: number;
  count: number;
  to: number;
  from: number;
}

/** A copy between two regions, worked out from the arrays' strides alone, so that it can serve again. */
export class RegionCopy {
  /** Where the first run is, from the origin of the target and of the source. */
  private readonly at: number = 0;
  private readonly start: number = 0;
  /** Axes that follow on from each other in both arrays become one long run. */
  private readonly length: number;
  private readonly sweeps: Sweep[] = [];

  constructor(slots: number, into: readonly number[], target: Box, out: readonly number[], source: Box) {
    const { sweeps } = this;
    this.length = slots;
    for (let axis = 0; axis < target.length; axis++) {
      const { count, first, step, list: toList } = target[axis];
      const theirs = source[axis];
      if (count === 0) this.length = 0;
      this.at += toList ? 0 : first * into[axis];
      this.start += theirs.list ? 0 : theirs.first * out[axis];
      if (count === 1 && !toList && !theirs.list) continue;
      const sweep = {
        count,
        to: into[axis] * (toList ? 1 : step),
        from: out[axis] * (theirs.list ? 1 : theirs.step),
        toList,
        fromList: theirs.list,
      };
      const last = sweeps.length > 0 ? sweeps[sweeps.length - 1] : undefined;
      const isPlain = !toList && !theirs.list && !last?.toList && !last?.fromList;
      if (isPlain && !last && sweep.to === this.length && sweep.from === this.length) this.length *= count;
      else if (isPlain && last && sweep.to === last.to * last.count && sweep.from === last.from * last.count)
        last.count *= count;
      else sweeps.push(sweep);
    }
    // The first sweep is one call, so it had best be long.
    if (sweeps.length > 1 && sweeps[0].count <= FEW_RUNS && sweeps[0].count < sweeps[1].count)
      [sweeps[0], sweeps[1]] = [sweeps[1], sweeps[0]];
  }

  /** From the origins. Undefined if it follows a list, or takes more than `most` such items. */
  asRuns(most: number): Runs[] | undefined {
    const { at, start, length, sweeps } = this;
    if (length === 0) return [];
    const [{ count, to, from } = { count: 1, to: 0, from: 0 }, ...outer] = sweeps;
    const isListed = sweeps.some(({ toList, fromList }) => toList ?? fromList);
    if (isListed || outer.reduce((items, sweep) => items * sweep.count, 1) > most) return undefined;
    const repeated = (runs: Runs, sweep: Sweep): Runs[] =>
      Array.from({ length: sweep.count }, (_, k) => ({
        ...runs,
        at: runs.at + k * sweep.to,
        start: runs.start + k * sweep.from,
      }));
    return outer.reduce(
      (all, sweep) => all.flatMap((runs) => repeated(runs, sweep)),
      [{ at, start, length, count, to, from }],
    );
  }

  run(target: NumberData, targetOrigin: number, source: NumberData, sourceOrigin: number): void {
    const { at, start, length, sweeps } = this;
    if (length > 0)
      copyAxes(target, targetOrigin + at, source, sourceOrigin + start, length, sweeps, sweeps.length - 1);
  }
}

export function copyRegion<T>(target: Region<T>, source: Region<T>): void {
  const [into, out] = [target.array, source.array];
  if (!into.type.view) return copyRecords(target, source);
  const copy = new RegionCopy(into.type.slots, into.strides, target.box, out.strides, source.box);
  copy.run(into.numbers, into.origin, out.numbers, out.origin);
}

/** A temporary with the shape of the region, holding its elements if `filled`. */
export function bufferFor<T>(region: Region<T>, filled: boolean): FortranArray<T> {
  const buffer = temporary(region.array.type, ...region.box.map(({ count }) => count));
  if (filled) copyRegion(wholeOf(buffer), region);
  return buffer;
}

/** The region's own memory, if it is one run. */
export function runOf<T>({ array, box }: Region<T>): Uint8Array | undefined {
  // Records, and a part of each such as `p%x`, have no memory of their own.
  if (!ArrayBuffer.isView(array.data)) return undefined;
  let start = array.origin;
  let length = 1;
  for (let axis = 0; axis < box.length; axis++) {
    const { first, step, count, list } = box[axis];
    if (list || (count > 1 && step * array.strides[axis] !== length * array.type.slots)) return undefined;
    start += first * array.strides[axis];
    length *= count;
  }
  return length === 0 ? NOTHING : bytesAt(array, start, length);
}

function checkMovable(type: ElementType<unknown>): void {
  for (const { name, holder, type: part } of type.fields ?? []) {
    if (holder) throw new Fault(`a record with the ${holder} component '${name}' cannot move to another processor`);
    checkMovable(part);
  }
}

function roomForRecords<T>({ array, box }: Region<T>): Uint8Array {
  return bytesOf(
    temporary(
      INTEGER1,
      box.reduce((bytes, { count }) => bytes * count, array.type.bytes),
    ),
  );
}

export function packRecords<T>(region: Region<T>, bytes: Uint8Array, from: number): void {
  const { type, data } = region.array;
  let next = 0;
  checkMovable(type);
  forEachPlace(region, (at) => storeBytes(type, type.load(data, at), bytes, from + type.bytes * next++));
}

export function unpackRecords<T>(bytes: Uint8Array, from: number, region: Region<T>): void {
  const { type, data } = region.array;
  let next = 0;
  forEachPlace(region, (at) => loadBytes(type, bytes, from + type.bytes * next++, type.load(data, at)));
}

function packedBytes<T>(region: Region<T>): Uint8Array {
  if (region.array.type.view) return runOf(region) ?? bytesOf(bufferFor(region, true));
  const bytes = roomForRecords(region);
  packRecords(region, bytes, 0);
  return bytes;
}

/** Sends one region and fills another, either of which may be absent. */
export function exchangeRegions<T>(
  to: number,
  outgoing: Region<T> | undefined,
  from: number,
  incoming: Region<T> | undefined,
): void {
  const scope = enterScope();
  const sent = outgoing ? packedBytes(outgoing) : NOTHING;
  const run = incoming ? runOf(incoming) : NOTHING;
  if (run) exchange(to, sent, from, run);
  else if (incoming!.array.type.view) {
    const buffer = bufferFor(incoming!, false);
    exchange(to, sent, from, bytesOf(buffer));
    copyRegion(incoming!, wholeOf(buffer));
  } else {
    const bytes = roomForRecords(incoming!);
    exchange(to, sent, from, bytes);
    unpackRecords(bytes, 0, incoming!);
  }
  leaveScope(scope);
}

export const sendRegion = <T>(to: number, region: Region<T>): void => exchangeRegions(to, region, to, undefined);
export const receiveRegion = <T>(from: number, region: Region<T>): void =>
  exchangeRegions(from, undefined, from, region);
