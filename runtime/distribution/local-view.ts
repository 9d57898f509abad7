// The array's own memory under the subscripts of a nest, and the references for which that needs no plan.
import { FortranArray } from "../fortran/array";
import type { DistributedArray } from "./distributed-array";
import type { Layout, Link } from "./layout";
import type { Reach } from "./reach";
import { nth, progression } from "./sequence";

/** On one axis the nest's subscript `s` is `first + step * s` of the array's own storage. */
export interface AxisView {
  first: number;
  step: number;
}

export const AS_STORED: AxisView = { first: 0, step: 1 };

/** `views` has nothing for an axis that is as stored. */
export function viewOf<T>(array: DistributedArray<T>, views: readonly (AxisView | undefined)[]): FortranArray<T> {
  const { local } = array;
  const strides = local.strides.slice();
  let { origin } = local;
  for (let axis = 0; axis < views.length; axis++) {
    const view = views[axis] ?? AS_STORED;
    origin += strides[axis] * view.first;
    strides[axis] *= view.step;
  }
  return new FortranArray(array.type, local.block, local.data, origin, strides, array.lower, array.shape);
}

/** Whether, along one axis of the processor grid, each iteration runs where the elements that it reaches are. */
function goesWith(link: Link, home: Link, reaches: readonly Reach[], writes: boolean): boolean {
  const { dealing, axis, stride, offset } = link;
  if (dealing !== home.dealing) return false;
  if (offset === undefined) return !writes || home.offset === undefined;
  if (home.offset === undefined) return false;
  if (axis === undefined) return home.axis === undefined && dealing.owner(offset) === dealing.owner(home.offset);
  const { loop, scale, low, high } = reaches[axis];
  const position = stride * low + offset;
  if (low !== high || home.axis !== loop?.axis) return false;
  if (loop) return home.stride === stride * scale && home.offset === position;
  return dealing.owner(position) === dealing.owner(home.offset);
}

/** Whether no processor needs a message for the reference. `home` is the layout of the iterations. */
export function liesWith(home: Layout, layout: Layout, reaches: readonly Reach[], writes: boolean): boolean {
  for (let axis = 0; axis < reaches.length; axis++) if (reaches[axis].period) return false;
  if (!writes && layout.isEverywhere) return true;
  const { links } = layout;
  if (layout.members !== home.members || links.length !== home.links.length) return false;
  for (let k = 0; k < links.length; k++) if (!goesWith(links[k], home.links[k], reaches, writes)) return false;
  return true;
}

const ONCE = progression(0, 1);

/** NaN if the axis is packed, and has no such index. */
function storedAt<T>(array: DistributedArray<T>, axis: number, index: number): number {
  if (!array.packings[axis]) return index;
  return array.has(axis, index) ? array.stored(axis, progression(index, 1)).first : NaN;
}

/** For a reference that lies with this processor's iterations. Undefined if its elements are not evenly spaced. */
export function ownViews<T>(array: DistributedArray<T>, reaches: readonly Reach[]): AxisView[] | undefined {
  const views: AxisView[] = [];
  for (let axis = 0; axis < reaches.length; axis++) {
    const { loop, scale, low, byPosition } = reaches[axis];
    const isPacked = array.packings[axis] !== undefined;
    if (!byPosition && !isPacked) continue;
    if (loop && !byPosition) return undefined;
    const indices = loop ? loop.mine : ONCE;
    const last = indices.count - 1;
    const first = storedAt(array, axis, scale * nth(indices, 0) + low);
    const step = last > 0 ? (storedAt(array, axis, scale * nth(indices, last) + low) - first) / last : 1;
    // A list is in order, so it has no gaps if its ends leave no room for any.
    const hasList = indices.list !== undefined || array.packings[axis]?.owned.list !== undefined;
    if (Number.isNaN(first + step) || (hasList && Math.abs(step) !== 1)) return undefined;
    views[axis] = { first: byPosition ? first : first - low, step };
  }
  return views;
}

/** A nest's local array that holds all of `array`, under just the bounds of that. */
export function asWhole<T>(local: FortranArray<T>, { lower, shape }: DistributedArray<T>): FortranArray<T> {
  return new FortranArray(local.type, local.block, local.data, local.origin, local.strides, lower, shape);
}
