// The arguments and results of the array functions, which may be scalars, unmapped arrays or mapped ones.
import { gathered } from "../distribution/arguments";
import { type AnyArray, DistributedArray } from "../distribution/distributed-array";
import { FortranArray } from "../fortran/array";
import { valuesOf } from "../fortran/constructors";
import { Fault } from "../fortran/fault";

export { scoped } from "../fortran/scope";

export type Integer = number | bigint;
/** An array, or a scalar that stands for all its elements. */
export type Operand<T> = T | AnyArray<T>;

export type ElementOf<Given> = Given extends { type: { create(): infer T } } ? T : Given;

/** A result is mapped if any argument is. */
export type ArrayResult<Args extends unknown[], T = ElementOf<Args[0]>> = [
  Extract<Args[number], { layout: unknown }>,
] extends [never]
  ? FortranArray<T>
  : DistributedArray<T>;

export const isMapped = (operand: unknown): operand is DistributedArray<unknown> => operand instanceof DistributedArray;

export function isArray<T>(operand: Operand<T>): operand is AnyArray<T> {
  return operand instanceof FortranArray || operand instanceof DistributedArray;
}

/** An unmapped array seen as a replicated one. */
export const asMapped = <T>(array: AnyArray<T>): DistributedArray<T> => DistributedArray.of(array);

/** A mapped array that every processor has whole needs no messages, and one iteration of a parallel loop can send none. */
export function unmappedIfWhole<Arg>(arg: Arg): Arg {
  if (!isMapped(arg) || !arg.layout.isEverywhere) return arg;
  const { type, block, data, origin, strides } = arg.local;
  return new FortranArray(type, block, data, origin, strides, arg.lower, arg.shape) as Arg;
}

/** Calls `compute`, and gives an array result the form that ArrayResult promises. */
export function resultOf<Args extends unknown[], Result>(compute: (...args: Args) => unknown, args: Args): Result {
  if (!args.some(isMapped)) return compute(...args) as Result;
  const result = compute(...(args.map(unmappedIfWhole) as Args));
  return (result instanceof FortranArray ? asMapped(result) : result) as Result;
}

/** Exports a function whose result has the element type of its first argument. */
export function arrayFunction<Args extends unknown[]>(
  compute: (...args: Args) => AnyArray<unknown>,
): <Given extends Args>(...args: Given) => ArrayResult<Given> {
  return (...args) => resultOf(compute, args);
}

/** Exports a function whose result has the element type T. */
export function arrayFunctionOf<T, Args extends unknown[]>(
  compute: (...args: Args) => AnyArray<T>,
): <Given extends Args>(...args: Given) => ArrayResult<Given, T> {
  return (...args) => resultOf(compute, args);
}

/** The axis, from 0, that a DIM argument names. */
export function axisOf(dim: Integer, rank: number, keyword = "DIM"): number {
  if (!(dim >= 1 && dim <= rank)) throw new Fault(`${keyword} is ${dim}, but must be from 1 to ${rank}`);
  return Number(dim) - 1;
}

/** A short vector, such as a SHAPE. */
export const integersOf = (vector: AnyArray<Integer>): number[] => valuesOf(gathered(vector, false)).map(Number);

export function volume(extents: readonly number[]): number {
  let product = 1;
  for (const extent of extents) product *= extent;
  return product;
}

export const without = <T>(list: readonly T[], at: number): T[] => list.filter((_, k) => k !== at);

/** The subscripts, from 1, of the element at a position, from 0, in array element order. */
export function subscriptsAt(position: number, shape: readonly number[]): number[] {
  return shape.map((extent) => {
    const subscript = (position % extent) + 1;
    position = Math.floor(position / extent);
    return subscript;
  });
}

export function checkShape({ shape }: AnyArray<unknown>, expected: readonly number[]): void {
  if (shape.length !== expected.length || shape.some((extent, axis) => extent !== expected[axis])) {
    throw new Fault(`arrays of shapes (${expected}) and (${shape}) do not conform`);
  }
}

export function fromOne<Array extends AnyArray<unknown>>(array: Array): Array {
  return array.lower.every((bound) => bound === 1) ? array : (array.rebased(...array.lower.map(() => 1)) as Array);
}
