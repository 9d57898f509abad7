// Writes values where twins read them, and reads what twins wrote.
import { FortranArray, type Ref } from "../fortran/array";
import * as elements from "../fortran/elements";
import type { Data, ElementType } from "../fortran/elements";
import { type Block, heap, KERNEL_AREA } from "../fortran/memory";
import { FieldRef } from "../fortran/records";
import { ADDRESS, AXES, AXIS_BYTES, type Form, PRESENT, STACK_TOP, VALUE } from "./layout";

/** How well a value suits a twin. The worst of all arguments decides. */
export const [FITS, STRIDED, UNFIT] = [0, 1, 2];

const area = heap?.buffer ?? new ArrayBuffer(0);
const areaBytes = Math.min(KERNEL_AREA, area.byteLength);
export const words = new Int32Array(area, 0, areaBytes / 4);
export const doubles = new Float64Array(area, 0, areaBytes / 8);

const views = new Map<ElementType<unknown>, Data>();

function areaView(type: ElementType<unknown>): Data {
  if (!views.has(type)) views.set(type, new type.view!(area, 0, areaBytes / type.kind));
  return views.get(type)!;
}

/** The opaque values of the calls under way. */
export const handles: unknown[] = [];
/** The references from outside the heap that have a copy in it. */
export const copies: { ref: Ref<unknown>; slot: { valueAt(address: number): unknown }; address: number }[] = [];

export const isSameRef = (a: Ref<unknown>, b: Ref<unknown>): boolean =>
  a === b || (a instanceof FieldRef && b instanceof FieldRef && a.owner === b.owner && a.key === b.key);

/** The address of so many bytes, which last until the call ends. Undefined if the stack is full. */
export function pushBytes(bytes: number): number | undefined {
  const address = words[STACK_TOP >> 2];
  const end = address + ((bytes + 15) & -16);
  if (end > KERNEL_AREA) return undefined;
  words[STACK_TOP >> 2] = end;
  return address;
}

/** Takes a value to a twin. */
export interface InSlot {
  /** Returns how well the value fits. */
  write(value: unknown): number;
}

export interface TwoWaySlot extends InSlot {
  read(): unknown;
}

/** For numbers and arrays of them, and for what a twin only hands on. */
export class Slot implements TwoWaySlot {
  readonly as: Form["as"];
  private readonly type: ElementType<unknown>;
  private readonly view: Data;
  private readonly isFixed: boolean;
  /** The heap as it was when an array was last read. */
  private whole: { block: Block; data: Data } | undefined = undefined;
  /** The array that was written last, its words from ADDRESS on, and how it fitted. A loop passes the same one again. */
  private array: unknown = undefined;
  private readonly image: number[] = [];
  private fit = UNFIT;

  constructor(
    private readonly form: Form,
    readonly address: number,
  ) {
    this.as = form.as;
    this.type = (elements as unknown as Record<string, ElementType<unknown>>)[form.type ?? "INTEGER4"];
    this.view = areaView(this.type);
    this.isFixed = form.strides !== undefined;
  }

  /** Returns how well the value fits. */
  write(value: unknown): number {
    const { address, type } = this;
    words[(address + PRESENT) >> 2] = value === undefined ? 0 : 1;
    if (value === undefined) return FITS;
    switch (this.as) {
      case "value":
        if (type === elements.INTEGER4) words[(address + VALUE) >> 2] = value as number;
        else if (type === elements.REAL8) doubles[(address + VALUE) >> 3] = value as number;
        else type.store(this.view, (address + VALUE) / type.kind, value);
        return FITS;
      case "opaque":
        words[(address + ADDRESS) >> 2] = handles.push(value) - 1;
        return FITS;
      case "marks": {
        const { marksAddress } = value as { marksAddress: number | undefined };
        words[(address + ADDRESS) >> 2] = marksAddress ?? 0;
        return marksAddress === undefined ? UNFIT : FITS;
      }
      case "ref":
        return this.writeStart(value) === FITS ? FITS : this.writeCopy(value as Ref<unknown>);
      case "sequence":
        return this.writeStart(value);
      default:
        return this.writeArray(value);
    }
  }

