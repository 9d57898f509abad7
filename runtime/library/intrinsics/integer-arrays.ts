// Arguments of intrinsic subroutines that may be arrays of any integer kind.
import type { FortranArray } from "../../fortran/array";
import { valuesOf } from "../../fortran/constructors";

export type IntegerArray = FortranArray<number> | FortranArray<bigint>;

const isLong = (array: IntegerArray): array is FortranArray<bigint> => array.type.kind === 8;

/** The low 32 bits of each element. */
export function integersOf(array: IntegerArray): number[] {
  return isLong(array) ? valuesOf(array).map((value) => Number(BigInt.asIntN(32, value))) : valuesOf(array);
}

/** Into the first elements of a vector, as far as it goes. */
export function storeIntegers(array: IntegerArray, values: readonly number[]): void {
  values.slice(0, array.size).forEach((value, k) => {
    if (isLong(array)) array.set([array.lower[0] + k], BigInt(value));
    else array.set([array.lower[0] + k], value);
  });
}
