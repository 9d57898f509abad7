// What the compiler can tell about a mapping before the run.
import { constantOf, int, isMapped, isMappedArray, refer } from "../ir/build";
import { fixing } from "../ir/constants";
import type { Expr, Index } from "../ir/expressions";
import type { AlignSubscript, AxisFormat } from "../ir/mapping";
import type { Variable } from "../ir/program";
import { someExpr } from "../ir/walk";
import { combine, constant, identityOf, keyOf, type Linear, linear, linearKey, withoutBounds } from "./linear";
import { boundOf } from "../ir/bounds";

/** Index `i` of the axis sits at `stride * i + offset` of the root's axis `rootAxis`. */
interface Position {
  rootAxis: number;
  stride: number;
  offset: number;
}

export interface StaticAxis {
  format: AxisFormat;
  /** Absent if the axis is collapsed, or only the run can tell. */
  position?: Position;
}

export interface StaticMapping {
  /** The ultimate align target. Absent if the array is tied to it in a way that `axes` do not show. */
  root?: Variable;
  axes: StaticAxis[];
}

function unknown(variable: Variable): StaticMapping {
  return { axes: variable.dimensions.map((_, axis) => ({ format: variable.mapping?.formats?.[axis] ?? "scattered" })) };
}

export const staticMapping = (variable: Variable): StaticMapping => declaredMapping(variable, false);

/** `atFirst`: as a DYNAMIC object starts out. */
function declaredMapping(variable: Variable, atFirst: boolean): StaticMapping {
  const { mapping } = variable;
  if (!mapping) return { axes: variable.dimensions.map(() => ({ format: "collapsed" })) };
  const { placement } = mapping;
  if (!atFirst && (mapping.dynamic || variable.pointer)) return unknown(variable);
  if (placement.kind === "distribute" && placement.formats !== "transcriptive") {
    const axes = placement.formats.map(({ kind }, rootAxis): StaticAxis => {
      if (kind === "collapsed") return { format: kind };
      const format = kind === "block" || kind === "genBlock" ? "block" : "scattered";
      return { format, position: { rootAxis, stride: 1, offset: 0 } };
    });
    return { root: variable, axes };
  }
  if (placement.kind !== "align" || placement.target.kind !== "variable") return unknown(variable);
  const target = placement.target.variable;
  const outer = declaredMapping(target, atFirst);
  const axes = variable.dimensions.map((): StaticAxis => ({ format: "collapsed" }));
  let { root } = outer;
  placement.subscripts.forEach((subscript, targetAxis) => {
    const { format, position } = outer.axes[targetAxis];
    if (format === "collapsed") return;
    if (subscript.kind === "fixed") root = undefined;
    if (subscript.kind === "fixed" || subscript.kind === "replicated") return;
    const [stride, offset] = fixing("an alignment", () => affineMap(subscript, variable, target, targetAxis));
    const known = position && stride !== undefined && offset !== undefined;
    axes[subscript.axis] = {
      format,
      position: known
        ? {
            rootAxis: position.rootAxis,
            stride: position.stride * stride,
            offset: position.stride * offset + position.offset,
          }
        : undefined,
    };
    if (!known) root = undefined;
  });
  return { root, axes };
}

function affineMap(
  subscript: Extract<AlignSubscript, { axis: number }>,
  alignee: Variable,
  target: Variable,
  targetAxis: number,
): (number | undefined)[] {
  if (subscript.kind === "linear") return [constantOf(subscript.stride), constantOf(subscript.offset)];
  const stride = constantOf(subscript.stride ?? int(1));
  const first = constantOf(subscript.lower ?? boundOf(refer(target), targetAxis, "lower"));
  const lower = constantOf(boundOf(refer(alignee), subscript.axis, "lower"));
  return stride === undefined || first === undefined || lower === undefined ? [] : [stride, first - stride * lower];
}

/** Where a subscript sits on the root's axis. */
export function rootPosition({ stride, offset }: Position, subscript: Linear): Linear {
  return combine(constant(offset), subscript, stride);
}

