// What the compiler can tell about a mapping before the run.
import { constantOf, int, isMappedArray } from "../../ir/build";
import type { AlignSubscript } from "../../ir/mapping";
import type { Variable } from "../../ir/program";
import { combine, constant, type Linear } from "../linear";

/** Index `i` of the axis sits at `stride * i + offset` of the root's axis `rootAxis`. */
interface Position {
  rootAxis: number;
  stride: number;
  offset: number;
}

export interface StaticAxis {
  /** "block": a processor's indices are consecutive. "scattered": they may be anything. */
  format: "collapsed" | "block" | "scattered";
  /** Absent if the axis is collapsed, or only the run can tell. */
  position?: Position;
}

export interface StaticMapping {
  /** The ultimate align target. Absent if the array is tied to it in a way that `axes` do not show. */
  root?: Variable;
  axes: StaticAxis[];
}

function unknown(variable: Variable): StaticMapping {
  return { axes: variable.dimensions.map(() => ({ format: "scattered" })) };
}

export function staticMapping(variable: Variable): StaticMapping {
  const { mapping } = variable;
  if (!mapping) return { axes: variable.dimensions.map(() => ({ format: "collapsed" })) };
  const { placement } = mapping;
  if (mapping.dynamic || variable.pointer) return unknown(variable);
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
  const outer = staticMapping(target);
  const axes = variable.dimensions.map((): StaticAxis => ({ format: "collapsed" }));
  let { root } = outer;
  placement.subscripts.forEach((subscript, targetAxis) => {
    const { format, position } = outer.axes[targetAxis];
    if (format === "collapsed") return;
    if (subscript.kind === "fixed") root = undefined;
    if (subscript.kind === "fixed" || subscript.kind === "replicated") return;
    const [stride, offset] = affineMap(subscript, variable, target, targetAxis);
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
  const first = constantOf(subscript.lower ?? target.dimensions[targetAxis].lower);
  const lower = constantOf(alignee.dimensions[subscript.axis].lower);
  return stride === undefined || first === undefined || lower === undefined ? [] : [stride, first - stride * lower];
}

/** Where a subscript sits on the root's axis. */
export function rootPosition({ stride, offset }: Position, subscript: Linear): Linear {
  return combine(constant(offset), subscript, stride);
}

/** Asks for shadow cells on one axis. */
export function widenShadow(variable: Variable, axis: number, low: number, high: number, circular: boolean): void {
  if (!isMappedArray(variable)) return;
  const mapping = variable.mapping!;
  const shadow = variable.dimensions.map((_, k): [number, number] => mapping.shadow?.[k] ?? [0, 0]);
  shadow[axis] = [Math.max(shadow[axis][0], low), Math.max(shadow[axis][1], high)];
  const wraps = variable.dimensions.map((_, k) => Boolean(mapping.circular?.[k]) || (circular && k === axis));
  variable.mapping = { ...mapping, shadow, circular: wraps };
}
