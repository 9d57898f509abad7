// Between arrays and lists of values.
import { temporary } from "./allocation";
import type { FortranArray } from "./array";
import { CHARACTER, type ElementType } from "./elements";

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

/** Takes the items of an array constructor, in order. Without a type they are strings, of the length of the first. */
export class Collector<T> {
  private readonly values: T[] = [];

  constructor(private readonly type?: ElementType<T>) {}

  add(value: T): void {
    if (!this.type?.fields) return void this.values.push(value);
    // A record is copied at once, since what makes the next item may change it.
    const copy = [this.type.create()];
    this.type.store(copy, 0, value);
    this.values.push(copy[0]);
  }

  addAll(array: FortranArray<T>): void {
    for (const value of valuesOf(array)) this.add(value);
  }

  toArray(): FortranArray<T> {
    return arrayOf(this.type ?? (CHARACTER(String(this.values[0] ?? "").length) as ElementType<T>), this.values);
  }
}

export const collector = <T = string>(type?: ElementType<T>): Collector<T> => new Collector(type);

export function construct<T = string>(
  type: ElementType<T> | undefined,
  fill: (values: Collector<T>) => void,
): FortranArray<T> {
  const values = new Collector(type);
  fill(values);
  return values.toArray();
}
