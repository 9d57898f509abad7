// Brings the owners of an array what iterations elsewhere did to it, when several may reach one element.
import type { FortranArray } from "../fortran/array";
import { storeBytes } from "../fortran/bytes";
import { enterScope, leaveScope } from "../fortran/scope";
import { allReduceBytes } from "../parallel/collectives";
import { machine } from "../parallel/machine";
import {
  bufferFor,
  bytesOf,
  type Region,
  copyRegion,
  ownedPositions,
  partOf,
  picked,
  receiveRegion,
  sendRegion,
  storedPart,
  wholeOf,
} from "./copy";
import type { DistributedArray } from "./distributed-array";
import type { Footprint } from "./footprint";
import { combiner, identity, type ReductionOperator } from "./reductions";

/** Sends each executor's `versions` of what it reached to the owners, who `apply` them in the order of the iterations. */
export function deliver<T>(
  array: DistributedArray<T>,
  footprint: Footprint,
  executors: number[],
  versions: (FortranArray<T> | undefined)[],
  apply: (current: FortranArray<T>, versions: FortranArray<T>[]) => void,
): void {
  const { rank, active } = machine;
  for (const to of executors.includes(rank) ? active : []) {
    const positions = to !== rank && ownedPositions(array, footprint.box(rank), to);
    if (positions) for (const version of versions) sendRegion(to, partOf(wholeOf(version!), positions));
  }
  for (const from of executors) {
    const positions = ownedPositions(array, footprint.box(from), rank);
    if (!positions) continue;
    const scope = enterScope();
    const place = storedPart(array, picked(footprint.box(from)!, positions));
    const parts = versions.map((version) => {
      if (from === rank) return bufferFor(partOf(wholeOf(version!), positions), true);
      const part = bufferFor(place, false);
      receiveRegion(from, wholeOf(part));
      return part;
    });
    const current = bufferFor(place, true);
    apply(current, parts);
    copyRegion(place, wholeOf(current));
    leaveScope(scope);
  }
}

/** Of fresh temporaries: stores in `current` each element that differs between `old` and `changed`. */
export function takeChanges<T>(current: FortranArray<T>, [old, changed]: FortranArray<T>[]): void {
  const { type, data, size } = current;
  const { slots } = type;
  if (!type.view) {
    const [a, b] = [new Uint8Array(type.bytes), new Uint8Array(type.bytes)];
    for (let at = 0; at < size; at++) {
      storeBytes(type, type.load(old.data, at), a);
      storeBytes(type, type.load(changed.data, at), b);
      if (a.some((byte, k) => byte !== b[k])) type.store(data, at, type.load(changed.data, at));
    }
    return;
  }
  const [before, after] = [old.data, changed.data];
  for (let at = 0; at < size * slots; at++) {
    if (Object.is(before[at], after[at])) continue;
    for (let slot = at - (at % slots), end = slot + slots; slot < end; slot++) data[slot] = after[slot];
  }
}

export function fillWithIdentity<T>(fresh: FortranArray<T>, operator: ReductionOperator): void {
  const { type, data } = fresh;
  const start = identity(type, operator);
  if (type.category === "integer" || type.category === "real") fresh.numbers.fill(start as number, 0, fresh.size);
  else fresh.forEachOffset((at) => type.store(data, at, start));
}

/** Combines every processor's `partial` into its own copy of a replicated region. */
export function combineEverywhere<T>(target: Region<T>, partial: FortranArray<T>, operator: ReductionOperator): void {
  const theirs = bufferFor(target, false);
  allReduceBytes(bytesOf(partial), bytesOf(theirs), () => combineInto(partial, theirs, operator));
  const total = bufferFor(target, true);
  combineInto(total, partial, operator);
  copyRegion(target, wholeOf(total));
}

/** Of fresh temporaries. */
export function combineInto<T>(total: FortranArray<T>, part: FortranArray<T>, operator: ReductionOperator): void {
  const { type, numbers } = total;
  const [terms, end] = [part.numbers, total.size * type.slots];
  if (operator === "+") for (let at = 0; at < end; at++) numbers[at] += terms[at];
  else {
    const combine = combiner(type, operator);
    for (let at = 0; at < end; at += type.slots)
      type.store(numbers, at, combine(type.load(numbers, at), type.load(terms, at)));
  }
}
