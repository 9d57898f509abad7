// What a `--library` build imports. The public types are all here, so that any project's settings can read them.
import { Session } from "./session";

export { HpfError } from "./error.js";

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

export interface LibraryOptions {
  /** By default as many as the program would run on. */
  processors?: number;
  /** False runs the TypeScript alone. */
  wasm?: boolean;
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

export interface Library {
  open(options?: LibraryOptions): Promise<void>;
  /** `result` is a function's. */
  call<Result>(procedure: string, args: Argument[], result?: FortranType): Promise<Result>;
  close(): Promise<void>;
}

export interface LibraryBuild {
  /** Of the module that each processor runs. */
  url: string;
  defaultProcessors: number | "cores";
  convert?: "big-endian" | "little-endian";
}

export function library(build: LibraryBuild): Library {
  return new Session(build);
}

/** Runs on each processor: loads the procedures, and then answers calls. */
export async function serve(url: string, load: () => Promise<Record<string, unknown>>): Promise<void> {
  await (await import("./processor.js")).serve(url, load);
}

/** The extent of `lower:upper`. */
export function extent(lower: number, upper: number): number {
  return Math.max(0, upper - lower + 1);
}
