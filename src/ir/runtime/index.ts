// The table of what generated code may name in the runtime. Analyses ask it, and never go by a function's spelling.
import type * as exported from "../../../runtime";
import type * as core from "../../../runtime/core";
import type { NumericType } from "../types";
import { DISTRIBUTION } from "./distribution";
import { EXTRINSIC } from "./extrinsic";
import { FORTRAN } from "./fortran";
import { INTRINSICS } from "./intrinsics";
import { IO } from "./io";
import { KERNELS } from "./kernels";
import { LIBRARY } from "./library";
import { MESSAGE_PASSING } from "./message-passing";
import { NESTS } from "./nests";
import { COLLECTIVE, type FunctionProperties, LOCAL, type Properties, type Table } from "./properties";

const CORE: Table<typeof core> = {
  ...DISTRIBUTION,
  ...FORTRAN,
  ...INTRINSICS,
  ...IO,
  ...KERNELS,
  ...NESTS,
  stop: { ...COLLECTIVE, neverReturns: true },
  errorStop: { ...COLLECTIVE, neverReturns: true },
  exit: COLLECTIVE,
};

const BEYOND_CORE = { ...EXTRINSIC, ...MESSAGE_PASSING, ...LIBRARY };
const EXPORTS: Table<typeof exported> = { ...CORE, ...BEYOND_CORE };

type StaticMethod = {
  [Class in "FortranArray" | "DistributedArray"]: `${Class}.${keyof (typeof exported)[Class] & string}`;
}["FortranArray" | "DistributedArray"];

const STATIC_METHODS = {
  "FortranArray.over": { ...LOCAL, bounds: "inLastArgument" },
  "DistributedArray.of": COLLECTIVE,
} satisfies Partial<Record<StaticMethod, FunctionProperties>>;

export type RuntimeName = keyof typeof EXPORTS | keyof typeof STATIC_METHODS;

export const RUNTIME_TABLE: Readonly<Record<RuntimeName, Properties>> = { ...EXPORTS, ...STATIC_METHODS };

export const isRuntimeName = (name: string): name is RuntimeName => Object.hasOwn(RUNTIME_TABLE, name);

/** Whether `runtime/core.ts` has it. */
export const isInCore = (name: RuntimeName): boolean => !Object.hasOwn(BEYOND_CORE, name);

/** For a name that is computed, such as that of an intrinsic procedure. */
export function runtimeName(name: string): RuntimeName {
  if (!isRuntimeName(name)) throw new Error(`the runtime has no '${name}'`);
  return name;
}

/** The runtime's ElementType for a numeric type, such as REAL8. */
export function elementTypeName({ base, kind }: NumericType): RuntimeName {
  return runtimeName(`${base.toUpperCase()}${base === "complex" ? 2 * kind : kind}`);
}

/** A constant has none of a function's properties. */
export function propertiesOf(name: RuntimeName): Partial<FunctionProperties> {
  const row = RUNTIME_TABLE[name];
  return row.is === "function" ? row : {};
}
