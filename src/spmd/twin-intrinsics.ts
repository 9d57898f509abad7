// The elemental intrinsics that a kernel may hold. The type checker holds the WebAssembly back end to this list.
import { complexFunctions, hostFunctions } from "../../runtime/kernels/host";
import { camelCase } from "../base/names";
import { isString } from "./paths";
import { type ExprOf, isNumeric } from "./walk";

/** Those that a twin computes itself, by the type of the first argument. */
const COMPUTED = {
  real: ["abs", "sqrt", "aint", "floor", "ceiling", "anint", "nint", "max", "min", "sign", "dim", "isnan", "cmplx"],
  integer: [
    "abs",
    "max",
    "min",
    "iand",
    "ior",
    "ieor",
    "not",
    "sign",
    "dim",
    "mod",
    "modulo",
    "btest",
    "ibset",
    "ibclr",
    "ibits",
    "ishft",
    "shifta",
    "ishftc",
    "mvbits",
    "leadz",
    "trailz",
    "popcnt",
  ],
  complex: ["aimag", "conjg", "abs", "exp", "log", "sqrt"],
  logical: [],
  character: ["ichar", "len_trim", "index", "scan", "verify", "adjustl", "adjustr"],
} as const;

export type ComputedIntrinsic<Base extends keyof typeof COMPUTED> = (typeof COMPUTED)[Base][number];

export function hasTwin({ name, args: [first] }: ExprOf<"intrinsic">): boolean {
  if (!first || !(isNumeric(first.type) || isString(first.type))) return false;
  const base = first.type.base as keyof typeof COMPUTED;
  const computed: readonly string[] = COMPUTED[base];
  const hosted = base === "real" ? hostFunctions : base === "complex" ? complexFunctions : {};
  return name === "merge" || name === "char" || computed.includes(name) || Object.hasOwn(hosted, camelCase(name));
}
