// Which function computes an elemental intrinsic. Generated code calls it, and so does the folding of constants.

import { camelCase } from "../../base/names";

const IN_MATH = new Set("abs max min floor sqrt asinh acosh atanh hypot".split(" "));
/** The runtime has a quicker version of each for single precision, which rounds its result. */
export const ELEMENTARY = ["exp", "log", "sin", "cos", "pow"];
const BY_REAL_KIND = ["spacing", "rrspacing", "nearest"];

/** Such as ["Math", "sqrt"] or ["hpf", "long", "abs"]. `of` is the first argument's type, which is not complex. */
export function implementationOf(name: string, of: { base: string; kind?: number }): string[] {
  if (of.base === "integer" && of.kind === 8) return ["hpf", "long", name];
  if (name === "isnan") return ["Number", "isNaN"];
  if (ELEMENTARY.includes(name)) return ["hpf", of.kind === 4 ? `${name}Single` : name];
  if (BY_REAL_KIND.includes(name)) return ["hpf", `real${of.kind}`, name];
  return IN_MATH.has(name) ? ["Math", name] : ["hpf", camelCase(name)];
}
