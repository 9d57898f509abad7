// Arrays across calls (HPF 2.0 chapter 4 and section 6.3.2). What is moved on the way in goes back when the scope ends.
import { ASSUMED, type Bounds, extentOf, FortranArray, lowerBoundOf, lowerBounds } from "../fortran/array";
import { defer, enterScope, leaveScope } from "../fortran/scope";
import { packed } from "../fortran/association";
import { scatteredParts } from "../fortran/targets";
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

/** A copy of this processor's part of `array`, or of the matching part of `source`. */
export function ownPartOf<T>(array: AnyArray<T>, source = array): FortranArray<T> {
  const part = temporaryLike(array.type, array);
  assignArray(part, source);
  return part.local;
}

/** Stores back just the elements of a gathered copy that differ from `before`, since the others may have changed meanwhile. */
export function storeChanges<T>(array: AnyArray<T>, before: FortranArray<T>, whole: FortranArray<T>): void {
  const scope = enterScope();
  const current = temporaryLike(array.type, array);
  assignArray(current, array);
  takeChanges(current.local, [before, ownPartOf(array, whole)]);
  assignArray(array, current);
  leaveScope(scope);
}

/** Whether two sections of one array lie at different positions along some axis of its template. */
function lieApart(a: DistributedArray<unknown>, b: DistributedArray<unknown>): boolean {
  const endsOf = ({ ties, lower, shape }: DistributedArray<unknown>, rootAxis: number): number[] => {
    const { axis, stride, offset = NaN } = ties[rootAxis];
    if (axis === undefined) return [offset];
    return [lower[axis], lower[axis] + shape[axis] - 1].map((index) => stride * index + offset);
  };
  const isBelow = (low: number[], high: number[]): boolean => Math.max(...low) < Math.min(...high);
  return (
    a.root === b.root &&
    a.ties.some((_, axis) => isBelow(endsOf(a, axis), endsOf(b, axis)) || isBelow(endsOf(b, axis), endsOf(a, axis)))
  );
}

/** Whether two arrays have no element in common, so that a loop over them may be split. All processors answer alike. */
export function areApart(a: AnyArray<unknown> | undefined, b: AnyArray<unknown> | undefined): boolean {
  if (!a || !b) return false;
  const [one, other] = [DistributedArray.of(a), DistributedArray.of(b)];
  return !sharesStorage(one, other) || lieApart(one, other);
}

/** An operand of an assignment to `target`, or a copy of it if they may have elements in common. */
export function unaliased<T>(operand: DistributedArray<T>, target: AnyArray<unknown>): DistributedArray<T> {
  // Two views of the parts of records do not show that they overlap.
  if (areApart(operand, target) && !scatteredParts.has(operand.local.data)) return operand;
  const copy = temporaryLike(operand.type, operand);
  assignArray(copy, operand);
  return copy;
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
  const whole = gathered(actual, false);
  // The dummy may cover only the start of the actual, whose rest may be defined under another name.
  if (copyBack && whole.data !== DistributedArray.of(actual).local.data) {
    const before = ownPartOf(actual);
    defer(() => storeChanges(actual, before, whole));
  }
  return packed(whole, copyBack).shaped(...bounds);
}

/**
 * The actual with the dummy's mapping. Nothing moves if it has that already, and nothing moves in if `copyBack` is "out".
 * Unless it `isUsed`, the callee needs only its shape.
 */
export function remapped<T>(
  array: AnyArray<T>,
  placement: Placement,
  copyBack: boolean | "out",
  isUsed = true,
): DistributedArray<T> {
  const actual = DistributedArray.of(array);
  const dummy = actual.alias();
  const values = !isUsed ? "unused" : copyBack === "out" ? "dead" : copyBack ? "changing" : "live";
  if (placement !== INHERIT) dummy.remap(placement, placement.shadows, values);
  defer(() => {
    if (copyBack && isUsed && dummy.local.data !== actual.local.data) assignArray(actual, dummy);
    dummy.release();
  });
  return dummy;
}
