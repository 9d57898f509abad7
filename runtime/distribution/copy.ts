// The section copy: any product of index sets to any other, with one message for each pair of processors that share data.
import { temporary } from "../fortran/allocation";
import type { FortranArray } from "../fortran/array";
import type { NumberData } from "../fortran/elements";
import { Fault } from "../fortran/fault";
import { enterScope, leaveScope } from "../fortran/scope";
import { machine, receive, send } from "../parallel/machine";
import { type AnyArray, DistributedArray } from "./distributed-array";
import { affine, isEmpty, nth, pick, progression, type Sequence } from "./sequence";

export type Box = readonly Sequence[];

/** Some elements of a local array, by their subscripts. */
export interface Region<T> {
  array: FortranArray<T>;
  box: Box;
}

const LONG_RUN = 32;

export const wholeOf = <T>(array: FortranArray<T>): Region<T> => ({
  array,
  box: array.shape.map((extent, axis) => progression(array.lower[axis], extent)),
});
export const partOf = <T>({ array, box }: Region<T>, positions: Box): Region<T> => ({
  array,
  box: box.map((indices, axis) => pick(indices, positions[axis])),
});
export const storedPart = <T>(array: DistributedArray<T>, box: Box): Region<T> => ({
  array: array.local,
  box: box.map((indices, axis) => array.stored(axis, indices)),
});

export function bytesOf<T>(contiguous: FortranArray<T>): Uint8Array {
  const data = contiguous.numbers;
  return new Uint8Array(
    data.buffer,
    data.byteOffset + contiguous.start * data.BYTES_PER_ELEMENT,
    contiguous.size * contiguous.type.bytes,
  );
}

function copyLine(
  to: NumberData,
  at: number,
  targets: Sequence,
  from: NumberData,
  start: number,
  sources: Sequence,
  slots: number,
): void {
  const { count } = targets;
  if (targets.list || sources.list || (slots !== 1 && (targets.step !== slots || sources.step !== slots))) {
    for (let k = 0; k < count; k++)
      for (let slot = 0; slot < slots; slot++) to[at + nth(targets, k) + slot] = from[start + nth(sources, k) + slot];
    return;
  }
  const [toStep, fromStep] = [targets.step / slots, sources.step / slots];
  [at, start] = [at + targets.first, start + sources.first];
  if (toStep === 1 && fromStep === 1 && count >= LONG_RUN) to.set(from.subarray(start, start + count * slots), at);
  else for (let left = count * slots; left > 0; left--, at += toStep, start += fromStep) to[at] = from[start];
}

export function copyRegion<T>(target: Region<T>, source: Region<T>): void {
  const [to, from] = [target, source].map(({ array, box }) =>
    box.map((indices, axis) => affine(indices, array.strides[axis], 0)),
  );
  if (isEmpty(to)) return;
  const line = Math.max(
    0,
    to.findIndex(({ count }) => count > 1),
  );
  const walk = (axis: number, at: number, start: number): void => {
    if (axis < 0)
      return copyLine(
        target.array.numbers,
        at,
        to[line],
        source.array.numbers,
        start,
        from[line],
        target.array.type.slots,
      );
    if (axis === line) return walk(axis - 1, at, start);
    for (let k = 0; k < to[axis].count; k++) walk(axis - 1, at + nth(to[axis], k), start + nth(from[axis], k));
  };
  walk(to.length - 1, target.array.origin, source.array.origin);
}

/** A temporary with the shape of the region, holding its elements if `filled`. */
export function bufferFor<T>(region: Region<T>, filled: boolean): FortranArray<T> {
  const buffer = temporary(region.array.type, ...region.box.map(({ count }) => count));
  if (filled) copyRegion(wholeOf(buffer), region);
  return buffer;
}

export function sendRegion<T>(to: number, region: Region<T>): void {
  const scope = enterScope();
  send(to, bytesOf(bufferFor(region, true)));
  leaveScope(scope);
}

export function receiveRegion<T>(from: number, region: Region<T>): void {
  const scope = enterScope();
  const buffer = bufferFor(region, false);
  receive(from, bytesOf(buffer));
  copyRegion(region, wholeOf(buffer));
  leaveScope(scope);
}

/** Which items of `box` the processor owns; undefined if none. */
export function ownedPositions<T>(array: DistributedArray<T>, box: Box | undefined, rank: number): Box | undefined {
  const positions =
    box && array.layout.holds(rank) ? box.map((indices, axis) => array.layout.owned(axis, indices, rank)) : undefined;
  return positions && !isEmpty(positions) ? positions : undefined;
}

export const picked = (box: Box, positions: Box): Box => box.map((indices, axis) => pick(indices, positions[axis]));

/** Brings each processor the elements of `source` that it wants. `inPlace`: those that it owns are there already. */
export function fetch<T>(
  source: DistributedArray<T>,
  wanted: (rank: number) => Box | undefined,
  into: Region<T> | undefined,
  inPlace = false,
): void {
  const { rank, size } = machine;
  const mine = wanted(rank);
  for (let turn = 0; turn < size; turn++) {
    const [to, from] = [(rank + turn) % size, (rank - turn + size) % size];
    const box = source.layout.serves(rank, to) && !(turn === 0 && inPlace) ? wanted(to) : undefined;
    const outgoing = ownedPositions(source, box, rank);
    if (outgoing && turn === 0) copyRegion(partOf(into!, outgoing), storedPart(source, picked(box!, outgoing)));
    else if (outgoing) sendRegion(to, storedPart(source, picked(box!, outgoing)));
    const incoming = turn > 0 && source.layout.serves(from, rank) && ownedPositions(source, mine, from);
    if (incoming) receiveRegion(from, partOf(into!, incoming));
  }
}

/** `target = source`, for any two mappings. The two may overlap. */
export function assignArray<T>(target: AnyArray<T>, source: AnyArray<T>): void {
  if (target.size === 0 && source.size === 0) return;
  if (target.shape.join() !== source.shape.join())
    throw new Fault(`arrays of shapes (${target.shape}) and (${source.shape}) do not conform`);
  const [to, from] = [DistributedArray.of(target), DistributedArray.of(source)];
  const owned = (rank: number): Box | undefined =>
    to.layout.holds(rank) ? to.shape.map((_, axis) => to.ownedIndices(axis, rank)) : undefined;
  const wanted = (rank: number): Box | undefined =>
    owned(rank)?.map((indices, axis) => affine(indices, 1, from.lower[axis] - to.lower[axis]));
  const mine = owned(machine.rank);
  const into = mine && storedPart(to, mine);
  if (!into || to.local.block !== from.local.block) return fetch(from, wanted, into);
  const scope = enterScope();
  const buffer = wholeOf(bufferFor(into, false));
  fetch(from, wanted, buffer);
  copyRegion(into, buffer);
  leaveScope(scope);
}
