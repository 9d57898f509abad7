// Between arrays and lists of values.
import { temporary } from "./allocation";
import type { FortranArray } from "./array";
import type { ElementType } from "./elements";

export function valuesOf<T>(array: FortranArray<T>): T[] {
  const values: T[] = [];
  array.forEachOffset((at) => values.push(array.type.load(array.data, at)));
  return values;
}

export function arrayOf<T>(type: ElementType<T>, values: readonly T[]): FortranArray<T> {
  const array = temporary(type, values.length);
  values.forEach((value, k) => type.store(array.data, k * type.slots, value));
  return array;
}

/** An array constructor. */
export function construct<T>(
  type: ElementType<T>,
  fill: (values: { add(value: T): void; addAll(array: FortranArray<T>): void }) => void,
): FortranArray<T> {
  const values: T[] = [];
  fill({
    add: (value) => values.push(value),
    addAll: (array) => valuesOf(array).forEach((value) => values.push(value)),
  });
  return arrayOf(type, values);
}
