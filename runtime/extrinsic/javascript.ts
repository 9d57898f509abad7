// EXTRINSIC('JAVASCRIPT'): a procedure that is an exported function of a TypeScript or JavaScript file.
import type { DistributedArray } from "../distribution/distributed-array";
import { nth, span } from "../distribution/sequence";
import type { FortranArray, Ref } from "../fortran/array";
import { Complex } from "../fortran/complex";
import type { Data, ElementType } from "../fortran/elements";
import { Fault } from "../fortran/fault";
import { packed } from "../fortran/association";
import { machine } from "../parallel/machine";
import { ownedBox } from "./calls";
import { arrayIn, cellOf, type ForeignArgument, scalarTypeOf } from "./foreign-argument";
import { runUserCode } from "./user-code";

/** An array argument, or this processor's part of one. It lasts until the function returns. Subscripts count from 1. */
export interface ExtrinsicArray<Elements, T> {
  /** The first subscript runs fastest. A complex element is two entries, and a string one for each character. */
  readonly data: Elements;
  readonly shape: readonly number[];
  readonly globalShape: readonly number[];
  get(...subscripts: number[]): T;
  set(subscripts: readonly number[], value: T): void;
  /** Where in the global array the elements along dimension `dim` lie. */
  globalIndices(dim: number): Int32Array;
}

/** The last argument of every call. */
export interface Processor {
  /** From 0. */
  readonly number: number;
  readonly count: number;
}

export interface JavaScriptProcedure {
  readonly name: string;
  readonly implementation: (...args: never[]) => unknown;
}

function extrinsicArray(
  array: FortranArray<unknown>,
  whole: DistributedArray<unknown> | undefined,
): ExtrinsicArray<Data, unknown> {
  const { shape, type, start } = array;
  const elements = array.shaped(...shape);
  const within = (subscripts: readonly number[]): readonly number[] => {
    if (subscripts.length === shape.length && subscripts.every((index, axis) => index >= 1 && index <= shape[axis]))
      return subscripts;
    throw new RangeError(`the subscripts (${subscripts}) are outside the shape (${shape})`);
  };
  const end = start + array.size * type.slots;
  return {
    data: Array.isArray(array.data) ? array.data.slice(start, end) : array.data.subarray(start, end),
    shape,
    globalShape: whole?.shape ?? shape,
    get: (...subscripts) => elements.get(...within(subscripts)),
    set: (subscripts, value) => elements.set(within(subscripts), value),
    globalIndices(dim) {
      if (!(dim >= 1 && dim <= shape.length))
        throw new RangeError(`an array of rank ${shape.length} has no dimension ${dim}`);
      const [owned, lower] = whole ? [ownedBox(whole)[dim - 1], whole.lower[dim - 1]] : [span(1, shape[dim - 1]), 1];
      return Int32Array.from({ length: owned.count }, (_, k) => nth(owned, k) - lower + 1);
    },
  };
}

/** A value from JavaScript as its Fortran type holds it. */
function conformed<T>(type: ElementType<T>, value: unknown, subject: string): T {
  const model = type.create();
  const given = typeof model === "bigint" && Number.isInteger(value) ? BigInt(value as number) : value;
  const wanted = model instanceof Complex ? ["re", "im"] : (type.fields?.map(({ key }) => key) ?? []);
  if (typeof given === typeof model && given !== null && wanted.every((key) => key in (given as object)))
    return cellOf(type, given as T).value;
  throw new Fault(`${subject} is ${String(value)}, which is not a value of its ${type.category.toUpperCase()} type`);
}

function invoke({ name, implementation }: JavaScriptProcedure, args: ForeignArgument[]): unknown {
  const takeBacks: (() => void)[] = [];
  const passed = args.map((argument) => {
    const { data, intent, whole } = argument;
    const array = arrayIn(argument);
    if (array) return extrinsicArray(packed(array, intent !== "in"), whole);
    if (!data) return undefined;
    const type = scalarTypeOf(argument);
    if (intent === "in" || type.fields) return data.value;
    const variable: Ref<unknown> = { value: data.value };
    takeBacks.push(
      () => (data.value = conformed(type, variable.value, `the argument '${argument.name}' of '${name}'`)),
    );
    return variable;
  });
  const processor: Processor = { number: machine.rank, count: machine.size };
  const result = runUserCode(name, implementation, [...passed, processor]);
  for (const takeBack of takeBacks) takeBack();
  return result;
}

export function callJavaScript(procedure: JavaScriptProcedure, args: ForeignArgument[]): void {
  invoke(procedure, args);
}

export function callJavaScriptFunction<T>(
  procedure: JavaScriptProcedure,
  args: ForeignArgument[],
  type: ElementType<T>,
): T {
  return conformed(type, invoke(procedure, args), `the result of '${procedure.name}'`);
}
