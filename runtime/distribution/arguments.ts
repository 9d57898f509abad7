// Arrays across calls (HPF 2.0 chapter 4 and section 6.3.2). What is moved on the way in goes back when the scope ends.
import { temporary } from "../fortran/allocation";
import { type Bounds, extents, FortranArray, lowerBounds } from "../fortran/array";
import { defer } from "../fortran/scope";
import { assignArray } from "./copy";
import { type AnyArray, DistributedArray } from "./distributed-array";
import { INHERIT, type Placement } from "./mapping";

/** The whole array on every processor. */
export function gathered<T>(array: AnyArray<T>, copyBack: boolean): FortranArray<T> {
  if (array instanceof FortranArray) return array;
  const whole = array.gather();
  if (copyBack) defer(() => assignArray(array, whole));
  return whole;
}

/** The actual under an explicit-shape dummy's bounds. Another shape means sequence association. */
export function asShaped<T>(actual: AnyArray<T>, copyBack: boolean, ...bounds: Bounds[]): AnyArray<T> {
  if (extents(bounds).join() === actual.shape.join()) return actual.rebased(...lowerBounds(bounds));
  const whole = gathered(actual, copyBack);
  if (whole.isContiguous) return whole.shaped(...bounds);
  const copy = temporary(whole.type, ...whole.shape);
  assignArray(copy, whole);
  if (copyBack) defer(() => assignArray(whole, copy));
  return copy.shaped(...bounds);
}

/** The actual with the dummy's mapping. Nothing moves if it has that already. */
export function remapped<T>(array: AnyArray<T>, placement: Placement, copyBack: boolean): DistributedArray<T> {
  const actual = DistributedArray.of(array);
  const dummy = actual.rebased(...actual.lower);
  if (placement !== INHERIT) {
    const { root, ties } = placement.place(actual.lower, actual.shape);
    if (root.layout.through(ties).key === actual.layout.key) Object.assign(dummy, { root, ties });
    else Object.assign(dummy, { shadows: placement.shadows }).remap({ place: () => ({ root, ties }) });
  }
  defer(() => {
    if (copyBack && dummy.local.block !== actual.local.block) assignArray(actual, dummy);
    dummy.release();
  });
  return dummy;
}
