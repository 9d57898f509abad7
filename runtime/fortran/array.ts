import { type Accessors, COLLECTED, GENERAL, HIGHEST_RANK, IN_HEAP, RECORDS } from "./accessors";
import { type Data, type ElementType, loadElement, type NumberData, storeElement } from "./elements";
import { Fault } from "./fault";
import type { Block } from "./memory";

/** A scalar passed or shared by reference. */
export interface Ref<T> {
  value: T;
}

export function ref<T>(value: T): Ref<T> {
  return { value };
}

/** `[lower, upper]`, or an upper bound alone when the lower is 1. An assumed size has the upper bound ASSUMED. */
export type Bounds = number | readonly [number, number];
export const ASSUMED = Infinity;

/** `[lower, upper, stride]`; what is undefined or left out takes its default. */
export type Triplet = readonly [(number | undefined)?, (number | undefined)?, number?];

export const lowerBoundOf = (bound: Bounds): number => (typeof bound === "number" ? 1 : bound[0]);
export const extentOf = (bound: Bounds): number =>
  Math.max(0, typeof bound === "number" ? bound : bound[1] - bound[0] + 1);

export const lowerBounds = (bounds: readonly Bounds[]): number[] => bounds.map(lowerBoundOf);
export const extents = (bounds: readonly Bounds[]): number[] => bounds.map(extentOf);

const NO_AXES: readonly number[] = [];

/** The same number in the form for which V8 keeps address arithmetic in integers. */
export const asSmallInteger = (value: number): number => ((value | 0) === value ? value | 0 : value);

export const ZERO_STEP = "the step of a loop or section is zero";

/** With a step of zero, a loop would never end. */
export function nonZero(step: number): number {
  if (step === 0) throw new Fault(ZERO_STEP);
  return step;
}

export function tripCount(first: number, last: number, step: number): number {
  return Math.max(0, step === 1 ? last - first + 1 : Math.floor((last - first + step) / nonZero(step)));
}

/**
 * A view of this processor's memory. Element (i, j) is at `data[origin + i * strides[0] + j * strides[1]]`.
 * A view of rank 0 is a scalar in memory, and serves as a Ref.
 */
export class FortranArray<T> implements Ref<T> {
  /** `u.get(i, j)`. Each array has the one for its rank and type. */
  declare readonly get: Accessors<T>["get"];
  /** `u.set([i, j], value)`. */
  declare readonly set: Accessors<T>["set"];
  // For those two: the origin in what they address, and the first strides. All are modulo 2^32.
  declare readonly base: number;
  declare readonly stride1: number;
  declare readonly stride2: number;
  declare readonly stride3: number;
  declare readonly stride4: number;

  constructor(
    readonly type: ElementType<T>,
    /** Absent for records and their components, which the garbage collector owns. */
    readonly block: Block | undefined,
    readonly data: Data,
    readonly origin: number,
    readonly strides: readonly number[],
    readonly lower: readonly number[],
    readonly shape: readonly number[],
  ) {
    const rank = strides.length;
    const isSpecial = rank > 0 && rank <= HIGHEST_RANK;
    const inHeap = isSpecial && block?.inHeap ? IN_HEAP.get(type) : undefined;
    const isCollected = isSpecial && !block?.inHeap && data.length < 2 ** 31;
    const family = inHeap ?? (!isCollected ? undefined : type.fields && !block ? RECORDS : COLLECTED.get(type));
    const accessors = (family ? family[strides[0] === 1 ? 1 : 0][rank] : GENERAL) as Accessors<T>;
    this.get = accessors.get;
    this.set = accessors.set;
    this.base = inHeap ? this.flatOrigin : origin | 0;
    this.stride1 = rank > 0 ? strides[0] | 0 : 0;
    this.stride2 = rank > 1 ? strides[1] | 0 : 0;
    this.stride3 = rank > 2 ? strides[2] | 0 : 0;
    this.stride4 = rank > 3 ? strides[3] | 0 : 0;
  }

