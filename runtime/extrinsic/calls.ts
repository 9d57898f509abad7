// Calls from global code to LOCAL and SERIAL procedures.
import { bufferFor, bytesOf, copyRegion, storedPart, wholeOf } from "../distribution/copy";
import type { DistributedArray } from "../distribution/distributed-array";
import { progression } from "../distribution/sequence";
import { FortranArray, type Ref } from "../fortran/array";
import { CHARACTER, COMPLEX16, type ElementType, INTEGER8, LOGICAL4, REAL8 } from "../fortran/elements";
import { defer } from "../fortran/scope";
import { broadcast, broadcastValue } from "../parallel/collectives";
import { machine } from "../parallel/machine";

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
