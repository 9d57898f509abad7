// What generated code asks of a partitioned loop nest. Every call is collective, with the same arguments everywhere.
import type { FortranArray } from "../fortran/array";
import type { ElementType } from "../fortran/elements";
import type { AnyArray, DistributedArray } from "./distributed-array";

export type ReductionOperator = "+" | "*" | "max" | "min" | "and" | "or" | "eqv" | "neqv" | "iand" | "ior" | "ieor";

/** A loop of a nest. `partition` fills in the iterations that this processor runs, in the loop's own order. */
export interface Loop {
  /** They are `first`, `first + step`, ... `last` (in the loop's step) if the home's axis is BLOCK, GEN_BLOCK or collapsed. */
  readonly first: number;
  readonly last: number;
  readonly count: number;
  /** For any mapping: the index of each, by position from 0. */
  readonly indices: FortranArray<number>;
}

/** The indices of one array axis that a processor's iterations touch. Those outside the array are left out. */
export type Reach = object;

export interface NestFunctions {
  /** The loop `first:last:step`. */
  loop(first: number, last: number, step?: number): Loop;

  /** `lower..upper` on every processor. The local array keeps global indices on this axis. */
  between(lower: number, upper: number): Reach;
  /** `between(index, index)`. */
  at(index: number): Reach;
  /** The whole axis, with global indices. */
  WHOLE: Reach;
  /** From the least `scale * i + low` to the greatest `scale * i + high` over the local iterations, with global indices. */
  near(loop: Loop, low?: number, high?: number, scale?: number): Reach;
  /** Just `scale * i + offset` for each local iteration. The local array is indexed by the iteration's position, from 0. */
  along(loop: Loop, offset?: number, scale?: number): Reach;
  /**
   * For CSHIFT: an index of `reach` outside `lower..upper` stands for the one inside that equals it modulo the length.
   * It is only read. The local array is indexed by the unwrapped index.
   */
  circular(reach: Reach, lower: number, upper: number): Reach;

  /**
   * An iteration runs where its element of `home` is, on every copy if that is replicated. An axis is `along` a loop
   * (each loop once), `at` an index, or `between` or WHOLE: then the owner of the first such index runs it.
   * Iterations whose home lies outside the array run with the nearest element inside, so that each runs somewhere.
   */
  partition(home: DistributedArray<unknown>, ...axes: Reach[]): Nest;
  /** No loop is split, and processor 0 alone is active. */
  serially(): Nest;
  /** No loop is split, and every processor is active. */
  everywhere(): Nest;
}

/**
 * The arrays that a nest hands out are the operand's own memory wherever that serves, shadows included, and otherwise
 * temporaries of the enclosing scope. An operand may be unmapped, which means replicated.
 */
export interface Nest {
  /** Whether this processor has any iteration. If not, its local arrays may be empty. */
  readonly active: boolean;
  read<T>(array: AnyArray<T>, ...axes: Reach[]): FortranArray<T>;
  /** `read`, where the compiler expects the shadows to be enough. */
  exchangeShadows<T>(array: AnyArray<T>, ...axes: Reach[]): FortranArray<T>;
  /** As `read`; `finish` stores all of it back to every copy. Different iteration sets reach different elements. */
  update<T>(array: AnyArray<T>, ...axes: Reach[]): FortranArray<T>;
  /** As `update`, but every element will be defined, so nothing is fetched. */
  overwrite<T>(array: AnyArray<T>, ...axes: Reach[]): FortranArray<T>;
  /** As `update` for `written`, which lies within `axes`; the rest is only read. */
  updatePart<T>(array: AnyArray<T>, axes: Reach[], written: Reach[]): FortranArray<T>;
  /** As `read`; `finish` stores back the elements that changed. If several processors change one, later iterations win. */
  merge<T>(array: AnyArray<T>, ...axes: Reach[]): FortranArray<T>;
  /** The whole array's shape, filled with the operator's identity; `finish` combines all of them into `array`. */
  accumulate<T>(array: AnyArray<T>, operator: ReductionOperator): FortranArray<T>;
  finish(): void;

  /** Combines partial results, counting each iteration once. Everyone gets the same bits. */
  reduce<T>(type: ElementType<T>, operator: ReductionOperator, partial: T): T;
  /** The value held by the processor that ran the last iteration, or `value` itself if there was none. */
  last<T>(type: ElementType<T>, value: T): T;
  /** The value of a processor on which it differs from `before`, later iterations first; else `before`. */
  changed<T>(type: ElementType<T>, value: T, before: T): T;
}