  /** Elements in column-major order, from `data[start]` on. */
  static contiguous<T>(
    type: ElementType<T>,
    block: Block | undefined,
    data: Data,
    start: number,
    bounds: readonly Bounds[],
  ): FortranArray<T> {
    // Every call of a procedure with an array dummy comes here, so this makes no closure and grows no list.
    const rank = bounds.length;
    const lower = new Array<number>(rank);
    const shape = new Array<number>(rank);
    const strides = new Array<number>(rank);
    let origin = start;
    for (let axis = 0, stride = type.slots; axis < rank; axis++) {
      const bound = bounds[axis];
      const first = typeof bound === "number" ? 1 : bound[0];
      const last = typeof bound === "number" ? bound : bound[1];
      const extent = last === ASSUMED ? Math.floor((data.length - start) / (stride || 1)) : last - first + 1;
      lower[axis] = first;
      shape[axis] = extent > 0 ? extent : 0;
      strides[axis] = stride;
      origin -= first * stride;
      stride *= shape[axis];
    }
    return new FortranArray(type, block, data, origin, strides, lower, shape);
  }

  /** An array laid over `block`, `offset` bytes in. Its data runs to the block's end, as sequence association needs. */
  static over<T>(type: ElementType<T>, block: Block, offset: number, bounds: readonly Bounds[]): FortranArray<T> {
    if (type.over) {
      const records: T[] = [];
      const array = FortranArray.contiguous(type, undefined, records, 0, bounds);
      for (let k = 0; k < array.size; k++) records.push(type.over(block, offset + k * type.bytes));
      return array;
    }
    const length = Math.floor((block.bytes - offset) / type.view!.BYTES_PER_ELEMENT);
    return FortranArray.contiguous(
      type,
      block,
      new type.view!(block.buffer, block.address + offset, length),
      0,
      bounds,
    );
  }

  get rank(): number {
    return this.shape.length;
  }

  get size(): number {
    let size = 1;
    for (let axis = 0; axis < this.shape.length; axis++) size *= this.shape[axis];
    return size;
  }

  get numbers(): NumberData {
    return this.data as NumberData;
  }

  /** The data, the origin and the strides, for a kernel to address by itself. */
  flat(): [NumberData, ...number[]] {
    return [this.numbers, ...[this.origin, ...this.strides].map(asSmallInteger)];
  }

  flatLong(): [BigInt64Array, ...number[]] {
    return [this.data as BigInt64Array, ...[this.origin, ...this.strides].map(asSmallInteger)];
  }

  flatRecords(): [T[], ...number[]] {
    return [this.data as T[], ...[this.origin, ...this.strides].map(asSmallInteger)];
  }

  /** The elements' type, if they lie in the heap and so in `heapViews`. */
  get heapType(): ElementType<T> | undefined {
    return this.block?.inHeap ? this.type : undefined;
  }

  /** What `flatOrigin` and `flatStart` count in: the whole heap if the array lies there, or else its own data. */
  get flatNumbers(): NumberData {
    const { block, type } = this;
    if (block?.inHeap) return new type.view!(block.buffer, 0, block.buffer.byteLength / type.kind) as NumberData;
    if (this.data.length > 2 ** 32) throw new Fault("an array has more than 2**32 numbers on one processor");
    return this.numbers;
  }

  get flatLongs(): BigInt64Array {
    return this.flatNumbers as Data as BigInt64Array;
  }

  // These are all modulo 2^32, which lets V8 keep them in integer registers.

  get flatOrigin(): number {
    return (this.origin + this.heapOffset) | 0;
  }

  get flatStart(): number {
    return (this.start + this.heapOffset) | 0;
  }

  get stride5(): number {
    return this.strides[4] | 0;
  }

  get stride6(): number {
    return this.strides[5] | 0;
  }

