// COMMON, initial values, ALLOCATE and pointers.
import { gathered } from "./arguments";
import { type AnyArray, DistributedArray } from "./distributed-array";
import { clearElements } from "../fortran/allocation";
import { FortranArray, type Ref } from "../fortran/array";
import type { ElementType } from "../fortran/elements";
import { Fault } from "../fortran/fault";
import { allocateBlock, type Block } from "../fortran/memory";
import { releaseArray, releaseRecord } from "../fortran/records";
import { defer, enterScope, leaveScope } from "../fortran/scope";
import { sameElements, sameScalar } from "../fortran/targets";

export const commonBlock = (bytes: number): Block => allocateBlock(bytes, true);

const localOf = <T>(array: AnyArray<T>): FortranArray<T> => (array instanceof DistributedArray ? array.local : array);

function free<T>(array: AnyArray<T> | undefined): void {
  if (array) releaseArray(localOf(array));
}

/** ALLOCATED, or ASSOCIATED with any target. A call may change the answer, which a plain test would hide from TypeScript. */
export function exists(holder: unknown): boolean {
  return holder !== undefined;
}

export function longBound(bound: bigint): number {
  if (BigInt.asIntN(32, bound) === bound) return Number(bound);
  throw new Fault(`the bound ${bound} is too large; bounds are default integers`);
}

export function allocate<Array>(name: string, old: Array | undefined, create: () => Array): Array {
  if (old) throw new Fault(`'${name}' is already allocated`);
  try {
    return create();
  } catch (error) {
    throw error instanceof Fault ? new Fault(`'${name}': ${error.message}`) : error;
  }
}

/** Gives the new value of the pointer or allocatable, which is undefined. */
export function deallocate<Array extends AnyArray<unknown>>(name: string, array: Array | undefined): Array | undefined {
  if (!array) throw new Fault(`'${name}' is not allocated`);
  free(array);
  return undefined;
}

/** The same for a scalar pointer. `type` is given for a record with allocatable components. */
export function deallocateScalar<T>(name: string, target: T | undefined, type?: ElementType<T>): T | undefined {
  if (!target) throw new Fault(`'${name}' is not allocated`);
  if (type) releaseRecord(type, target);
  return undefined;
}

/** On entry, for an allocatable dummy with INTENT(OUT). */
export function discard<Array extends AnyArray<unknown>>(holder: Ref<Array | undefined> | undefined): void {
  free(holder?.value);
  if (holder) holder.value = undefined;
}

export function freeAtExit<T>(current: () => AnyArray<T> | undefined): void {
  defer(() => free(current()));
}

/** The record's allocatable components are freed when the scope ends. */
export function releasedAtExit<T>(type: ElementType<T>, record: T): T {
  defer(() => releaseRecord(type, record));
  return record;
}

/** For STAT=. */
export function statusOf(action: () => void): number {
  try {
    action();
    return 0;
  } catch (error) {
    if (error instanceof Fault) return 1;
    throw error;
  }
}

/** A function's array result lives until the caller's scope ends. */
export function arrayResult<Array extends AnyArray<unknown>>(compute: () => Array): Array {
  const result = compute();
  defer(() => free(result));
  return result;
}

/** ASSOCIATED with this target. Each is an array, a record, or a Ref to a scalar. */
export function associated(pointer: object | undefined, target: object | undefined): boolean {
  if (!pointer || !target) return false;
  const isArray = (value: unknown): value is AnyArray<unknown> =>
    value instanceof FortranArray || value instanceof DistributedArray;
  if (!isArray(pointer) || !isArray(target) || pointer.shape.length === 0) return sameScalar(pointer, target);
  if (pointer.size === 0 || pointer.shape.join() !== target.shape.join()) return false;
  return sameElements(localOf(pointer), localOf(target));
}

/** Fills whole arrays of numbers with zeros. */
export function clear(...arrays: FortranArray<unknown>[]): void {
  for (const array of arrays) clearElements(array, 0, array.size);
}

/** A run of fewer elements costs less to clear than to step over. */
const SHORTEST_GAP = 48;

/** Zeroes a whole array of numbers, but for a box that is about to be filled. */
export function clearOutside(array: AnyArray<unknown>, ...box: (readonly [number, number])[]): void {
  const local = localOf(array);
  const { lower, shape } = local;
  const covers = ([low, high]: readonly number[], axis: number): boolean =>
    low <= array.lower[axis] && high >= array.upper(axis);
  // The positions in `local` that are spared, from the first up to the second.
  const spared = box.map((ends, axis) => {
    if (covers(ends, axis)) return [0, shape[axis]];
    if (array instanceof DistributedArray && array.packings[axis]) return [0, 0];
    return [Math.max(ends[0] - lower[axis], 0), Math.min(ends[1] - lower[axis] + 1, shape[axis])];
  });
  const runAxis = spared.findIndex(([first, end], axis) => end - first < shape[axis]);
  if (runAxis < 0) return;
  let done = 0;
  const spare = (at: number, axis: number): void => {
    const [first, end] = spared[axis];
    const step = local.strides[axis] / local.type.slots;
    if (axis > runAxis) for (let k = first; k < end; k++) spare(at + k * step, axis - 1);
    else if ((end - first) * step >= SHORTEST_GAP) {
      clearElements(local, done, at + first * step);
      done = at + end * step;
    }
  };
  spare(0, shape.length - 1);
  clearElements(local, done, local.size);
}

/** Stores `values`, over and over, into `count` elements from position `at`. */
export function initialize<T>(array: AnyArray<T>, values: T[], at = 0, count = array.size): void {
  const scope = enterScope();
  const { type, data, start } = gathered(array, true);
  for (let k = 0; k < count; k++) type.store(data, start + (at + k) * type.slots, values[k % values.length]);
  leaveScope(scope);
}
