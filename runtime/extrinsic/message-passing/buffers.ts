// A buffer argument of MPI as bytes, whatever kind of variable it is.
import { FortranArray, type Ref } from "../../fortran/array";
import { loadBytes, storeBytes } from "../../fortran/bytes";
import * as types from "../../fortran/elements";
import { Fault } from "../../fortran/fault";
import { DATATYPES, FIRST_DATATYPE } from "./constants";

/** An array, an element that begins a sequence, or a scalar. One that is only read may be a plain value. */
export type Target<T> = FortranArray<T> | Ref<T>;
export type Source<T> = Target<T> | T;

export interface Datatype {
  name: string;
  element: types.ElementType<unknown>;
  /** A value and an index, for MPI_MAXLOC and MPI_MINLOC. */
  isPair: boolean;
  bytes: number;
}

const ELEMENTS: Record<string, types.ElementType<unknown>> = {
  ...{ integer: types.INTEGER4, real: types.REAL4, double_precision: types.REAL8, logical: types.LOGICAL4 },
  ...{ complex: types.COMPLEX8, double_complex: types.COMPLEX16, character: types.INTEGER1, byte: types.INTEGER1 },
  ...{ integer1: types.INTEGER1, integer2: types.INTEGER2, integer4: types.INTEGER4, integer8: types.INTEGER8 },
  ...{ real4: types.REAL4, real8: types.REAL8, complex8: types.COMPLEX8, complex16: types.COMPLEX16 },
};

const KNOWN = DATATYPES.map((name): Datatype => {
  const isPair = name.startsWith("2");
  const element = ELEMENTS[isPair ? name.slice(1) : name];
  return { name: `MPI_${name.toUpperCase()}`, element, isPair, bytes: element.bytes * (isPair ? 2 : 1) };
});

export function datatypeOf(handle: number): Datatype {
  const datatype = KNOWN[handle - FIRST_DATATYPE];
  if (!datatype) throw new Fault(`${handle} is not an MPI datatype; is the name declared by mpif.h or USE MPI?`);
  return datatype;
}

export function lengthOf(count: number, datatype: number): number {
  if (count < 0) throw new Fault(`the count of an MPI call is ${count}`);
  return count * datatypeOf(datatype).bytes;
}

function checkRoom(length: number, room: number): void {
  if (length > room) throw new Fault(`the count of an MPI call means ${length} bytes, but its buffer has ${room}`);
}

/** The array's own memory, if the elements lie there one after another. */
function inPlace(buffer: unknown, length: number): Uint8Array | undefined {
  if (!(buffer instanceof FortranArray) || !ArrayBuffer.isView(buffer.data) || !buffer.isContiguous) return undefined;
  if (length === 0) return new Uint8Array(0);
  const { numbers, start } = buffer;
  checkRoom(length, (numbers.length - start) * numbers.BYTES_PER_ELEMENT);
  return new Uint8Array(numbers.buffer, numbers.byteOffset + start * numbers.BYTES_PER_ELEMENT, length);
}

/** The elements that cover `length` bytes, each as a Ref, and their true type: only the run knows a string's length. */
function cellsOf<T>(
  declared: types.ElementType<T>,
  buffer: Source<T>,
  length: number,
): [types.ElementType<T>, Ref<T>[]] {
  let [type, cells] = [declared, [] as Ref<T>[]];
  if (buffer instanceof FortranArray) {
    type = buffer.type;
    const whole = buffer.rank === 0 ? buffer.shaped(Infinity) : buffer;
    whole.forEachOffset((at) => {
      if (cells.length * type.bytes < length)
        cells.push(new FortranArray(type, whole.block, whole.data, at, [], [], []));
    });
  } else {
    // A record may have a component called `value`.
    const isRef = typeof buffer === "object" && buffer!.constructor !== type.create()!.constructor;
    cells = [isRef ? (buffer as Ref<T>) : { value: buffer as T }];
    const { value } = cells[0];
    if (typeof value === "string") type = types.CHARACTER(value.length) as types.ElementType<T>;
  }
  checkRoom(length, cells.length * type.bytes);
  return [type, cells];
}

function packed<T>(type: types.ElementType<T>, cells: Ref<T>[]): Uint8Array {
  const bytes = new Uint8Array(cells.length * type.bytes);
  cells.forEach(({ value }, k) => storeBytes(type, value, bytes, k * type.bytes));
  return bytes;
}

/** The first `length` bytes, not to be changed. */
export function readBuffer<T>(type: types.ElementType<T>, buffer: Source<T>, length: number): Uint8Array {
  return inPlace(buffer, length) ?? packed(...cellsOf(type, buffer, length)).subarray(0, length);
}

/** Lets `change` read and write the first `length` bytes. */
export function changeBuffer<T>(
  declared: types.ElementType<T>,
  buffer: Target<T>,
  length: number,
  change: (bytes: Uint8Array) => void,
): void {
  const own = inPlace(buffer, length);
  if (own) return change(own);
  const [type, cells] = cellsOf(declared, buffer, length);
  const bytes = packed(type, cells);
  change(bytes.subarray(0, length));
  cells.forEach((cell, k) => (cell.value = loadBytes(type, bytes, k * type.bytes, cell.value)));
}
