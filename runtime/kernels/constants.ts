// The values that named constants have in this run, which an edit may have made other than those in the twins.
import { fingerprint } from "./fingerprint";

type Value = number | bigint | boolean | string | { re: number; im: number };

/** A constant's number, and its value when the twin was built. */
export type BuiltOn = [number, string];

const present: (string | undefined)[] = [];

export const constantText = (value: Value): string =>
  typeof value === "object" ? `${value.re},${value.im}` : String(value);

/** Tells of the named constants that twins know by number from `first` on. Only the first call does anything. */
export function noteConstants(first: number, values: readonly Value[]): void {
  if (present[first] === undefined) values.forEach((value, k) => (present[first + k] = constantText(value)));
}

/** A component of a new record: the properties that lead to it, its bounds, and all its values. */
export interface Default {
  keys: string[];
  bounds: [number, number][];
  values: Value[];
}

export const fingerprintOfDefaults = (defaults: Default[]): number =>
  fingerprint(JSON.stringify(defaults.map(({ keys, bounds, values }) => [keys, bounds, values.map(constantText)])));

export const hasChanged = ([number, value]: BuiltOn): boolean => (present[number] ?? value) !== value;
