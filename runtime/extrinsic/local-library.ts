// HPF_LOCAL_LIBRARY (HPF 2.0 section 11.7.1). `array` is the global actual; coordinates count from 1 whatever its bounds.
import type { DistributedArray } from "../distribution/distributed-array";
import { nth, positionsIn, progression } from "../distribution/sequence";
import type { FortranArray, Ref } from "../fortran/array";
import { arrayOf, valuesOf } from "../fortran/constructors";
import { INTEGER4 } from "../fortran/elements";
import { Fault } from "../fortran/fault";
import { machine } from "../parallel/machine";
import { arrangementOf, blockNumbering } from "./arrangement";
import { ownedBox } from "./calls";

type Global = DistributedArray<unknown>;
type List = FortranArray<number>;

export function axisOf(name: string, array: Global, dim: number): number {
  if (dim < 1 || dim > array.rank) throw new Fault(`${name}: DIM is ${dim}, but the array has rank ${array.rank}`);
  return dim - 1;
}

function processor(name: string, proc: number): number {
  if (proc < 0 || proc >= machine.size)
    throw new Fault(`${name}: PROC is ${proc}, but processors go from 0 to ${machine.size - 1}`);
  return proc;
}

/** Coordinates within `extents`, counted from 0. */
function coordinates(subject: string, list: List, extents: readonly number[]): number[] {
  const values = valuesOf(list);
  if (values.length !== extents.length)
    throw new Fault(`${subject} has ${values.length} elements, but needs ${extents.length}`);
  if (values.some((value, axis) => value < 1 || value > extents[axis]))
    throw new Fault(`${subject} is (${values}), outside the extents (${extents})`);
  return values.map((value) => value - 1);
}

export function fillList(subject: string, list: List | undefined, values: readonly number[]): void {
  if (!list) return;
  if (list.size < values.length) throw new Fault(`${subject} has ${list.size} elements, but needs ${values.length}`);
  values.forEach((value, k) => list.set([list.lower[0] + k], value));
}

function byAxis(
  name: string,
  array: Global,
  dim: number | undefined,
  valueAt: (axis: number) => number,
): number | List {
  return dim === undefined
    ? arrayOf(
        INTEGER4,
        array.shape.map((_, axis) => valueAt(axis)),
      )
    : valueAt(axisOf(name, array, dim));
}

interface Dynamic {
  itself: boolean;
  /** Its ultimate align target. */
  target: boolean;
}

const dynamics = new WeakMap<Global, Dynamic>();

/** DYNAMIC is an attribute of the caller's declaration, which the array does not carry. */
export function asDynamic<T>(array: DistributedArray<T>, dynamic: Dynamic): DistributedArray<T> {
  dynamics.set(array, dynamic);
  return array;
}

export const isDynamic = (array: Global, ofTarget: boolean): boolean =>
  dynamics.get(array)?.[ofTarget ? "target" : "itself"] ?? false;

export const globalShape = (array: Global): List => arrayOf(INTEGER4, array.shape);

export function globalSize(array: Global, dim?: number): number {
  return dim === undefined ? array.size : array.shape[axisOf("GLOBAL_SIZE", array, dim)];
}

export function globalLbound(array: Global): List;
export function globalLbound(array: Global, dim: number): number;
export function globalLbound(array: Global, dim?: number): number | List {
  return byAxis("GLOBAL_LBOUND", array, dim, (axis) => (array.shape[axis] > 0 ? array.lower[axis] : 1));
}

export function globalUbound(array: Global): List;
export function globalUbound(array: Global, dim: number): number;
export function globalUbound(array: Global, dim?: number): number | List {
  return byAxis("GLOBAL_UBOUND", array, dim, (axis) => (array.shape[axis] > 0 ? array.upper(axis) : 0));
}

export function abstractToPhysical(array: Global, index: List, proc: Ref<number>): void {
  const arrangement = arrangementOf(array);
  proc.value = arrangement.processorAt(coordinates("ABSTRACT_TO_PHYSICAL: INDEX", index, arrangement.shape));
}

