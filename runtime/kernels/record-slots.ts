// Records, of which a twin gets the components that it uses, each as an argument of its own.
import { FortranArray } from "../fortran/array";
import type { ElementType } from "../fortran/elements";
import { heap, KERNEL_AREA } from "../fortran/memory";
import { copyElements, FieldRef } from "../fortran/records";
import type { Default } from "./constants";
import type { ComponentForm } from "./layout";
import { copies, FITS, type InSlot, pushBytes, UNFIT } from "./slots";

type Fields = Record<string, unknown>;

/** In bytes. Component arrays of up to this size lie outside the heap, and are copied for each call. */
const LARGEST_COPIED = 4096;

const areaViews = new Map<ElementType<unknown>, FortranArray<unknown>>();

/** A contiguous array like `array` on the stack. */
function standInFor(array: FortranArray<unknown>, address: number): FortranArray<unknown> {
  const { type, strides, lower, shape } = array;
  if (!areaViews.has(type)) {
    const area = { buffer: heap!.buffer, address: 0, bytes: KERNEL_AREA, inHeap: true, freed: false };
    areaViews.set(type, FortranArray.over(type, area, 0, []));
  }
  const { block, data } = areaViews.get(type)!;
  return new FortranArray(type, block, data, address / type.kind + array.origin - array.start, strides, lower, shape);
}

function writeArray({ written, isPointer }: ComponentForm, slot: InSlot, array?: FortranArray<unknown>): number {
  if (!array || array.block?.inHeap) return slot.write(array);
  const bytes = array.size * array.type.bytes;
  const address = isPointer || bytes > LARGEST_COPIED || !array.isContiguous ? undefined : pushBytes(bytes);
  if (address === undefined) return UNFIT;
  const copy = copyElements(standInFor(array, address), array);
  if (written) copies.push({ ref: { value: undefined }, slot: { valueAt: () => copyElements(array, copy) }, address });
  return slot.write(copy);
}

export class RecordSlot implements InSlot {
  private readonly isWritten: boolean;
  /** That of the present call. */
  private record?: unknown;

  /** `earlier` are the slots of the records that come before it in the call. */
  constructor(
    private readonly components: ComponentForm[],
    private readonly slots: InSlot[],
    private readonly earlier: RecordSlot[],
  ) {
    this.isWritten = components.some(({ written }) => written);
  }

  write(record: unknown): number {
    this.record = record;
    // The standard forbids changing a record under one of two names. Only the TypeScript shows the change under both.
    for (const other of this.earlier) if (other.record === record && (other.isWritten || this.isWritten)) return UNFIT;
    let fit = FITS;
    for (let k = 0; k < this.slots.length; k++) {
      const form = this.components[k];
      const { keys, as } = form;
      let owner = record as Fields;
      for (let depth = 0; depth < keys.length - 1; depth++) owner = owner[keys[depth]] as Fields;
      const key = keys[keys.length - 1];
      const own =
        as === "array"
          ? writeArray(form, this.slots[k], owner[key] as FortranArray<unknown> | undefined)
          : this.slots[k].write(as === "ref" ? new FieldRef(owner, key) : owner[key]);
      fit = Math.max(fit, own);
    }
    return fit;
  }
}

/** What a new record holds. */
export function defaultsOf(record: object, outer: string[] = []): Default[] {
  return Object.entries(record).flatMap(([key, value]): Default[] => {
    const keys = [...outer, key];
    if (typeof value === "object" && "copyFrom" in value) return defaultsOf(value, keys);
    if (!(value instanceof FortranArray)) return [{ keys, bounds: [], values: [value] }];
    const values: Default["values"] = [];
    value.forEachOffset((at) => values.push(value.type.load(value.data, at)));
    return [{ keys, bounds: value.lower.map((lower, axis) => [lower, value.upper(axis)]), values }];
  });
}
