// The start of the heap, which the runtime and the twins share, and the forms in which values pass between them there.
import type { BuiltOn } from "./constants";

/** No element lies below this address, so an instruction may add up to this much to an address without its wrapping. */
export const OFFSET_WINDOW = 1 << 16;

/** Holds the address of the first free byte of the stack. */
export const STACK_TOP = 0;
/** Holds the number of blocks that were too large for the stack, and came from the heap. */
export const SPILL_COUNT = 4;
/** Where the arguments and results of the present call are. They are read at once, so one frame serves all calls. */
export const FRAME = 16;
/** Where the frame ends, and a module keeps the tables of its elementary functions. */
export const MATH_TABLES = 1 << 15;
/** Where the descriptors of lasting data begin. The stack follows them. */
export const LINK_TABLE = 1 << 16;
/** The stack leaves the rest of the kernels' area to the scalars that calls from TypeScript pass by reference. */
export const STACK_LIMIT = 15 << 16;

/** How a value crosses. Whatever WebAssembly only hands on is "opaque". An inspector gets the address of its "marks". */
export interface Form {
  as: "value" | "ref" | "sequence" | "array" | "opaque" | "marks" | "record";
  /** The runtime's name for the element type. */
  type?: string;
  rank?: number;
  /** The strides, in elements, and the lower bounds that the twin takes for granted. */
  strides?: (number | null)[];
  lower?: (number | null)[];
  /** Those of a record that the twin uses. Each has a slot, and the record has no other. */
  components?: ComponentForm[];
}

export interface ComponentForm extends Form {
  /** The properties that lead to it. */
  keys: string[];
  written: boolean;
  /** What a pointer leads to may have other names, and so is never copied. */
  isPointer: boolean;
}

/** The `type` of a string, or of an array of strings. */
export const STRINGS = "CHARACTER";

// The parts of a slot, in bytes from its start.
export const PRESENT = 0;
/** In place of 1 at PRESENT: the value is one that the twin only hands on, and ADDRESS has its number. */
export const HANDED_ON = 2;
/** Of a reference, of the start of a sequence, or of an array's element (0, 0, ...). */
export const ADDRESS = 4;
export const VALUE = 8;
/** The stride in bytes, the lower bound and the extent of each axis. */
export const AXES = 8;
export const AXIS_BYTES = 12;

/** The length of a string follows the axes, if it has any. */
export const lengthOffset = (rank: number): number => AXES + rank * AXIS_BYTES;

export function slotBytes({ as, type, rank = 0, components }: Form): number {
  if (components) return components.reduce((bytes, component) => bytes + slotBytes(component), 0);
  if (type === STRINGS) return Math.ceil((lengthOffset(rank) + 4) / 8) * 8;
  return as === "value" ? VALUE + 16 : AXES + Math.ceil((rank * AXIS_BYTES) / 8) * 8;
}

/** The addresses of consecutive slots. */
export function slotAddresses(forms: readonly Form[], start: number): number[] {
  return forms.map((form) => (start += slotBytes(form)) - slotBytes(form));
}

/** What a call passes and returns, as positions in the table of forms. */
export interface Signature {
  parameters: number[];
  results: number[];
}

/** What the body of a nest may ask of this processor's share of a split loop. */
export type SharePart = "first" | "last" | "indices" | "preceding";

export interface TwinInfo extends Signature {
  /** Of the kernel as it was generated. */
  fingerprint: number;
  /** The supplies that it needs. */
  uses: number[];
  builtOn?: BuiltOn[];
  /** Its last parameters, if it is the body of a nest: each is a part of the share of a loop, by that loop's position. */
  shareParts?: [number, SharePart][];
}

/** Something that a module of the program provides to twins. */
export type Supply =
  /** A function that runs inside twins. */
  | { is: "twinned" }
  /** A function that twins call in TypeScript. */
  | ({ is: "aside" } & Signature)
  /** A derived type of which twins make records, and the fingerprint of the values that those start with. */
  | { is: "type"; defaults: number }
  /** Data that outlives calls. If it `changes`, the module provides a function that finds it. */
  | { is: "data"; form: number; address: number; changes: boolean };

/** All that the runtime must know of a program's WebAssembly. */
export interface Manifest {
  forms: Form[];
  kernels: Record<string, TwinInfo | undefined>;
  /** Null for those that no twin turned out to need. */
  supplies: (Supply | null)[];
  /** Of the twinned functions as they were generated. */
  fingerprints: number[];
  /** "file:line" of each place that can fault. */
  places: string[];
  stackStart: number;
}
