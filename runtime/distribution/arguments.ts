// Arrays across calls (HPF 2.0 chapter 4 and section 6.3.2). What is moved on the way in goes back when the scope ends.
import { ASSUMED, type Bounds, extentOf, FortranArray, lowerBoundOf, lowerBounds } from "../fortran/array";
import { defer } from "../fortran/scope";
import { packed } from "../fortran/association";
import { machine } from "../parallel/machine";
import { assignArray, sharesStorage } from "./copy";
import { takeChanges } from "./delivery";
import { type AnyArray, DistributedArray } from "./distributed-array";
import { temporaryLike } from "./lifetimes";
import { INHERIT, type Placement } from "./mapping";

/** The whole array on every processor. */
export function gathered<T>(array: AnyArray<T>, copyBack: boolean): FortranArray<T> {
  if (array instanceof FortranArray) return array;
  if (machine.size === 1 || array.layout.isEverywhere) {
    const { type, block, data, origin, strides } = array.local;
    const own = new FortranArray(type, block, data, origin, strides, array.lower, array.shape);
    if (own.isContiguous) return own;
  }
  const whole = array.gather();
  if (copyBack) defer(() => assignArray(array, whole));
  return whole;
}

/**
 * As `gathered`, for a callee that may define other parts of the array under another name. Only the elements that it
 * changes in this copy go back.
 */
export function gatheredForChanges<T>(array: AnyArray<T>): FortranArray<T> {
  const whole = gathered(array, false);
  if (array instanceof FortranArray || whole.data === array.local.data) return whole;
  const ownPartOf = (source: AnyArray<T>): DistributedArray<T> => {
    const part = temporaryLike(array.type, array);
    assignArray(part, source);
    return part;
  };
  const before = ownPartOf(array);
  defer(() => {
    const [current, after] = [ownPartOf(array), ownPartOf(whole)];
    takeChanges(current.local, [before.local, after.local]);
    assignArray(array, current);
  });
  return whole;
}

/** Whether two arrays have no storage in common, so that a loop over them may be split. All processors answer alike. */
export function areApart(a: AnyArray<unknown> | undefined, b: AnyArray<unknown> | undefined): boolean {
  return a !== undefined && b !== undefined && !sharesStorage(DistributedArray.of(a), DistributedArray.of(b));
}

/** The actual under an explicit-shape or assumed-size dummy's bounds. Another shape means sequence association. */
export function asShaped<T>(actual: AnyArray<T>, copyBack: boolean, ...bounds: Bounds[]): AnyArray<T> {
  let fits = bounds.length === actual.rank;
  let isRebased = false;
  for (let axis = 0; fits && axis < bounds.length; axis++) {
    const extent = extentOf(bounds[axis]);
    fits = extent === actual.shape[axis] || extent === ASSUMED;
    isRebased ||= lowerBoundOf(bounds[axis]) !== actual.lower[axis];
  }
  if (fits) return isRebased ? actual.rebased(...lowerBounds(bounds)) : actual;
  return packed(copyBack ? gatheredForChanges(actual) : gathered(actual, false), copyBack).shaped(...bounds);
}

/** The actual with the dummy's mapping. Nothing moves if it has that already. */
export function remapped<T>(array: AnyArray<T>, placement: Placement, copyBack: boolean): DistributedArray<T> {
  const actual = DistributedArray.of(array);
  const dummy = actual.alias();
  if (placement !== INHERIT) {
    dummy.remap(placement, placement.shadows);
  }
  defer(() => {
    if (copyBack && dummy.local.data !== actual.local.data) assignArray(actual, dummy);
    dummy.release();
  });
  return dummy;
}
