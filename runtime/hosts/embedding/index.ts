// What a `--library` build imports. Paths that its declarations name end in `.js`, so that any project's settings can read them.
import type { Argument, FortranType } from "../../fortran/signatures.js";
import type { PackedLoader } from "../../parallel/program.js";
import { Session } from "./session";

export type { Argument, ComplexNumber, FortranType, Shaped, TypedArray } from "../../fortran/signatures.js";
export { HpfError } from "./error.js";

export interface CallOptions {
  /** Rejects the call with the signal's reason. If it has begun, that ends the processors, as a fault does. */
  signal?: AbortSignal;
  /** Gets standard output and standard error as they are written, in place of those of the process. */
  onOutput?(text: string, stream: "stdout" | "stderr"): void;
}

/** `signal` is for the opening alone, and `onOutput` for every call that has none of its own. */
export interface LibraryOptions extends CallOptions {
  /** By default as many as the program would run on. */
  processors?: number;
  /** False runs the TypeScript alone. */
  wasm?: boolean;
}

export interface Library {
  open(options?: LibraryOptions): Promise<void>;
  /** `result` is a function's. */
  call<Result>(procedure: string, args: Argument[], result?: FortranType, options?: CallOptions): Promise<Result>;
  close(): Promise<void>;
}

/** The processors run the module at `url`, or else the built folder's main.js, of which `packed` has a copy. */
export type LibraryBuild = ({ url: string } | { packed: PackedLoader }) & {
  defaultProcessors: number | "cores";
  convert?: "big-endian" | "little-endian";
};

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
