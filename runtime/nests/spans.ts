// Scattered elements of one array: pieces of its lines along the first axis, or those that a bitmap selects.
import { temporary } from "../fortran/allocation";
import type { FortranArray } from "../fortran/array";
import type { ElementType, NumberData } from "../fortran/elements";
import { scoped } from "../fortran/scope";
import { copyRuns } from "../simd/heap-copy";
import { copySelected, type Line } from "../simd/selection";
import type { Parcel } from "./operand";

/** So many numbers are copied sooner than `copyRuns` is called. */
const SHORT_LINE = 8;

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
  if (slots === 1 && count <= SHORT_LINE)
    for (let k = 0; k < count; k++) to[at + k * toStep] = from[start + k * fromStep];
  else if (toStep === slots && fromStep === slots) copyRuns(to, at, from, start, count * slots, 1, 0, 0);
  else copyRuns(to, at, from, start, slots, count, toStep, fromStep);
}

export class Spans implements Parcel {
  /** In elements. */
  size = 0;
  travelsAlone = false;
  private isOneRun = true;
  /** Of each piece: its offset from the array's origin, and then its count. The first `used` numbers are set. */
  private pieces: Float64Array;
  private used = 0;

  constructor(
    readonly peer: number,
    readonly type: ElementType<unknown>,
    likelyPieces: number,
  ) {
    this.pieces = new Float64Array(2 * likelyPieces + 2);
  }

  get bytes(): number {
    return this.size * this.type.bytes;
  }

  add(offset: number, count: number): void {
    if (this.used === this.pieces.length) {
      const more = new Float64Array(2 * this.used);
      more.set(this.pieces);
      this.pieces = more;
    }
    const { pieces } = this;
    this.isOneRun &&= this.size === 0 || offset === pieces[0] + this.size * this.type.slots;
    pieces[this.used++] = offset;
    pieces[this.used++] = count;
    this.size += count;
  }

  pack({ numbers, origin, strides }: FortranArray<unknown>, buffer: NumberData, at: number): void {
    const { pieces, used } = this;
    const { slots } = this.type;
    for (let k = 0; k < used; k += 2) {
      const count = pieces[k + 1];
      if (count * slots === 1) buffer[at] = numbers[origin + pieces[k]];
      else copyLine(buffer, at, slots, numbers, origin + pieces[k], strides[0], count, slots);
      at += count * slots;
    }
  }

  unpack(buffer: NumberData, at: number, { numbers, origin, strides }: FortranArray<unknown>): void {
    const { pieces, used } = this;
    const { slots } = this.type;
    for (let k = 0; k < used; k += 2) {
      const count = pieces[k + 1];
      if (count * slots === 1) numbers[origin + pieces[k]] = buffer[at];
      else copyLine(numbers, origin + pieces[k], strides[0], buffer, at, slots, count, slots);
      at += count * slots;
    }
  }

  /** `theirs` are the same pieces, as they lie in `source`. */
  copy(target: FortranArray<unknown>, theirs: Spans, source: FortranArray<unknown>): void {
    const { pieces, used } = this;
    const { slots } = this.type;
    const [to, from] = [target.numbers, source.numbers];
    for (let k = 0; k < used; k += 2) {
      const at = target.origin + pieces[k];
      const start = source.origin + theirs.pieces[k];
      if (pieces[k + 1] * slots === 1) to[at] = from[start];
      else copyLine(to, at, target.strides[0], from, start, source.strides[0], pieces[k + 1], slots);
    }
  }

  runIn({ numbers, origin, strides, type }: FortranArray<unknown>): Uint8Array | undefined {
    if (!this.isOneRun || strides[0] !== type.slots) return undefined;
    const start = numbers.byteOffset + (origin + this.pieces[0]) * numbers.BYTES_PER_ELEMENT;
    return new Uint8Array(numbers.buffer, start, this.bytes);
  }
}

export class Selection implements Parcel {
  /** `offset` is that of the first bit's element, from the array's origin. The others are a stride of the first axis apart. */
  constructor(
    readonly peer: number,
    readonly type: ElementType<unknown>,
    readonly size: number,
    private readonly offset: number,
    readonly words: Int32Array,
  ) {}

  get bytes(): number {
    return this.size * this.type.bytes;
  }

  private lineIn({ numbers, origin, strides }: FortranArray<unknown>): Line {
    return { data: numbers, at: origin + this.offset, step: strides[0] };
  }

  pack(source: FortranArray<unknown>, buffer: NumberData, at: number): void {
    copySelected({ data: buffer, at }, this.lineIn(source), this.words, this.type.slots);
  }

  unpack(buffer: NumberData, at: number, target: FortranArray<unknown>): void {
    copySelected(this.lineIn(target), { data: buffer, at }, this.words, this.type.slots);
  }

  copy(target: FortranArray<unknown>, theirs: Selection, source: FortranArray<unknown>): void {
    copySelected(this.lineIn(target), theirs.lineIn(source), this.words, this.type.slots);
  }

  runIn(): undefined {
    return undefined;
  }
}

export type Elements = Spans | Selection;

/** In a temporary. */
export function packed<T>(elements: Elements, array: FortranArray<T>): FortranArray<T> {
  const buffer = temporary(array.type, elements.size);
  elements.pack(array, buffer.numbers, 0);
  return buffer;
}

/** `to` and `from` are the same elements, as they lie in `target` and in `source`. */
export function copyElements<T>(to: Elements, target: FortranArray<T>, from: Elements, source: FortranArray<T>): void {
  if (to instanceof Spans && from instanceof Spans) to.copy(target, from, source);
  else if (to instanceof Selection && from instanceof Selection && to.words === from.words)
    to.copy(target, from, source);
  else scoped(() => to.unpack(packed(from, source).numbers, 0, target));
}
