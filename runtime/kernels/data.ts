// The data of kernels, as their TypeScript sees it.
import { newArray } from "../fortran/allocation";
import { FortranArray, type Ref } from "../fortran/array";
import { asCell } from "../fortran/cells";
import { Complex } from "../fortran/complex";
import { CHARACTER, type ElementType, type NumberData, REAL8 } from "../fortran/elements";

export { heapViews } from "../fortran/heap-views";

/** Stands for an absent or unallocated array, which a correct program does not touch. */
export const NO_ARRAY = new FortranArray<unknown>(REAL8, undefined, new Float64Array(0), 0, [], [], []);

/** A scalar that outlives its procedure, where twins can address it. */
export function heapRef<T>(type: ElementType<T>, value: T): Ref<T> {
  const cell = asCell(newArray(type));
  cell.value = value;
  return cell;
}

export function heapString(text: string): Ref<string> {
  return heapRef(CHARACTER(text.length), text);
}

export function complexAt(data: NumberData, at: number): Complex {
  return new Complex(data[at], data[at + 1]);
}

export function storeComplex(data: NumberData, at: number, { re, im }: Complex): void {
  data[at] = re;
  data[at + 1] = im;
}
