// The C types that MAP_TO names, laid out as a 64-bit C compiler does (HPF 2.0 section 11.4.2).
import type { DataConstructor, ElementType, Field } from "../../fortran/elements";
import type { PassedArray } from "./inquiries";

/** A list stands for a struct. */
export type MapTo = CScalarName | readonly MapTo[];

export type CScalarName =
  "INT" | "LONG" | "SHORT" | "SIGNED_CHAR" | "FLOAT" | "DOUBLE" | "LONG_DOUBLE" | "CHAR" | "CHAR_PTR" | "VOID_PTR";

export interface CScalar {
  name: CScalarName;
  size: number;
  alignment: number;
  /** The typed array that holds it. A pointer is held as a 64-bit integer. */
  view: DataConstructor;
  members?: undefined;
}

export interface CMember {
  field: Field;
  type: CType;
  offset: number;
  /** The number of elements, if it is an array. */
  length?: number;
}

export interface CStruct {
  name?: undefined;
  size: number;
  alignment: number;
  members: CMember[];
}

export type CType = CScalar | CStruct;

export const POINTER_BYTES = 8;

const VIEWS: Record<CScalarName, DataConstructor> = {
  INT: Int32Array,
  LONG: BigInt64Array,
  SHORT: Int16Array,
  SIGNED_CHAR: Int8Array,
  FLOAT: Float32Array,
  DOUBLE: Float64Array,
  LONG_DOUBLE: Float64Array,
  CHAR: Uint8Array,
  CHAR_PTR: BigInt64Array,
  VOID_PTR: BigInt64Array,
};

export function cScalar(name: CScalarName): CScalar {
  const view = VIEWS[name];
  return { name, size: view.BYTES_PER_ELEMENT, alignment: view.BYTES_PER_ELEMENT, view };
}

/** Its values are numbers, which a typed array shows as C sees them. */
export const isArithmetic = (type: CType): type is CScalar => type.name !== undefined && !type.name.endsWith("_PTR");

const roundedUp = (bytes: number, alignment: number): number => Math.ceil(bytes / alignment) * alignment;

export function cTypeOf(mapTo: MapTo, fortran: ElementType<unknown>): CType {
  if (typeof mapTo === "string") return cScalar(mapTo);
  let end = 0;
  const members = fortran.fields!.map((field, k): CMember => {
    const type = cTypeOf(mapTo[k], field.type);
    const length = field.shape?.reduce((a, b) => a * b, 1);
    const offset = roundedUp(end, type.alignment);
    end = offset + type.size * (length ?? 1);
    return { field, type, offset, length };
  });
  const alignment = Math.max(1, ...members.map(({ type }) => type.alignment));
  return { size: roundedUp(end, alignment), alignment, members };
}

/** Zeroed, aligned for any type, and never moved by the garbage collector. Even an empty one has an address. */
export const allocateBytes = (size: number): Uint8Array => new Uint8Array(new ArrayBuffer(Math.max(size, 1)), 0, size);

export function elementsOf({ view, size }: CScalar, bytes: Uint8Array): InstanceType<DataConstructor> {
  return new view(bytes.buffer, bytes.byteOffset, Math.floor(bytes.length / size));
}

export const addressesIn = (bytes: Uint8Array): BigInt64Array =>
  new BigInt64Array(bytes.buffer, bytes.byteOffset, Math.floor(bytes.length / POINTER_BYTES));

/** What pointers mean to one kind of callee, during one call. */
export interface AddressSpace {
  /** The bytes then last until the call ends. */
  addressOf(bytes: Uint8Array): bigint;
  /** There may be fewer than `length`, where the callee's memory is known to end. */
  bytesAt(address: bigint, length: number): Uint8Array;
}

/** What C gets: a value of `type`, or a pointer to some, or a pointer to such a pointer. */
export interface CParameter {
  type: CType;
  indirection: 0 | 1 | 2;
  /** What the outermost pointer points at, or the value itself. Undefined for a null pointer. */
  bytes: Uint8Array | undefined;
  array?: PassedArray;
}

/** A procedure, native or emulated. */
export interface CProcedure {
  readonly name: string;
  /** `--runtime-checks`. */
  readonly checked?: boolean;
  /** Starts a call. */
  open(): AddressSpace & { invoke(parameters: CParameter[], result: CScalar | undefined): unknown };
}
