// Binds each kernel to its WebAssembly twin, and chooses between the two at every call.
import { FortranArray } from "../fortran/array";
import { Complex } from "../fortran/complex";
import { REAL8 } from "../fortran/elements";
import { Fault } from "../fortran/fault";
import { heap } from "../fortran/memory";
import { fingerprint } from "./fingerprint";
import { hostFunctions } from "./host";

type AnyFunction = (...args: never[]) => unknown;
type Twin = (...args: unknown[]) => unknown;

export interface TwinInfo {
  /** Of the kernel and of each function that it calls, as they were generated. */
  fingerprints: number[];
  /** A letter for each result: "n" for a number or bigint, "l" for a logical, "c" for a complex number. */
  results: string;
}

/** Stands for an unallocated or absent array, which a correct program does not touch. */
const NO_ARRAY = new FortranArray(REAL8, undefined, new Float64Array(0), 0, [], [], []);

let enabled = true;

export function useWebAssembly(use: boolean): void {
  enabled = use;
}

/** A program's WebAssembly module, which is compiled when a kernel first needs it. */
export class Twins {
  private exports?: WebAssembly.Exports;

  constructor(
    private readonly base64: string,
    readonly kernels: Record<string, TwinInfo | undefined>,
    /** "file:line" of each place that can fault. */
    private readonly places: string[],
  ) {}

  find(name: string): Twin {
    this.exports ??= this.instantiate();
    return this.exports[name] as Twin;
  }

  private instantiate(): WebAssembly.Exports {
    const binary = Uint8Array.from(atob(this.base64), (character) => character.charCodeAt(0));
    const divisionByZero = (place: number): never => {
      throw new Fault("integer division by zero", this.places[place]);
    };
    const imports = { runtime: { heap: heap!, divisionByZero }, host: hostFunctions };
    return new WebAssembly.Instance(new WebAssembly.Module(binary), imports).exports;
  }
}

/**
 * An array goes as the address of its element (0, 0, ...) and its strides in bytes, but for the first.
 * Undefined if one lies outside the heap, or its first axis is not contiguous.
 */
function flatten(args: unknown[]): unknown[] | undefined {
  const flat: unknown[] = [];
  for (const arg of args) {
    if (arg === undefined) return undefined;
    if (typeof arg !== "object") flat.push(arg);
    else if (arg instanceof Complex) flat.push(arg.re, arg.im);
    else {
      const { block, numbers, origin, strides, type } = arg as FortranArray<unknown>;
      if (!block?.inHeap || strides[0] !== type.slots) return undefined;
      flat.push(numbers.byteOffset + origin * type.kind);
      for (let axis = 1; axis < strides.length; axis++) flat.push(strides[axis] * type.kind);
    }
  }
  return flat;
}

function unflatten(returned: unknown, results: string): unknown {
  if (!/[lc]/.test(results)) return returned;
  const flat = (Array.isArray(returned) ? returned : [returned]) as number[];
  const values = Array.from(results, (letter) => {
    const value = flat.shift()!;
    return letter === "c" ? new Complex(value, flat.shift()!) : letter === "l" ? value !== 0 : value;
  });
  return values.length === 1 ? values[0] : values;
}

/** `body`, or its twin where that can run. Editing `body` or one of its `callees` retires the twin. */
export function kernel<Body extends AnyFunction>(
  twins: Twins,
  name: string,
  body: Body,
  ...callees: AnyFunction[]
): Body {
  const info = twins.kernels[name];
  let isCurrent: boolean | undefined;
  let twin: Twin | undefined;
  const run = (...args: unknown[]): unknown => {
    isCurrent ??= [body, ...callees].every((part, k) => fingerprint(String(part)) === info?.fingerprints[k]);
    const flat = enabled && heap && isCurrent && flatten(args);
    if (!flat) return body(...(args.map((arg) => arg ?? NO_ARRAY) as never[]));
    twin ??= twins.find(name);
    try {
      return unflatten(twin(...flat), info!.results);
    } catch (error) {
      throw error instanceof WebAssembly.RuntimeError ? new Fault("a subscript is out of bounds") : error;
    }
  };
  return run as AnyFunction as Body;
}
