// COMMON, ALLOCATE, initial values and procedure arguments.
import { gathered } from "../distribution/arguments";
import { assignArray } from "../distribution/copy";
import { type AnyArray, DistributedArray } from "../distribution/distributed-array";
import { temporary } from "./allocation";
import { FortranArray } from "./array";
import type { ElementType } from "./elements";
import { Fault } from "./fault";
import { allocateBlock, type Block, freeBlock } from "./memory";
import { defer, enterScope, leaveScope } from "./scope";

export const commonBlock = (bytes: number): Block => allocateBlock(bytes, true);

function free<T>(array: AnyArray<T> | undefined): void {
  if (array) freeBlock((array instanceof DistributedArray ? array.local : array).block!);
}

export function allocate<Array>(name: string, old: Array | undefined, create: () => Array): Array {
  if (old) throw new Fault(`'${name}' is already allocated`);
  try {
    return create();
  } catch (error) {
    throw error instanceof Fault ? new Fault(`'${name}': ${error.message}`) : error;
  }
}

export function deallocate<T>(name: string, array: AnyArray<T> | undefined): undefined {
  if (!array) throw new Fault(`'${name}' is not allocated`);
  free(array);
}

export function freeAtExit<T>(current: () => AnyArray<T> | undefined): void {
  defer(() => free(current()));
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

export function associated<T>(pointer: AnyArray<T> | undefined, target: AnyArray<T> | undefined): boolean {
  if (!pointer || !target || pointer.size === 0) return false;
  const [a, b] = [pointer, target].map((array) => (array instanceof DistributedArray ? array.local : array));
  return (
    a.block === b.block && `${pointer.shape} ${a.start} ${a.strides}` === `${target.shape} ${b.start} ${b.strides}`
  );
}

/** Stores `values`, over and over, into `count` elements from position `at`. */
export function initialize<T>(array: AnyArray<T>, values: T[], at = 0, count = array.size): void {
  const scope = enterScope();
  const { type, data, start } = gathered(array, true);
  for (let k = 0; k < count; k++) type.store(data, start + (at + k) * type.slots, values[k % values.length]);
  leaveScope(scope);
}

/** The array in consecutive memory, through a copy if need be. */
export function packed<T>(array: FortranArray<T>, copyBack: boolean): FortranArray<T> {
  if (array.isContiguous) return array;
  const copy = temporary(array.type, ...array.shape);
  assignArray(copy, array);
  if (copyBack) defer(() => assignArray(array, copy));
  return copy;
}

/** The same characters as strings of another length. */
export function retyped(array: FortranArray<string>, type: ElementType<string>): FortranArray<string> {
  return new FortranArray(type, array.block, array.data, array.start, [], [], []);
}

/** A dummy procedure, whose arguments only its caller knows. */
export type Procedure = (...args: never[]) => unknown;

export function invoke(procedure: Procedure, ...args: unknown[]): unknown {
  return procedure(...(args as never[]));
}
