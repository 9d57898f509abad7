// `get` and `set` for each rank and kind of storage. An array holds its pair in fields, so all arrays have one class,
// and yet each place in a program meets one function, which V8 inlines as a load from one typed array.
import type { FortranArray } from "./array";
import { Complex } from "./complex";
import * as elements from "./elements";
import type { ElementType, NumberData } from "./elements";
import { type HeapViews, heapViews } from "./heap-views";

export interface Accessors<T> {
  get(...subscripts: number[]): T;
  /** It rounds or wraps a number to the array's type, and copies a record. */
  set(subscripts: readonly number[], value: T): void;
}

type Subject = FortranArray<unknown>;
type Pair = Accessors<unknown> & ThisType<Subject>;
type Load = (array: Subject, at: number) => unknown;
type Store = (array: Subject, at: number, value: never) => unknown;

/** The accessors for one kind of storage, by rank: for any first stride, and for a first stride of 1. */
export type Family = [Pair[], Pair[]];

/** For any array. */
export const GENERAL: Pair = {
  get(...subscripts) {
    // The subscripts stay in this function, so that V8 need not make a list of them.
    let at = this.origin;
    for (let axis = 0; axis < subscripts.length; axis++) at += subscripts[axis] * this.strides[axis];
    return elements.loadElement(this.type, this.data, at);
  },
  set(subscripts, value) {
    elements.storeElement(this.type, this.data, this.offset(subscripts), value);
  },
};

export const HIGHEST_RANK = 4;

/**
 * V8 takes the parameters for constants. A place is worked out modulo 2^32, with the products first and then one sum,
 * so that it needs no test for overflow.
 */
function byRank(load: Load, store: Store, isUnit: boolean): Pair[] {
  const place1 = (array: Subject, i: number): number => {
    const along = isUnit ? i : Math.imul(i, array.stride1);
    return (array.base + along) | 0;
  };
  const place2 = (array: Subject, i: number, j: number): number => {
    const along = isUnit ? i : Math.imul(i, array.stride1);
    const column = Math.imul(j, array.stride2);
    return (array.base + column + along) | 0;
  };
  const place3 = (array: Subject, i: number, j: number, k: number): number => {
    const along = isUnit ? i : Math.imul(i, array.stride1);
    const column = Math.imul(j, array.stride2);
    const plane = Math.imul(k, array.stride3);
    return (array.base + plane + column + along) | 0;
  };
  const place4 = (array: Subject, i: number, j: number, k: number, l: number): number => {
    const volume = Math.imul(l, array.stride4);
    return (place3(array, i, j, k) + volume) | 0;
  };
  return [
    GENERAL,
    {
      get(i) {
        return load(this, place1(this, i));
      },
      set(at, value) {
        store(this, place1(this, at[0]), value as never);
      },
    },
    {
      get(i, j) {
        return load(this, place2(this, i, j));
      },
      set(at, value) {
        store(this, place2(this, at[0], at[1]), value as never);
      },
    },
    {
      get(i, j, k) {
        return load(this, place3(this, i, j, k));
      },
      set(at, value) {
        store(this, place3(this, at[0], at[1], at[2]), value as never);
      },
    },
    {
      get(i, j, k, l) {
        return load(this, place4(this, i, j, k, l));
      },
      set(at, value) {
        store(this, place4(this, at[0], at[1], at[2], at[3]), value as never);
      },
    },
  ];
}

const family = (load: Load, store: Store): Family => [byRank(load, store, false), byRank(load, store, true)];

// V8 keeps what it has met for each function in the source, so each kind of storage has functions of its own, however alike.

/** Their places count from the start of the heap, whose address and length V8 builds into the code. */
function heapFamilies(heap: HeapViews, Made: typeof Complex): Map<ElementType<unknown>, Family> {
  return new Map<ElementType<unknown>, Family>([
    [
      elements.REAL8,
      family(
        (_, at) => heap.float64[at],
        (_, at, value) => (heap.float64[at] = value),
      ),
    ],
    [
      elements.REAL4,
      family(
        (_, at) => heap.float32[at],
        (_, at, value) => (heap.float32[at] = value),
      ),
    ],
    [
      elements.INTEGER4,
      family(
        (_, at) => heap.int32[at],
        (_, at, value) => (heap.int32[at] = value),
      ),
    ],
    [
      elements.INTEGER8,
      family(
        (_, at) => heap.bigInt64[at],
        (_, at, value) => (heap.bigInt64[at] = value),
      ),
    ],
    [
      elements.INTEGER2,
      family(
        (_, at) => heap.int16[at],
        (_, at, value) => (heap.int16[at] = value),
      ),
    ],
    [
      elements.INTEGER1,
      family(
        (_, at) => heap.int8[at >>> 0],
        (_, at, value) => (heap.int8[at >>> 0] = value),
      ),
    ],
    [
      elements.LOGICAL4,
      family(
        (_, at) => heap.int32[at] !== 0,
        (_, at, value) => (heap.int32[at] = value ? 1 : 0),
      ),
    ],
    [
      elements.COMPLEX16,
      family(
        (_, at) => new Made(heap.float64[at], heap.float64[at + 1]),
        (_, at, z: Complex) => ((heap.float64[at] = z.re), (heap.float64[at + 1] = z.im)),
      ),
    ],
    [
      elements.COMPLEX8,
      family(
        (_, at) => new Made(heap.float32[at], heap.float32[at + 1]),
        (_, at, z: Complex) => ((heap.float32[at] = z.re), (heap.float32[at + 1] = z.im)),
      ),
    ],
  ]);
}

export const IN_HEAP = heapFamilies(heapViews, Complex);

/** For what the garbage collector owns: records, their small components, and arrays too large for the heap. Places count in the array's own data. */
export const COLLECTED = new Map<ElementType<unknown>, Family>([
  [
    elements.REAL8,
    family(
      ({ data }, at) => data[at],
      ({ data }, at, value) => ((data as NumberData)[at] = value),
    ),
  ],
  [
    elements.REAL4,
    family(
      ({ data }, at) => data[at],
      ({ data }, at, value) => ((data as NumberData)[at] = value),
    ),
  ],
  [
    elements.INTEGER4,
    family(
      ({ data }, at) => data[at],
      ({ data }, at, value) => ((data as NumberData)[at] = value),
    ),
  ],
]);

export const RECORDS = family(
  ({ data }, at) => data[at],
  ({ data }, at, record) => (data[at] as { copyFrom(record: unknown): void }).copyFrom(record),
);
