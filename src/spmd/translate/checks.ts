// The tests that --runtime-checks puts round a reference. Without it, each of these gives back what it was given.
import { rootOf } from "../../ir/build";
import { writtenValueOf } from "../../ir/constants";
import { writtenName } from "../../ir/designators";
import type * as ir from "../../ir/expressions";
import type { Variable } from "../../ir/program";
import { ABSENT, integer, list, runtime, STRING, string, unwrap } from "../build";
import type * as spmd from "../ir";
import type { Context } from "./context";

/** What lowering made is right by construction, and has bounds of its own. */
function isChecked(context: Context, designator: ir.Expr): boolean {
  return context.options.runtimeChecks === true && (rootOf(designator)?.storage.class ?? "temporary") !== "temporary";
}

/** The value in a holder that may be empty. */
export function required(
  context: Context,
  { spelling }: Variable,
  holder: spmd.Expr,
  state: "allocated" | "associated" | "present",
): spmd.Expr {
  const { type } = holder;
  if (!context.options.runtimeChecks || type.base !== "optional") return unwrap(holder);
  return runtime("required", [string(spelling), string(state), holder], type.of);
}

/** Legacy code declares a dummy `A(1)` or `A(N, 1)` to mean an assumed size. */
function isOpenEnded(array: ir.Expr, axis: number): boolean {
  if (array.kind !== "variable" || array.variable.storage.class !== "dummy") return false;
  const { dimensions, shape } = array.variable;
  return shape === "explicit" && axis === dimensions.length - 1 && writtenValueOf(dimensions[axis].upper) === 1;
}

export function checkedSubscripts(
  context: Context,
  { base }: ir.Index,
  array: spmd.Expr,
  subscripts: spmd.Expr[],
): spmd.Expr[] {
  if (!isChecked(context, base)) return subscripts;
  return subscripts.map((index, axis) =>
    isOpenEnded(base, axis)
      ? index
      : runtime("subscript", [string(writtenName(base)), array, integer(axis), index], index.type),
  );
}

export function checkedSection(
  context: Context,
  { base }: ir.Index,
  array: spmd.Expr,
  subscripts: (spmd.Expr | spmd.Triplet)[],
): spmd.Expr {
  if (!isChecked(context, base) || isOpenEnded(base, base.rank - 1)) return array;
  const written = subscripts.map((s) =>
    s.kind === "triplet" ? list([s.lower, s.upper, s.stride].map((part) => part ?? ABSENT)) : s,
  );
  return runtime("sectionOf", [string(writtenName(base)), array, ...written], array.type);
}

export function checkedString(
  context: Context,
  substring: ir.Substring,
  text: spmd.Expr,
  ends: spmd.Expr[],
): spmd.Expr {
  return context.options.runtimeChecks
    ? runtime("withSubstring", [string(writtenName(substring)), text, ...ends], STRING)
    : text;
}