/** Whether every processor is sure to have all of the array, as after `DISTRIBUTE A(*)`. */
export function isReplicated({ mapping, pointer }: Variable): boolean {
  const placement = mapping?.placement;
  if (!placement || mapping.dynamic || pointer) return false;
  if (placement.kind === "align")
    return placement.target.kind === "variable" && isReplicated(placement.target.variable);
  return (
    placement.kind === "distribute" &&
    !placement.onto &&
    placement.formats !== "transcriptive" &&
    placement.formats.every(({ kind }) => kind === "collapsed")
  );
}

export function distributedAxes(variable: Variable): number[] {
  return staticMapping(variable).axes.flatMap(({ format }, axis) => (format === "collapsed" ? [] : [axis]));
}

/** By axis of an array expression. */
export function axisFormats(expr: Expr): AxisFormat[] {
  const whole = expr.kind === "index" ? expr.base : expr;
  const isComponent = whole.kind === "component" && whole.base.rank === 0 && isMappedArray(whole.component);
  const declared = whole.kind === "variable" ? whole.variable : isComponent ? whole.component : undefined;
  if (!declared || isScatteredPart(expr))
    return Array<AxisFormat>(expr.rank).fill(someExpr(expr, isMapped) ? "scattered" : "collapsed");
  return staticMapping(declared).axes.flatMap(({ format }, axis) =>
    expr.kind !== "index" || expr.subscripts[axis].kind === "triplet" ? [format] : [],
  );
}

/** What holds of all the lists. One that lacks an axis may have any format there. */
export function commonFormats(rank: number, all: AxisFormat[][]): AxisFormat[] {
  return Array.from({ length: rank }, (_, axis) => {
    const found = all.map((known) => known[axis] ?? "scattered");
    return found.includes("scattered") ? "scattered" : found.includes("block") ? "block" : "collapsed";
  });
}

/** Of the target that ALLOCATE makes for a pointer. Empty if only the run can tell. */
export function formatsWhenAllocated(pointer: Variable): AxisFormat[] {
  const { kind } = pointer.mapping!.placement;
  if (kind === "inherit") return pointer.dimensions.map(() => "collapsed");
  return kind === "distribute" ? declaredMapping(pointer, true).axes.map(({ format }) => format) : [];
}

/** A column or plane that lies on one processor is better left to the loop round it, which may run there. */
export const isSpread = (expr: Expr): boolean =>
  isMapped(expr) && axisFormats(expr).some((format) => format !== "collapsed");

const isScatteredPart = (expr: Expr): boolean =>
  expr.kind === "index" && expr.subscripts.some((s) => s.kind !== "triplet" && s.rank > 0);

/** Differs for sections that surely lie differently, so that a copy between them moves most of their elements. */
export function formatsOf(section: Expr): string {
  return axisFormats(section).join();
}

/** Equal for elements that the directives put together, as they stand before any remapping. */
export function declaredPlace({ base, subscripts }: Index): string {
  if (base.kind !== "variable" || !base.variable.mapping) return "";
  const { root, axes } = declaredMapping(base.variable, true);
  const placement = root?.mapping?.placement;
  const formats = placement?.kind === "distribute" && typeof placement.formats === "object" ? placement.formats : [];
  const template =
    root && formats.length > 0
      ? [
          ...formats.map((format) => [format.kind, "size" in format && format.size && keyOf(format.size)]),
          ...root.dimensions.map(({ upper }) => upper && keyOf(upper)),
        ]
      : identityOf(base.variable);
  const places = axes.flatMap(({ format, position }, axis) =>
    format === "collapsed"
      ? []
      : [
          linearKey(
            rootPosition(
              position ?? { rootAxis: 0, stride: 1, offset: 0 },
              linear(withoutBounds(subscripts[axis] as Expr)),
            ),
          ),
        ],
  );
  return `${template}:${places}`;
}

/** Asks for shadow cells on one axis, and tells whether they are more than it had. */
export function widenShadow(variable: Variable, axis: number, low: number, high: number): boolean {
  const { mapping } = variable;
  const shadow = variable.dimensions.map((_, k): [number, number] => mapping?.shadow?.[k] ?? [0, 0]);
  if (!mapping || (shadow[axis][0] >= low && shadow[axis][1] >= high)) return false;
  variable.mapping = {
    ...mapping,
    shadow: shadow.with(axis, [Math.max(shadow[axis][0], low), Math.max(shadow[axis][1], high)]),
  };
  return true;
}
