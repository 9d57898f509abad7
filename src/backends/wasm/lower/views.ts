// Arrays: their elements, their sections, and new ones.
import type { NumericType } from "../../../ir/types";
import { splitOf } from "../flat/polynomial";
import type { Step } from "../flat/steps";
import { repeated, store, when } from "../flat/steps";
import { add, allOf, get, i32, integerOf, mul, newLocal, not, op, sub, type Value } from "../flat/values";
import { set } from "../flat/steps";
import { type Axis, bytesOf, read, scalarAt, type View, write } from "./bindings";
import type { Builder } from "./builder";
import { allocate } from "./stack";

/** The extent of the last axis of an assumed size. */
const UNBOUNDED = 2 ** 30;

export interface Range {
  lower: Value;
  upper?: Value;
}

export const upperOf = ({ lower, extent }: Axis): Value => sub(add(lower, extent), i32(1));

export function elementAt({ element, origin, axes, region, length }: View, subscripts: Value[]): View {
  const scalar = scalarAt(
    element,
    subscripts.reduce((sum, index, axis) => add(sum, mul(index, axes[axis].stride)), origin),
    region,
  );
  return length ? { ...scalar, length } : scalar;
}

export const startOf = (view: View): View =>
  elementAt(
    view,
    view.axes.map(({ lower }) => lower),
  );

/** As an unsigned number, so that bounds far apart do not overflow. */
export function tripCount(first: Value, last: Value, step: Value): Value {
  // As in `i-2:i+2`, whose loop can then be written out.
  const gap = splitOf(sub(last, first));
  if (first.kind !== "constant" && gap.changing === i32(0)) return tripCount(i32(0), i32(gap.known), step);
  const count = (low: Value, high: Value, stride: Value): Value =>
    op("select", add(op("i32.div_u", sub(high, low), stride), i32(1)), i32(0), op("i32.le_s", low, high));
  return op("select", count(first, last, step), count(last, first, sub(i32(0), step)), op("i32.gt_s", step, i32(0)));
}

/** The elements from `start` on, in column-major order. */
export function laidOut(out: Builder, start: View, axes: Pick<Axis, "lower" | "extent">[]): View {
  let [stride, { origin }] = [start.length ?? i32(bytesOf(start.element)), start];
  const placed = axes.map(({ lower, extent }) => {
    const axis = { stride: out.hold(stride), lower, extent };
    origin = sub(origin, mul(lower, axis.stride));
    stride = mul(axis.stride, extent);
    return axis;
  });
  return { ...start, origin, axes: placed, safe: false };
}

function measured(out: Builder, ranges: Range[]): Pick<Axis, "lower" | "extent">[] {
  return ranges.map(({ lower, upper }) => ({
    lower: out.hold(lower),
    extent: upper ? out.hold(op("i32.max", add(sub(upper, lower), i32(1)), i32(0))) : i32(UNBOUNDED),
  }));
}

export function shaped(out: Builder, sequence: View, ranges: Range[]): View {
  return laidOut(out, startOf(sequence), measured(out, ranges));
}

export function rebased(view: View, lower: Value[]): View {
  const { origin } = elementAt(
    view,
    view.axes.map((axis, k) => sub(axis.lower, lower[k])),
  );
  return { ...view, origin, axes: view.axes.map((axis, k) => ({ ...axis, lower: lower[k] })) };
}

export function section(view: View, subscripts: (Value | { first?: Value; last?: Value; step?: Value })[]): View {
  const axes: Axis[] = [];
  const corner = subscripts.map((subscript, k) => {
    if ("id" in subscript) return subscript;
    const axis = view.axes[k];
    const { first = axis.lower, last = upperOf(axis), step = i32(1) } = subscript;
    const isWhole = !subscript.first && !subscript.last && step === i32(1);
    axes.push({
      stride: mul(axis.stride, step),
      lower: i32(1),
      extent: isWhole ? axis.extent : tripCount(first, last, step),
    });
    return sub(first, step);
  });
  return { ...elementAt(view, corner), axes };
}

export function newArray(out: Builder, element: NumericType, ranges: Range[], zeroed: boolean, length?: Value): View {
  const axes = measured(out, ranges);
  const factors = [length ?? i32(bytesOf(element)), ...axes.map(({ extent }) => extent)];
  const start = { ...scalarAt(element, allocate(out, factors), out.module.regionOf({})), length };
  if (zeroed) {
    const vectors = out.hold(op("i32.div_u", add(factors.reduce(mul), i32(15)), i32(16)));
    const access = { type: "v128", bytes: 16, offset: 0, region: start.region, safe: false } as const;
    out.emit(
      repeated(vectors, (k) => [
        store({ ...access, address: add(start.origin, mul(k, i32(16))) }, op("v128.const i32x4 0 0 0 0")),
      ]),
    );
  }
  return laidOut(out, start, axes);
}

/** For arrays of numbers, of one shape. */
export function copy(to: View, from: View, positions: Value[] = []): Step[] {
  const axis = from.axes.length - 1 - positions.length;
  if (axis >= 0) return [repeated(from.axes[axis].extent, (k) => copy(to, from, [k, ...positions]))];
  const [target, source] = [to, from].map((view) =>
    elementAt(
      view,
      positions.map((k, at) => add(k, view.axes[at].lower)),
    ),
  );
  return [write(target, read(source))];
}

/** The array in consecutive memory for the call that follows, through a copy if need be. */
export function packed(out: Builder, given: View, copyBack: boolean): View {
  const view = out.held(given);
  const dense = laidOut(out, startOf(view), view.axes);
  const fits = (axis: Axis, k: number): Value =>
    op("i32.either", op("i32.eq", axis.stride, dense.axes[k].stride), op("i32.le_s", axis.extent, i32(1)));
  const isContiguous = out.hold(allOf(view.axes.map(fits)));
  if (integerOf(isContiguous) === 1) return startOf(view);
  const start = newLocal("i32");
  const copyIn = out.collect(() => {
    const room = allocate(out, [i32(bytesOf(view.element)), ...view.axes.map(({ extent }) => extent)]);
    out.emit(set(start, room), ...copy(laidOut(out, scalarAt(view.element, room, view.region), view.axes), view));
  });
  out.emit(...when(isContiguous, [set(start, startOf(view).origin)], copyIn));
  const sequence = scalarAt(view.element, out.hold(get(start)), view.region);
  if (copyBack) out.afterCall.push(...when(not(isContiguous), copy(view, laidOut(out, sequence, view.axes))));
  return sequence;
}
