// The arguments of an MPI call as bytes or as lists, whatever kind of variable they are.
import { FortranArray, type Ref } from "../../fortran/array";
import { loadBytes, storeBytes } from "../../fortran/bytes";
import { CHARACTER, type ElementType } from "../../fortran/elements";
import { checkCount, MpiError } from "./errors";

/** An array, an element that begins a sequence, or a scalar. One that is only read may be a plain value. */
export type Target<T = unknown> = FortranArray<T> | Ref<T>;
export type Source<T = unknown> = Target<T> | T;

/** A default INTEGER, or one of MPI_ADDRESS_KIND. */
export type Address = number | bigint;

/** A variable, and the type with which it is declared. */
export interface Storage {
  type: ElementType<unknown>;
  variable: Source;
}

/** Whether the elements lie one after another in a typed array. */
export function isInMemory(variable: Source): variable is FortranArray<unknown> {
  return variable instanceof FortranArray && ArrayBuffer.isView(variable.data) && variable.isContiguous;
}

export function scalarOf({ type, variable }: Storage): Ref<unknown> {
  // A record may have a component called `value`.
  const isRef = typeof variable === "object" && variable!.constructor !== type.create()!.constructor;
  return isRef ? (variable as Ref<unknown>) : { value: variable };
}

/** Only the run knows a string's length. */
function trueType(storage: Storage): ElementType<unknown> {
  const { type, variable } = storage;
  if (variable instanceof FortranArray) return variable.type;
  return type.category === "character" ? CHARACTER((scalarOf(storage).value as string).length) : type;
}

/** By sequence association, a contiguous array goes on to the end of the memory that holds it. */
function elementCount(array: FortranArray<unknown>): number {
  return array.isContiguous ? Math.floor((array.data.length - array.start) / (array.type.slots || 1)) : array.size;
}

/** The place in the array's data of its k-th element, counting from 0. */
function placeOf(array: FortranArray<unknown>, k: number): number {
  if (array.isContiguous) return array.start + k * array.type.slots;
  let at = array.start;
  array.shape.forEach((extent, axis) => {
    at += (k % extent) * array.strides[axis];
    k = Math.floor(k / extent);
  });
  return at;
}

/** How many bytes the variable has from its start on. */
export function roomOf(storage: Storage): number {
  const { variable } = storage;
  if (isInMemory(variable)) return (variable.data.length - variable.start) * variable.numbers.BYTES_PER_ELEMENT;
  return trueType(storage).bytes * (variable instanceof FortranArray ? elementCount(variable) : 1);
}

/** How many bytes of the same array come before its start. */
export function roomBefore({ variable }: Storage): number {
  return isInMemory(variable) ? variable.start * variable.numbers.BYTES_PER_ELEMENT : 0;
}

/** Of an array that `isInMemory`. Undefined if they reach out of the memory that holds it. */
export function ownBytes({ numbers, start }: FortranArray<unknown>, from: number, to: number): Uint8Array | undefined {
  const width = numbers.BYTES_PER_ELEMENT;
  if (start * width + from < 0 || start * width + to > numbers.length * width) return undefined;
  return new Uint8Array(numbers.buffer, numbers.byteOffset + start * width + from, to - from);
}

/** The bytes between two offsets, which `change` may alter. They are a copy unless the variable `isInMemory`. */
export function bytesOf(storage: Storage, from: number, to: number, change?: (bytes: Uint8Array) => void): Uint8Array {
  const { variable } = storage;
  if (isInMemory(variable)) {
    const own = ownBytes(variable, from, to)!;
    change?.(own);
    return own;
  }
  const type = trueType(storage);
  const first = Math.floor(from / type.bytes);
  const cells: Ref<unknown>[] = [];
  for (let k = first; k * type.bytes < to; k++)
    cells.push(variable instanceof FortranArray ? variable.cellAt(placeOf(variable, k)) : scalarOf(storage));
  const whole = new Uint8Array(cells.length * type.bytes);
  cells.forEach(({ value }, k) => storeBytes(type, value, whole, k * type.bytes));
  const bytes = whole.length === to - from ? whole : whole.subarray(from - first * type.bytes, to - first * type.bytes);
  if (!change) return bytes;
  change(bytes);
  cells.forEach((cell, k) => (cell.value = loadBytes(type, whole, k * type.bytes, cell.value)));
  return bytes;
}

export const lengthOfList = <T>(list: Source<T>): number => (list instanceof FortranArray ? elementCount(list) : 1);

function checkList<T>(list: Source<T>, count: number): void {
  const length = lengthOfList(list);
  if (checkCount(count) > length)
    throw new MpiError("arg", `an MPI call needs an array of ${count} elements, but is given ${length}`);
}

/** The first elements of an INTEGER or LOGICAL array. */
export function readList<T extends Address | boolean>(list: Source<T>, count: number): T[] {
  checkList(list, count);
  const values: T[] = [];
  for (let k = 0; k < count; k++) {
    if (list instanceof FortranArray) values.push(list.type.load(list.data, placeOf(list, k)));
    else values.push(typeof list === "object" ? list.value : list);
  }
  return values;
}

export function writeList<T extends number | boolean>(list: Target<T>, values: readonly T[]): void {
  checkList(list, values.length);
  if (!(list instanceof FortranArray)) return values.forEach((value) => (list.value = value));
  const { type, data, start, isContiguous } = list;
  for (let k = 0; k < values.length; k++)
    type.store(data, isContiguous ? start + k * type.slots : placeOf(list, k), values[k]);
}

/** The number, as an integer of the same kind as `model`. */
export function ofKind(model: Address, value: Address): Address {
  if (typeof model === "bigint") return BigInt(value);
  if ((Number(value) | 0) !== Number(value))
    throw new MpiError("arg", `${value} is too large for a default INTEGER; use the kind MPI_ADDRESS_KIND`);
  return Number(value);
}

export function writeAddress(target: Ref<Address>, value: Address): void {
  target.value = ofKind(target.value, value);
}