  get stride7(): number {
    return this.strides[6] | 0;
  }

  private get heapOffset(): number {
    const { block, numbers, type } = this;
    if (!block?.inHeap) return 0;
    // Most data fills its block, and `byteOffset` is slow.
    return (numbers.length * type.kind === block.bytes ? block.address : numbers.byteOffset) / type.kind;
  }

  /** Where the first element is in `data`. */
  get start(): number {
    let at = this.origin;
    for (let axis = 0; axis < this.lower.length; axis++) at += this.lower[axis] * this.strides[axis];
    return at;
  }

  get isContiguous(): boolean {
    let stride = this.type.slots;
    for (let axis = 0; axis < this.shape.length; axis++) {
      if (this.shape[axis] > 1 && this.strides[axis] !== stride) return this.size === 0;
      stride *= this.shape[axis];
    }
    return true;
  }

  get value(): T {
    return loadElement(this.type, this.data, this.start);
  }

  set value(value: T) {
    storeElement(this.type, this.data, this.start, value);
  }

  /** The axis counts from 0. */
  upper(axis: number): number {
    return this.lower[axis] + this.shape[axis] - 1;
  }

  offset(subscripts: readonly number[]): number {
    const { origin, strides } = this;
    // With no loop, V8 need not make the list of subscripts at all.
    if (subscripts.length === 1) return origin + subscripts[0] * strides[0];
    if (subscripts.length === 2) return origin + subscripts[0] * strides[0] + subscripts[1] * strides[1];
    let at = origin;
    for (let axis = 0; axis < subscripts.length; axis++) at += subscripts[axis] * strides[axis];
    return at;
  }

  /** One element, as a Ref or as the start of a sequence. */
  cell(...subscripts: number[]): FortranArray<T> {
    return this.cellAt(this.offset(subscripts));
  }

  /** The element at this place in `data`. */
  cellAt(at: number): FortranArray<T> {
    return new FortranArray(this.type, this.block, this.data, at, NO_AXES, NO_AXES, NO_AXES);
  }

  section(...subscripts: (number | Triplet)[]): FortranArray<T> {
    const strides: number[] = [];
    const lower: number[] = [];
    const shape: number[] = [];
    let origin = this.origin;
    for (let axis = 0; axis < subscripts.length; axis++) {
      const subscript = subscripts[axis];
      if (typeof subscript === "number") {
        origin += subscript * this.strides[axis];
        continue;
      }
      const first = subscript[0] ?? this.lower[axis];
      const step = subscript[2] ?? 1;
      origin += (first - step) * this.strides[axis];
      strides.push(step * this.strides[axis]);
      lower.push(1);
      shape.push(tripCount(first, subscript[1] ?? this.upper(axis), step));
    }
    return new FortranArray(this.type, this.block, this.data, origin, strides, lower, shape);
  }

  /** The same elements under other lower bounds. */
  rebased(...lower: number[]): FortranArray<T> {
    let origin = this.origin;
    for (let axis = 0; axis < lower.length; axis++) origin += (this.lower[axis] - lower[axis]) * this.strides[axis];
    return new FortranArray(this.type, this.block, this.data, origin, this.strides, lower, this.shape);
  }

  /** Sequence association: the memory from this contiguous array's first element on, under other bounds. */
  shaped(...bounds: Bounds[]): FortranArray<T> {
    return FortranArray.contiguous(this.type, this.block, this.data, this.start, bounds);
  }

  /** Calls `visit` with the place in `data` of each element, in array element order. */
  forEachOffset(visit: (at: number) => void): void {
    const { shape, strides } = this;
    const walk = (axis: number, at: number): void => {
      if (axis < 0) return visit(at);
      for (let k = 0; k < shape[axis]; k++, at += strides[axis]) {
        if (axis === 0) visit(at);
        else walk(axis - 1, at);
      }
    };
    walk(shape.length - 1, this.start);
  }
}
