// An argument on its way to C or JavaScript.
import type { DistributedArray } from "../distribution/distributed-array";
import { temporary } from "../fortran/allocation";
import { FortranArray, type Ref } from "../fortran/array";
import { CHARACTER, type ElementType } from "../fortran/elements";
import { sequenceFrom } from "./calls";

export interface ForeignArgument {
  name: string;
  /** Of a scalar that is not a string. */
  type?: ElementType<unknown>;
  /** Undefined if the argument is absent. */
  data: Ref<unknown> | FortranArray<unknown> | undefined;
  intent?: "in" | "out" | "inout";
  /** `data` is the actual as it came: a whole array, or the element at which the dummy starts. */
  assumedSize?: boolean;
  /** The global array that `data` is this processor's part of. */
  whole?: DistributedArray<unknown>;
}

/** Undefined for a scalar. */
export function arrayIn({ data, assumedSize }: ForeignArgument): FortranArray<unknown> | undefined {
  if (!(data instanceof FortranArray)) return undefined;
  return assumedSize ? sequenceFrom(data) : data.rank > 0 ? data : undefined;
}

export function scalarTypeOf({ type, data }: ForeignArgument): ElementType<unknown> {
  return type ?? CHARACTER((data!.value as string).length);
}

/** A scalar in memory, where storing a value rounds, wraps or pads it to its type. */
export function cellOf<T>(type: ElementType<T>, value: T): FortranArray<T> {
  const cell = temporary(type, 1).cell(1);
  cell.value = value;
  return cell;
}
