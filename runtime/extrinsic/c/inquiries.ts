// The C form of the local library (HPF 2.0 section 11.7), which `include/hpf_local.h` declares for native code.
import type { DistributedArray } from "../../distribution/distributed-array";
import type { Box } from "../../distribution/regions";
import { nth, positionsIn, progression } from "../../distribution/sequence";
import { Fault } from "../../fortran/fault";
import { machine } from "../../parallel/machine";
import { ownedBox } from "../calls";

/** `array` is what the procedure was given for an array argument. Dimensions and indices count from 1. */
export interface CLocalLibrary<Pointer = object> {
  /** From 0. */
  myProcessor(): number;
  numberOfProcessors(): number;
  rank(array: Pointer): number;
  /** An extent of this processor's part, or its size if `dim` is 0. */
  size(array: Pointer, dim: number): number;
  globalSize(array: Pointer, dim: number): number;
  localToGlobal(array: Pointer, dim: number, index: number): number;
  /** 0 if the part does not hold that index. */
  globalToLocal(array: Pointer, dim: number, index: number): number;
}

/** An array argument of the running call. */
export class PassedArray {
  private box?: Box;

  constructor(
    /** Its elements as C sees them. */
    readonly bytes: Uint8Array,
    readonly shape: readonly number[],
    /** Absent if the procedure has all of the array. */
    private readonly whole?: DistributedArray<unknown>,
  ) {}

  get globalShape(): readonly number[] {
    return this.whole?.shape ?? this.shape;
  }

  toGlobal(axis: number, index: number): number {
    const { whole } = this;
    return whole ? nth((this.box ??= ownedBox(whole))[axis], index - 1) - whole.lower[axis] + 1 : index;
  }

  toLocal(axis: number, index: number): number {
    const { whole } = this;
    if (!whole) return index;
    const wanted = progression(whole.lower[axis] + index - 1, 1);
    if (this.shape[axis] === 0 || whole.layout.owned(axis, wanted, machine.rank).count === 0) return 0;
    return positionsIn((this.box ??= ownedBox(whole))[axis], wanted).first + 1;
  }
}

function extentOf(shape: readonly number[], dim: number): number {
  if (shape[dim - 1] === undefined)
    throw new Fault(`a C procedure asks about dimension ${dim} of an array of rank ${shape.length}`);
  return shape[dim - 1];
}

const sizeOf = (shape: readonly number[], dim: number): number =>
  dim === 0 ? shape.reduce((a, b) => a * b, 1) : extentOf(shape, dim);

function checkIndex(shape: readonly number[], dim: number, index: number): void {
  const extent = extentOf(shape, dim);
  if (!(index >= 1 && index <= extent))
    throw new Fault(`a C procedure asks about the index ${index} of dimension ${dim}, whose extent is ${extent}`);
}

export function cLocalLibrary<Pointer>(find: (array: Pointer) => PassedArray | undefined): CLocalLibrary<Pointer> {
  const passed = (pointer: Pointer): PassedArray => {
    const array = find(pointer);
    if (!array) throw new Fault("a C procedure asks about a pointer that is not one of its array arguments");
    return array;
  };
  return {
    myProcessor: () => machine.rank,
    numberOfProcessors: () => machine.size,
    rank: (pointer) => passed(pointer).shape.length,
    size: (pointer, dim) => sizeOf(passed(pointer).shape, dim),
    globalSize: (pointer, dim) => sizeOf(passed(pointer).globalShape, dim),
    localToGlobal(pointer, dim, index) {
      const array = passed(pointer);
      checkIndex(array.shape, dim, index);
      return array.toGlobal(dim - 1, index);
    },
    globalToLocal(pointer, dim, index) {
      const array = passed(pointer);
      checkIndex(array.globalShape, dim, index);
      return array.toLocal(dim - 1, index);
    },
  };
}
