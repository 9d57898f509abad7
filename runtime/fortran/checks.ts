// The checks that a program makes as it runs. All but `otherShape` come from --runtime-checks.
import { Fault } from "./fault";

interface Bounded {
  readonly lower: readonly number[];
  readonly shape: readonly number[];
}

/** The index, if it is within the bounds. The dimension is 0 for an array that has only one. */
export function inBounds(name: string, dimension: number, index: number, lower: number, upper: number): number {
  if (index >= lower && index <= upper) return index;
  const where = dimension > 0 ? ` in dimension ${dimension}` : "";
  throw new Fault(`the subscript ${index} of '${name}'${where} is outside its bounds ${lower}:${upper}`);
}

/** The index, if the array has it. The axis counts from 0. */
export function subscript(name: string, { lower, shape }: Bounded, axis: number, index: number): number {
  return inBounds(name, shape.length > 1 ? axis + 1 : 0, index, lower[axis], lower[axis] + shape[axis] - 1);
}

/** The array, if it has all the elements that the subscripts select. */
export function sectionOf<Array extends Bounded>(
  name: string,
  array: Array,
  ...subscripts: (number | (number | undefined)[])[]
): Array {
  const ranges = subscripts.map((written, axis) => {
    const [first = array.lower[axis], last = array.lower[axis] + array.shape[axis] - 1, step = 1] =
      typeof written === "number" ? [written, written] : written;
    if (step === 0) throw new Fault(`a section of '${name}' has a stride of zero`);
    return { first, steps: Math.floor((last - first) / step), step };
  });
  if (ranges.some(({ steps }) => steps < 0)) return array;
  ranges.forEach(({ first, steps, step }, axis) => {
    subscript(name, array, axis, first);
    subscript(name, array, axis, first + steps * step);
  });
  return array;
}

/** The string, if it has the substring. */
export function withSubstring(name: string, text: string, from = 1, to = text.length): string {
  if (from > to || (from >= 1 && to <= text.length)) return text;
  throw new Fault(`the substring ${from}:${to} of '${name}' is outside its length of ${text.length}`);
}

/** The target of a pointer, an allocated array or a present argument. `state` is what it should be. */
export function required<T>(name: string, state: "allocated" | "associated" | "present", value: T | undefined): T {
  if (value === undefined) throw new Fault(`'${name}' is not ${state}`);
  return value;
}

const written = (shape: number[]): string => shape.map((extent) => Math.max(0, extent)).join();

export const NO_REALLOCATION = "allocation on assignment is Fortran 2003, and is not supported";

/** The fault of an assignment to a whole allocatable array. A twin knows only its place. */
export function otherShape(name: string, own: number[], given: number[]): void {
  throw new Fault(
    `'${name}' has the shape (${written(own)}), but is assigned an array of shape (${written(given)}); ${NO_REALLOCATION}`,
  );
}

/** The fault of a shift that is written as loops. */
export function badDim(dim: number, rank: number): void {
  throw new Fault(`DIM is ${dim}, but must be from 1 to ${rank}`);
}

/** Each list holds the extents of one operand of an array statement. */
export function conform(first: number[], ...others: number[][]): void {
  const other = others.find((shape) => written(shape) !== written(first));
  if (other) throw new Fault(`arrays of shapes (${written(first)}) and (${written(other)}) do not conform`);
}
