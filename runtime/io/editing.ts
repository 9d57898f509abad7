// What a data transfer statement needs of a way of editing. Items arrive here with intrinsic types only.
import type { FortranArray } from "../fortran/array";
import { type ElementType, REAL4, REAL8 } from "../fortran/elements";

export interface ItemWriter {
  put<T>(type: ElementType<T>, value: T): void;
  /** A faster way for a whole array. */
  putArray?<T>(array: FortranArray<T>): void;
  end(): void;
}

export interface ItemReader {
  /** Undefined for a null value, which leaves the variable as it is. */
  take<T>(type: ElementType<T>): T | undefined;
  takeArray?<T>(array: FortranArray<T>): void;
  end(): void;
}

export function partType<T>(complex: ElementType<T>): ElementType<number> {
  return complex.kind === 4 ? REAL4 : REAL8;
}