  read(): unknown {
    const { address, type, form } = this;
    if (words[(address + PRESENT) >> 2] === 0) return undefined;
    if (this.as === "value") return this.valueAt(address + VALUE);
    let first = words[(address + ADDRESS) >> 2];
    if (this.as === "opaque") return handles[first];
    const [strides, lower, shape]: number[][] = [[], [], []];
    let beforeFirst = 0;
    for (let axis = 0, at = (address + AXES) >> 2; axis < (form.rank ?? 0); axis++, at += AXIS_BYTES >> 2) {
      strides.push(words[at] / type.kind);
      lower.push(words[at + 1]);
      shape.push(words[at + 2]);
      first += Math.imul(words[at], words[at + 1]);
      beforeFirst += strides[axis] * lower[axis];
    }
    const { buffer } = heap!;
    if (this.whole?.block.buffer !== buffer) {
      const block = { buffer, address: 0, bytes: buffer.byteLength, inHeap: true, freed: false };
      this.whole = { block, data: new type.view!(buffer, 0, buffer.byteLength / type.kind) };
    }
    return new FortranArray(
      type,
      this.whole.block,
      this.whole.data,
      (first >>> 0) / type.kind - beforeFirst,
      strides,
      lower,
      shape,
    );
  }

  valueAt(address: number): unknown {
    const { type } = this;
    if (type === elements.INTEGER4) return words[address >> 2];
    return type === elements.REAL8 ? doubles[address >> 3] : type.load(this.view, address / type.kind);
  }

  private writeStart(array: unknown): number {
    if (!(array instanceof FortranArray) || !array.block?.inHeap) return UNFIT;
    words[(this.address + ADDRESS) >> 2] = array.numbers.byteOffset + array.start * array.type.kind;
    return FITS;
  }

  private writeCopy(ref: Ref<unknown>): number {
    let address = copies.find((copy) => isSameRef(copy.ref, ref))?.address;
    if (address === undefined) {
      address = pushBytes(16);
      if (address === undefined) return UNFIT;
      this.type.store(this.view, address / this.type.kind, ref.value);
      copies.push({ ref, slot: this, address });
    }
    words[(this.address + ADDRESS) >> 2] = address;
    return FITS;
  }

  private writeArray(array: unknown): number {
    if (array !== this.array) {
      this.fit = this.describe(array);
      // To remember an array outside the heap would keep its memory in use.
      this.array = this.fit === UNFIT ? undefined : array;
    }
    const { image } = this;
    for (let k = 0, at = (this.address + ADDRESS) >> 2; k < image.length; k++) words[at + k] = image[k];
    return this.fit;
  }

  private describe(array: unknown): number {
    if (!(array instanceof FortranArray) || !array.block?.inHeap || array.type !== this.type) return UNFIT;
    const { strides, lower, shape, type } = array;
    const { image } = this;
    image[0] = (array.numbers.byteOffset + array.origin * type.kind) | 0;
    for (let axis = 0, at = (AXES - ADDRESS) >> 2; axis < strides.length; axis++, at += AXIS_BYTES >> 2) {
      image[at] = (strides[axis] * type.kind) | 0;
      image[at + 1] = lower[axis] | 0;
      image[at + 2] = shape[axis] | 0;
      if (this.isFixed && !this.isAsExpected(axis, strides[axis] / type.slots, lower[axis])) return UNFIT;
    }
    return strides[0] === type.slots ? FITS : STRIDED;
  }

  private isAsExpected(axis: number, stride: number, lower: number): boolean {
    return (this.form.strides![axis] ?? stride) === stride && (this.form.lower![axis] ?? lower) === lower;
  }
}
