// Arrays across calls (HPF 2.0 chapter 4 and section 6.3.2). What is moved on the way in goes back when the scope ends.
import { temporary } from "../fortran/allocation";
import { type Bounds, extents, FortranArray, lowerBounds, type Ref } from "../fortran/array";
import { CHARACTER, COMPLEX16, type ElementType, INTEGER8, LOGICAL4, REAL8 } from "../fortran/elements";
import { defer } from "../fortran/scope";
import { broadcast, broadcastValue } from "../parallel/collectives";
import { machine } from "../parallel/machine";
import { assignArray, bufferFor, bytesOf, copyRegion, storedPart, wholeOf } from "./copy";
import { type AnyArray, DistributedArray } from "./distributed-array";
import { INHERIT, type Placement } from "./mapping";
import { progression } from "./sequence";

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

/** This processor's elements, in increasing global order (section 11.1.1). */
export function localPart<T>(array: DistributedArray<T>): FortranArray<T> {
  const holds = array.layout.holds(machine.rank);
  const region = storedPart(
    array,
    array.shape.map((_, axis) => (holds ? array.ownedIndices(axis, machine.rank) : progression(1, 0))),
  );
  if (region.box.every(({ list }) => !list)) {
    const part = array.local.section(
      ...region.box.map(({ first, step, count }) => [first, first + step * (count - 1), step] as const),
    );
    if (part.isContiguous) return part;
  }
  const copy = bufferFor(region, true);
  defer(() => copyRegion(region, wholeOf(copy)));
  return copy;
}

export function callLocal(procedure: () => void): void {
  machine.aloneDepth++;
  procedure();
  machine.aloneDepth--;
}

function typeOf(value: unknown): ElementType<unknown> {
  if (typeof value === "string") return CHARACTER(value.length);
  return typeof value === "number"
    ? REAL8
    : typeof value === "bigint"
      ? INTEGER8
      : typeof value === "boolean"
        ? LOGICAL4
        : COMPLEX16;
}

/** Processor 0 runs the procedure, and hands on what it may have defined (section 11.1.2). */
export function callSerial(procedure: () => void, ...results: Ref<unknown>[]): void {
  if (machine.rank === 0) callLocal(procedure);
  for (const result of results) {
    if (result instanceof FortranArray && result.rank > 0) {
      const buffer = bufferFor(wholeOf(result), true);
      broadcast(0, bytesOf(buffer));
      copyRegion(wholeOf(result), wholeOf(buffer));
    } else result.value = broadcastValue(typeOf(result.value), 0, result.value);
  }
}
