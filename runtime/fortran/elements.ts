// The intrinsic types, and how their values lie in an array's data.
import { Complex } from "./complex";
import type { Block } from "./memory";

export type NumberData = Float64Array | Float32Array | Int32Array | Int16Array | Int8Array | Uint8Array;

/** Records are objects in a plain array; everything else is bytes. */
export type Data = NumberData | BigInt64Array | unknown[];

export interface DataConstructor {
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): NumberData | BigInt64Array;
  readonly BYTES_PER_ELEMENT: number;
}

/** A component of a derived type. */
export interface Field {
  /** In lower case. */
  readonly name: string;
  /** The property of the record that holds it. */
  readonly key: string;
  readonly type: ElementType<unknown>;
  /** The extents of an array of fixed size. */
  readonly shape?: readonly number[];
  /** Such a component is undefined while it is not associated or allocated. */
  readonly holder?: "pointer" | "allocatable";
  /** In bytes, with gfortran's padding. */
  readonly offset: number;
}

export interface ElementType<T> {
  readonly category: "integer" | "real" | "complex" | "logical" | "character" | "derived";
  readonly kind: number;
  /** The size of one element, as TRANSFER and unformatted files see it. */
  readonly bytes: number;
  /** How many entries of the data one element takes: 2 for a complex number, a string's length, else 1. */
  readonly slots: number;
  /** Absent for a derived type. */
  readonly view?: DataConstructor;
  /** Present for a derived type. */
  readonly fields?: readonly Field[];
  /** A fresh value: zero, false, blanks or a record with its defaults. */
  create(): T;
  /** Present for a derived type: a record whose components are views of the bytes at this place. */
  over?(block: Block, offset: number): T;
  /** A record is the stored object itself. */
  load(data: Data, at: number): T;
  /** A string is padded or cut; a record is copied into the stored one. */
  store(data: Data, at: number, value: T): void;
}

function intrinsic<T>(
  category: ElementType<T>["category"],
  view: DataConstructor,
  slots: number,
  zero: T,
  load: (data: never, at: number) => T,
  store: (data: never, at: number, value: T) => void,
): ElementType<T> {
  const kind = view.BYTES_PER_ELEMENT;
  return { category, kind, bytes: kind * slots, slots, view, create: () => zero, load, store } as ElementType<T>;
}

function plain<T extends number | bigint>(
  category: "integer" | "real",
  view: DataConstructor,
  zero: T,
): ElementType<T> {
  return intrinsic<T>(
    category,
    view,
    1,
    zero,
    (data: T[], at) => data[at],
    (data: T[], at, value) => void (data[at] = value),
  );
}

function complex(view: DataConstructor): ElementType<Complex> {
  return intrinsic(
    "complex",
    view,
    2,
    new Complex(0, 0),
    (data: NumberData, at) => new Complex(data[at], data[at + 1]),
    (data: NumberData, at, value) => {
      data[at] = value.re;
      data[at + 1] = value.im;
    },
  );
}

/** A value may also be the integer that its bytes spell: see bits.ts. */
function logical<Slot>(view: DataConstructor, slotOf: (value: boolean) => Slot): ElementType<boolean> {
  const [no, yes] = [slotOf(false), slotOf(true)];
  return intrinsic<boolean>(
    "logical",
    view,
    1,
    false,
    (data: Slot[], at) => data[at] !== no,
    (data: Slot[], at, value) => void (data[at] = value === true ? yes : value ? slotOf(value) : no),
  );
}

export const INTEGER1 = plain<number>("integer", Int8Array, 0);
export const INTEGER2 = plain<number>("integer", Int16Array, 0);
export const INTEGER4 = plain<number>("integer", Int32Array, 0);
export const INTEGER8 = plain<bigint>("integer", BigInt64Array, 0n);
export const REAL4 = plain<number>("real", Float32Array, 0);
export const REAL8 = plain<number>("real", Float64Array, 0);
/** Named by their size, as in `COMPLEX*8`. */
export const COMPLEX8 = complex(Float32Array);
export const COMPLEX16 = complex(Float64Array);
export const LOGICAL1 = logical(Int8Array, Number);
export const LOGICAL2 = logical(Int16Array, Number);
export const LOGICAL4 = logical(Int32Array, Number);
export const LOGICAL8 = logical(BigInt64Array, BigInt);

// Each common type has a line of its own below, so that V8 sees one kind of array there and can inline the access.

export function loadElement<T>(type: ElementType<T>, data: Data, at: number): T {
  if (type === (REAL8 as unknown)) return data[at] as T;
  if (type === (INTEGER4 as unknown)) return data[at] as T;
  if (type === (REAL4 as unknown)) return data[at] as T;
  return type.load(data, at);
}

export function storeElement<T>(type: ElementType<T>, data: Data, at: number, value: T): void {
  if (type === (REAL8 as unknown)) data[at] = value;
  else if (type === (INTEGER4 as unknown)) data[at] = value;
  else if (type === (REAL4 as unknown)) data[at] = value;
  else type.store(data, at, value);
}

const BLANK = 32;
const characterTypes = new Map<number, ElementType<string>>();

/** Strings hold one byte per character. */
export function CHARACTER(declaredLength: number): ElementType<string> {
  const length = Math.max(0, declaredLength);
  let type = characterTypes.get(length);
  if (type) return type;
  type = intrinsic(
    "character",
    Uint8Array,
    length,
    " ".repeat(length),
    (data: Uint8Array, at) => {
      let text = "";
      for (let k = 0; k < length; k++) text += String.fromCharCode(data[at + k]);
      return text;
    },
    (data: Uint8Array, at, value) => {
      for (let k = 0; k < length; k++) data[at + k] = k < value.length ? value.charCodeAt(k) : BLANK;
    },
  );
  characterTypes.set(length, type);
  return type;
}
