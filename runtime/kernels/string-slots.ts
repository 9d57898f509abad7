// Strings, which are bytes in the heap for a twin, and JavaScript strings elsewhere.
import { FortranArray, type Ref } from "../fortran/array";
import { CHARACTER } from "../fortran/elements";
import { allocateBlock, type Block, freeBlock, heap } from "../fortran/memory";
import type { SubstringRef } from "../fortran/targets";
import { ADDRESS, AXES, AXIS_BYTES, type Form, HANDED_ON, lengthOffset, PRESENT } from "./layout";
import { copies, FITS, handles, isSameRef, pushBytes, type TwoWaySlot, UNFIT, words } from "./slots";

/** A longer argument is kept from call to call, and copied only when it is another. */
const LONGEST_ON_STACK = 256;
/** `String.fromCharCode` takes only so many arguments. */
const CHUNK = 4096;

let bytes: Uint8Array = new Uint8Array(0);

/** A view of the heap that reaches at least to `end`. */
function bytesUpTo(end: number): Uint8Array {
  return end <= bytes.length ? bytes : (bytes = new Uint8Array(heap!.buffer));
}

function storeText(text: string, address: number): void {
  const view = bytesUpTo(address + text.length);
  for (let k = 0; k < text.length; k++) view[address + k] = text.charCodeAt(k);
}

function textAt(address: number, length: number): string {
  const view = bytesUpTo(address + length);
  const end = address + length;
  let text = "";
  for (; end - address > 16; address = Math.min(end, address + CHUNK))
    text += String.fromCharCode.apply(null, view.subarray(address, Math.min(end, address + CHUNK)) as never);
  for (; address < end; address++) text += String.fromCharCode(view[address]);
  return text;
}

const isInHeap = (value: unknown): value is FortranArray<string> =>
  value instanceof FortranArray && value.block?.inHeap === true;

/** The variable that a string is all or part of, and the characters of it that come first. */
function startOf(ref: Ref<unknown>, before = 0): { variable: Ref<unknown>; before: number } {
  const { whole, skipped } = ref as Partial<SubstringRef>;
  return whole ? startOf(whole, before + skipped!) : { variable: ref, before };
}

function overlap(a: Ref<unknown>, b: Ref<string>): boolean {
  const [first, second] = [startOf(a), startOf(b)];
  return (
    isSameRef(first.variable, second.variable) &&
    first.before < second.before + b.value.length &&
    second.before < first.before + (a.value as string).length
  );
}

/** Whatever stands for a string that is passed by value, and so takes nothing back. */
const DISCARDED: Ref<unknown> = { value: undefined };

export class StringSlot implements TwoWaySlot {
  /** The last string that was copied to a block of its own. `text` is undefined if a twin may have changed it. */
  private kept?: { text?: string; block: Block };

  /** Unless it is an argument, a string must outlast the top of the stack. */
  constructor(
    private readonly form: Form,
    private readonly address: number,
    private readonly isArgument: boolean,
  ) {}

  write(value: unknown): number {
    words[(this.address + PRESENT) >> 2] = value === undefined ? 0 : 1;
    if (value === undefined) return FITS;
    const { as } = this.form;
    if (as === "value") return this.describe(this.copied(value as string, DISCARDED), (value as string).length);
    if (!isInHeap(value)) {
      if (as !== "ref" || !this.isArgument) return UNFIT;
      return this.describe(this.placeOf(value as Ref<string>), (value as Ref<string>).value.length);
    }
    const { numbers, strides, lower, shape, type } = value;
    if (as !== "array") return this.describe(numbers.byteOffset + value.start, type.slots);
    for (let axis = 0, at = (this.address + AXES) >> 2; axis < strides.length; axis++, at += AXIS_BYTES >> 2) {
      words[at] = strides[axis];
      words[at + 1] = lower[axis];
      words[at + 2] = shape[axis];
    }
    return this.describe(numbers.byteOffset + value.origin, type.slots);
  }

  read(): unknown {
    const { address } = this;
    const { as, rank = 0 } = this.form;
    const presence = words[(address + PRESENT) >> 2];
    if (presence === 0) return undefined;
    let first = words[(address + ADDRESS) >> 2];
    if (presence === HANDED_ON) return handles[first];
    const length = words[(address + lengthOffset(rank)) >> 2];
    if (as === "value") return textAt(first >>> 0, length);
    const [strides, lower, shape] = [0, 1, 2].map((part) =>
      Array.from({ length: rank }, (_, axis) => words[((address + AXES + axis * AXIS_BYTES) >> 2) + part]),
    );
    const beforeFirst = strides.reduce((sum, stride, axis) => sum + stride * lower[axis], 0);
    first = (first + beforeFirst) >>> 0;
    const { buffer } = heap!;
    const block = { buffer, address: 0, bytes: buffer.byteLength, inHeap: true, freed: false };
    const data = bytesUpTo(block.bytes);
    return new FortranArray(CHARACTER(length), block, data, first - beforeFirst, strides, lower, shape);
  }

  private describe(start: number | undefined, length: number): number {
    if (start === undefined) return UNFIT;
    words[(this.address + ADDRESS) >> 2] = start;
    words[(this.address + lengthOffset(this.form.rank ?? 0)) >> 2] = length;
    return FITS;
  }

  /** Arguments that overlap do so in the twin too. Pieces of a long string are copied apart, and so must not. */
  private placeOf(ref: Ref<string>): number | undefined {
    if (isInHeap(ref)) return ref.numbers.byteOffset + ref.start;
    const { whole, skipped } = ref as Partial<SubstringRef>;
    if (whole && (isInHeap(whole) || whole.value.length <= LONGEST_ON_STACK)) {
      const start = this.placeOf(whole);
      return start === undefined ? undefined : start + skipped!;
    }
    const same = copies.find((copy) => isSameRef(copy.ref, ref));
    if (same) return same.address;
    return copies.some((copy) => overlap(copy.ref, ref)) ? undefined : this.copied(ref.value, ref);
  }

  /** The address of a copy of `text`, which goes back to `ref` when the call ends. Undefined if there is no room. */
  private copied(text: string, ref: Ref<unknown>): number | undefined {
    const { length } = text;
    if (!this.isArgument) return this.keep(text);
    const isLong = length > LONGEST_ON_STACK;
    // A call that is still under way may be using the block.
    if (isLong && copies.some(({ address }) => address === this.kept?.block.address)) return undefined;
    const address = isLong ? this.keep(text) : pushBytes(length || 1);
    if (address === undefined) return undefined;
    if (!isLong) storeText(text, address);
    if (ref !== DISCARDED) {
      if (isLong) this.kept!.text = undefined;
      copies.push({ ref, slot: { valueAt: (at) => textAt(at, length) }, address });
    } else if (isLong) copies.push({ ref, slot: { valueAt: () => undefined }, address });
    return address;
  }

  private keep(text: string): number | undefined {
    if (!this.kept || this.kept.block.bytes < text.length) {
      if (this.kept) freeBlock(this.kept.block);
      this.kept = { block: allocateBlock(text.length, false) };
    }
    const { kept } = this;
    if (!kept.block.inHeap) return undefined;
    if (kept.text !== text) storeText(text, kept.block.address);
    kept.text = text;
    return kept.block.address;
  }
}
