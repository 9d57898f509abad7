// What a data transfer statement needs of a way of editing. Items arrive here with intrinsic types only.
import type { FortranArray } from "../fortran/array";
import { type ElementType, INTEGER1, INTEGER2, INTEGER4, INTEGER8, REAL4, REAL8 } from "../fortran/elements";

interface Editor {
  /** Whether the next item meets an A descriptor. Fortran 66 programs keep characters in LOGICAL arrays too. */
  meetsText?(): boolean;
}

export interface ItemWriter extends Editor {
  put<T>(type: ElementType<T>, value: T): void;
  /** A faster way for a whole array. */
  putArray?<T>(array: FortranArray<T>): void;
  end(): void;
}

export interface ItemReader extends Editor {
  /** Undefined for a null value, which leaves the variable as it is. */
  take<T>(type: ElementType<T>): T | undefined;
  takeArray?<T>(array: FortranArray<T>): void;
  end(): void;
}

/** The type under which the editor must see the next element of an array. */
export function editedType<T>(type: ElementType<T>, editor: Editor): ElementType<unknown> {
  if (type.category !== "logical" || !editor.meetsText?.()) return type;
  return [INTEGER1, INTEGER2, INTEGER4, INTEGER8].find(({ kind }) => kind === type.kind)!;
}

export function partType<T>(complex: ElementType<T>): ElementType<number> {
  return complex.kind === 4 ? REAL4 : REAL8;
}
