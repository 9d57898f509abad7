// Tells whether two views, made apart, are of the same storage: the question that ASSOCIATED asks.
import { FortranArray, type Ref } from "./array";
import type { Data } from "./elements";
import { FieldRef } from "./records";

/** A substring as a Ref. `skipped` counts the characters of the whole that come before it. */
export interface SubstringRef extends Ref<string> {
  readonly whole: Ref<string>;
  readonly skipped: number;
}

/** For the data of `records(:)%x`: the part that each run of `width` entries stands for. */
export const scatteredParts = new WeakMap<Data, { parts: Ref<unknown>[]; width: number }>();

interface Place {
  /** A record, a variable's Ref, or a piece of memory. */
  holder: unknown;
  key?: PropertyKey;
  offset: number;
}

function shifted(place: Place, by: number): Place {
  return { ...place, offset: place.offset + by };
}

function placeOfElement<T>({ type, block, data, numbers }: FortranArray<T>, at: number): Place {
  const scattered = scatteredParts.get(data);
  if (scattered) return shifted(placeOf(scattered.parts[Math.floor(at / scattered.width)]), at % scattered.width);
  if (!type.view) return { holder: data[at], offset: 0 };
  return { holder: block ?? numbers.buffer, offset: numbers.byteOffset + at * numbers.BYTES_PER_ELEMENT };
}

function placeOf(scalar: object): Place {
  if (scalar instanceof FortranArray) return placeOfElement(scalar, scalar.start);
  if (scalar instanceof FieldRef) return { holder: scalar.owner, key: scalar.key, offset: 0 };
  const { whole, skipped } = scalar as Partial<SubstringRef>;
  return whole ? shifted(placeOf(whole), skipped!) : { holder: scalar, offset: 0 };
}

const samePlace = (a: Place, b: Place): boolean => a.holder === b.holder && a.key === b.key && a.offset === b.offset;

/** Each is a record or a Ref. An empty string has no storage to share (Fortran 95 section 13.14.13). */
export function sameScalar(a: object, b: object): boolean {
  if ("copyFrom" in a) return a === b;
  const [first, second] = [a, b].map((ref) => (ref as Ref<unknown>).value);
  if (typeof first === "string" && (first === "" || first.length !== (second as string).length)) return false;
  return samePlace(placeOf(a), placeOf(b));
}

/** For arrays of one shape. Elements lie evenly, so the first and its neighbour along each axis settle it. */
export function sameElements<T>(a: FortranArray<T>, b: FortranArray<T>): boolean {
  if (a.type.slots === 0 || a.type.slots !== b.type.slots) return false;
  const agree = (stepInA: number, stepInB: number): boolean =>
    samePlace(placeOfElement(a, a.start + stepInA), placeOfElement(b, b.start + stepInB));
  return agree(0, 0) && a.shape.every((extent, axis) => extent < 2 || agree(a.strides[axis], b.strides[axis]));
}
