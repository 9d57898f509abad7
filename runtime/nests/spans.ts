// Scattered elements of one array, as pieces of its lines along the first axis.
import type { FortranArray } from "../fortran/array";
import type { ElementType, NumberData } from "../fortran/elements";
import { copyRuns } from "../simd/heap-copy";
import type { Parcel } from "./operand";

/** Copies `count` elements of `slots` numbers each, which lie a step apart. */
function copyLine(
  to: NumberData,
  at: number,
  toStep: number,
  from: NumberData,
  start: number,
  fromStep: number,
  count: number,
  slots: number,
): void {
  if (toStep === slots && fromStep === slots) copyRuns(to, at, from, start, count * slots, 1, 0, 0);
  else copyRuns(to, at, from, start, slots, count, toStep, fromStep);
}

export class Spans implements Parcel {
  /** In elements. */
  size = 0;
  travelsAlone = false;
  private isOneRun = true;
  /** From the array's origin. */
  private readonly offsets: number[] = [];
  private readonly counts: number[] = [];

  constructor(
    readonly peer: number,
    readonly type: ElementType<unknown>,
  ) {}

  get bytes(): number {
    return this.size * this.type.bytes;
  }

  add(offset: number, count: number): void {
    this.isOneRun &&= this.size === 0 || offset === this.offsets[0] + this.size * this.type.slots;
    this.offsets.push(offset);
    this.counts.push(count);
    this.size += count;
  }

  pack({ numbers, origin, strides }: FortranArray<unknown>, buffer: NumberData, at: number): void {
    const { offsets, counts } = this;
    const { slots } = this.type;
    for (let k = 0; k < counts.length; at += counts[k++] * slots) {
      if (counts[k] * slots === 1) buffer[at] = numbers[origin + offsets[k]];
      else copyLine(buffer, at, slots, numbers, origin + offsets[k], strides[0], counts[k], slots);
    }
  }

  unpack(buffer: NumberData, at: number, { numbers, origin, strides }: FortranArray<unknown>): void {
    const { offsets, counts } = this;
    const { slots } = this.type;
    for (let k = 0; k < counts.length; at += counts[k++] * slots) {
      if (counts[k] * slots === 1) numbers[origin + offsets[k]] = buffer[at];
      else copyLine(numbers, origin + offsets[k], strides[0], buffer, at, slots, counts[k], slots);
    }
  }

  /** `theirs` are the same pieces, as they lie in `source`. */
  copy(target: FortranArray<unknown>, theirs: Spans, source: FortranArray<unknown>): void {
    const { offsets, counts } = this;
    const { slots } = this.type;
    const [to, from] = [target.numbers, source.numbers];
    for (let k = 0; k < counts.length; k++) {
      const at = target.origin + offsets[k];
      const start = source.origin + theirs.offsets[k];
      if (counts[k] * slots === 1) to[at] = from[start];
      else copyLine(to, at, target.strides[0], from, start, source.strides[0], counts[k], slots);
    }
  }

  runIn({ numbers, origin, strides, type }: FortranArray<unknown>): Uint8Array | undefined {
    if (!this.isOneRun || strides[0] !== type.slots) return undefined;
    const start = numbers.byteOffset + (origin + this.offsets[0]) * numbers.BYTES_PER_ELEMENT;
    return new Uint8Array(numbers.buffer, start, this.bytes);
  }
}
