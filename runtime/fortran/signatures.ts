// The arguments of a `--library` procedure, as the compiler describes them and as JavaScript passes them.

export type TypedArray = Int8Array | Int16Array | Int32Array | BigInt64Array | Float32Array | Float64Array;

/** An array of two or more dimensions, in Fortran's order: the first subscript varies fastest. */
export interface Shaped<Data extends TypedArray> {
  data: Data;
  shape: readonly number[];
}

export interface ComplexNumber {
  re: number;
  im: number;
}

export interface FortranType {
  base: "integer" | "real" | "complex" | "logical" | "character";
  /** For a string, its length, if that is fixed. */
  kind?: number;
  /** Absent for a scalar. An explicit-shape or assumed-size array is a sequence, of rank 1. */
  rank?: number;
}

/** An actual argument, and what the dummy asks of it. */
export interface Argument extends FortranType {
  name: string;
  value?: unknown;
  /** How many elements an explicit shape has. It is called once all types are checked. */
  size?: () => number;
  optional?: boolean;
  /** "out" takes no value. What the procedure may define is "inout" or "out". */
  intent: "in" | "inout" | "out";
  /** The procedure takes the scalar as a Ref. */
  byReference?: boolean;
}
const INTEGER_ARRAYS: Record<number, string> = { 1: "Int8Array", 2: "Int16Array", 4: "Int32Array", 8: "BigInt64Array" };

/** A complex element is two reals, and a logical one an integer that is 0 or 1. */
export function typedArrayName({ base, kind = 4 }: FortranType): string {
  return base === "real" || base === "complex" ? `Float${8 * kind}Array` : INTEGER_ARRAYS[kind];
}