/** A processor outside the arrangement gets zeros. */
export function physicalToAbstract(array: Global, proc: number, index: List): void {
  const name = "PHYSICAL_TO_ABSTRACT";
  const arrangement = arrangementOf(array);
  const place = arrangement.placeOf(processor(name, proc));
  fillList(
    `${name}: INDEX`,
    index,
    arrangement.shape.map((_, axis) => (place ? place[axis] + 1 : 0)),
  );
}

/** It is called for element after element, and listing the indices of a cyclic part takes a while. */
const ownBoxes = new WeakMap<Global, ReturnType<typeof ownedBox>>();

function boxOn(array: Global, rank: number): ReturnType<typeof ownedBox> {
  if (rank !== machine.rank) return ownedBox(array, rank);
  if (!ownBoxes.has(array)) ownBoxes.set(array, ownedBox(array, rank));
  return ownBoxes.get(array)!;
}

export function localToGlobal(array: Global, localIndex: List, globalIndex: List): void {
  const box = boxOn(array, machine.rank);
  const positions = coordinates(
    "LOCAL_TO_GLOBAL: L_INDEX",
    localIndex,
    box.map(({ count }) => count),
  );
  fillList(
    "LOCAL_TO_GLOBAL: G_INDEX",
    globalIndex,
    positions.map((position, axis) => nth(box[axis], position) - array.lower[axis] + 1),
  );
}

export function globalToLocal(
  array: Global,
  globalIndex: List,
  localIndex?: List,
  local?: Ref<boolean>,
  ncopies?: Ref<number>,
  procs?: List,
): void {
  const name = "GLOBAL_TO_LOCAL";
  const element = coordinates(`${name}: G_INDEX`, globalIndex, array.shape).map((position, axis) =>
    progression(array.lower[axis] + position, 1),
  );
  const owns = (rank: number): boolean =>
    array.layout.holds(rank) && element.every((index, axis) => array.layout.owned(axis, index, rank).count > 0);
  const owners = Array.from({ length: machine.size }, (_, rank) => rank).filter(owns);
  const isLocal = owners.includes(machine.rank);
  const box = boxOn(array, isLocal ? machine.rank : owners[0]);
  fillList(
    `${name}: L_INDEX`,
    localIndex,
    element.map((index, axis) => positionsIn(box[axis], index).first + 1),
  );
  if (local) local.value = isLocal;
  if (ncopies) ncopies.value = owners.length;
  fillList(`${name}: PROCS`, procs, owners);
}

/** The first and last local index of each block (section 11.7.1.1). */
function blocks(name: string, array: Global, axis: number, proc: number): [number, number][] {
  const owned = boxOn(array, processor(name, proc))[axis];
  const blockOf = blockNumbering(array, axis);
  const found: [number, number][] = [];
  for (let k = 0; k < owned.count; k++) {
    const [before, index] = [nth(owned, Math.max(0, k - 1)), nth(owned, k)];
    if (index === before + 1 && blockOf(index) === blockOf(before)) found[found.length - 1][1] = k + 1;
    else found.push([k + 1, k + 1]);
  }
  return found;
}

export function localBlkcnt(array: Global, dim?: undefined, proc?: number): List;
export function localBlkcnt(array: Global, dim: number, proc?: number): number;
export function localBlkcnt(array: Global, dim?: number, proc = machine.rank): number | List {
  return byAxis("LOCAL_BLKCNT", array, dim, (axis) => blocks("LOCAL_BLKCNT", array, axis, proc).length);
}

function blockEnds(name: string, end: number): (array: Global, dim: number, proc?: number) => List {
  return (array, dim, proc = machine.rank) =>
    arrayOf(
      INTEGER4,
      blocks(name, array, axisOf(name, array, dim), proc).map((block) => block[end]),
    );
}

export const localLindex = blockEnds("LOCAL_LINDEX", 0);
export const localUindex = blockEnds("LOCAL_UINDEX", 1);
