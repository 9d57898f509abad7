// A bit for each element of an array, which the twin of an inspector sets for the elements that it finds.
import { allocateBlock, type Block, freeBlock } from "../fortran/memory";

// The parts, in bytes from the start.
/** How often something was added. */
export const ADDITIONS = 0;
/** The lower bound and the extent of each axis. */
export const MARKED_AXES = 8;
export const MARKED_AXIS_BYTES = 8;
/** In array element order, from the lowest bit of the first word on. */
export const BITS = 128;

export class Marks {
  private readonly block: Block;
  private readonly all: Int32Array;

  constructor(lower: readonly number[], shape: readonly number[]) {
    const length = BITS / 4 + Math.ceil(shape.reduce((a, b) => a * b, 1) / 32);
    this.block = allocateBlock(4 * length, true);
    this.all = new Int32Array(this.block.buffer, this.block.address, length);
    for (let axis = 0, at = MARKED_AXES / 4; axis < shape.length; axis++, at += MARKED_AXIS_BYTES / 4) {
      this.all[at] = lower[axis];
      this.all[at + 1] = shape[axis];
    }
  }

  /** Undefined if the heap had no room. */
  get address(): number | undefined {
    return this.block.inHeap ? this.block.address : undefined;
  }

  get additions(): number {
    return this.all[ADDITIONS / 4] >>> 0;
  }

  get words(): Int32Array {
    return this.all.subarray(BITS / 4);
  }

  release(): void {
    freeBlock(this.block);
  }
}
