// Values of any type as bytes, in gfortran's layout, and records as lists of intrinsic values.
import { FortranArray, type Ref } from "./array";
import type { ElementType } from "./elements";
import { Fault } from "./fault";
import { fieldRef } from "./records";
import { storeBits } from "./bits";

/** A scalar of intrinsic type within a record, `offset` bytes from the record's start. */
export type PartVisitor = (type: ElementType<unknown>, part: Ref<unknown>, offset: number) => void;

/** Visits the record's values in component and array element order. Pointers and allocatables are passed over. */
export function forEachPart<T>(type: ElementType<T>, record: T, visit: PartVisitor, start = 0): void {
  const parts = record as Record<string, unknown>;
  for (const field of type.fields!) {
    if (field.holder) continue;
    let offset = start + field.offset;
    const visitOne = (part: Ref<unknown>): void => {
      if (field.type.fields) forEachPart(field.type, part.value, visit, offset);
      else visit(field.type, part, offset);
      offset += field.type.bytes;
    };
    const array = parts[field.key];
    if (!field.shape) visitOne(fieldRef(parts, field.key));
    else if (array instanceof FortranArray) array.forEachOffset((at) => visitOne(array.cellAt(at)));
    else throw new Fault(`the mapped component '${field.name}' cannot be transferred with its record`);
  }
}

let scratch = new Uint8Array(256);
/** Of `scratch`. Making a view costs more than converting a value. */
const views = new Map<unknown, FortranArray<unknown>["data"]>();

/** Aligned memory for one value of an intrinsic type. */
function scratchFor<T>(type: ElementType<T>): FortranArray<T>["data"] {
  if (scratch.length < type.bytes) {
    scratch = new Uint8Array(8 * Math.ceil(type.bytes / 8));
    views.clear();
  }
  const view = type.view!;
  if (!views.has(view)) views.set(view, new view(scratch.buffer, 0, scratch.length / view.BYTES_PER_ELEMENT));
  return views.get(view)!;
}

/** Writes `type.bytes` bytes from `bytes[at]` on, but for a record's padding. */
export function storeBytes<T>(type: ElementType<T>, value: T, bytes: Uint8Array, at = 0): void {
  if (type.fields) {
    return forEachPart(type, value, (partType, part, offset) => storeBytes(partType, part.value, bytes, offset), at);
  }
  storeBits(type, scratchFor(type), 0, value);
  for (let k = 0; k < type.bytes; k++) bytes[at + k] = scratch[k];
}

/** The value at `bytes[at]`; bytes past the end count as zero. A record is read into `into`, if that is given. */
export function loadBytes<T>(type: ElementType<T>, bytes: Uint8Array, at = 0, into?: T): T {
  if (type.fields) {
    const record = into ?? type.create();
    forEachPart(type, record, (partType, part, offset) => (part.value = loadBytes(partType, bytes, offset)), at);
    return record;
  }
  const data = scratchFor(type);
  for (let k = 0; k < type.bytes; k++) scratch[k] = bytes[at + k] ?? 0;
  return type.load(data, 0);
}
