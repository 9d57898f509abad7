// Fortran 2003 reallocates a whole allocatable array that is assigned one of another shape. Since programs written for
// later compilers rely on that, it is a fault here even without --runtime-checks.
import { binary, elemental, int, rootOf, text } from "../../ir/build";
import { writtenValueOf } from "../../ir/constants";
import type { Designator, Expr } from "../../ir/expressions";
import type { Variable } from "../../ir/program";
import { type Emitter, list, runtime } from "../emitter";
import { keyOf } from "../../analysis/linear";
import type { Axis } from "./elements";

/** That of an empty section may be negative. */
function trueExtent({ extent }: Axis): Expr {
  const constant = writtenValueOf(extent);
  if (constant !== undefined) return int(Math.max(0, constant));
  return elemental("max", extent, int(0));
}

/** The array of records, if the section is one cell of all of it. */
function splitWhole(section: Designator): Variable | undefined {
  const records = rootOf(section)?.parts?.[0];
  const outer = records && section.kind === "index" ? section.subscripts.slice(-records.dimensions.length) : [];
  return outer.every((s) => s.kind === "triplet" && !s.lower && !s.upper && !s.stride) ? records : undefined;
}

/** The comparison stays outside the call, so that a kernel can make it. */
export function requireSameShape(target: Designator, own: Axis[], given: Axis[], out: Emitter): void {
  const declared =
    target.kind === "variable" ? target.variable : target.kind === "component" ? target.component : splitWhole(target);
  if (!declared || !(declared.allocatable || declared.wasAllocatable) || rootOf(target)?.storage.class === "temporary")
    return;
  const differences = given.flatMap((other, axis): Expr[] =>
    keyOf(other.extent) === keyOf(own[axis].extent) ? [] : [binary("/=", trueExtent(own[axis]), trueExtent(other))],
  );
  if (differences.length === 0) return;
  const shapes = [own, given].map((axes) => list(axes.map(({ extent }) => extent)));
  out.when(
    differences.reduce((a, b) => binary("or", a, b)),
    out.nested((inner) => inner.evaluate(runtime("otherShape", [text(declared.spelling), ...shapes]))),
  );
}

/** The same for a DIM that only the run knows. */
export function requireAxis(dim: Expr, rank: number, out: Emitter): void {
  const isBad = binary("or", binary("<", dim, int(1)), binary(">", dim, int(rank)));
  if (out.statements.some((s) => s.kind === "if" && keyOf(s.branches[0].condition) === keyOf(isBad))) return;
  out.when(
    isBad,
    out.nested((inner) => inner.evaluate(runtime("badDim", [dim, int(rank)]))),
  );
}
