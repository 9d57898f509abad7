// Calls from global code to LOCAL and SERIAL procedures (HPF 2.0 section 11.1).
import { remapped } from "../distribution/arguments";
import { type Box, bufferFor, copyRegion, storedPart, wholeOf } from "../distribution/copy";
import { type AnyArray, DistributedArray } from "../distribution/distributed-array";
import { Layout, ownRoot } from "../distribution/mapping";
import { activeProcessors } from "../distribution/on";
import { progression } from "../distribution/sequence";
import { ASSUMED, FortranArray, type Triplet } from "../fortran/array";
import { shareArray, shareValue } from "../distribution/values";
import { CHARACTER, type ElementType, REAL8 } from "../fortran/elements";
import { Fault } from "../fortran/fault";
import { defer, enterScope, leaveScope } from "../fortran/scope";
import { allReduce, barrier } from "../parallel/collectives";
import { leader, machine, withProcessors } from "../parallel/machine";

/** By the callee's names for its dummies. */
export type GlobalActuals = Record<string, DistributedArray<unknown> | undefined>;

let globalActuals: GlobalActuals = {};

/** The indices that a processor owns along each axis, in increasing order. */
export function ownedBox<T>(array: DistributedArray<T>, rank = machine.rank): Box {
  const holds = array.layout.holds(rank);
  return array.shape.map((_, axis) => (holds ? array.ownedIndices(axis, rank) : progression(1, 0)));
}

/** Elements that this processor stores. It is a copy only if they are not evenly spaced in memory. */
export function storedElements<T>(array: DistributedArray<T>, box: Box, copyBack: boolean): FortranArray<T> {
  const region = storedPart(array, box);
  const triplets: Triplet[] = [];
  for (let axis = 0; axis < box.length && !region.box[axis].list; axis++) {
    const { first, step, count } = region.box[axis];
    const stride = count > 1 ? step : 1;
    triplets.push([first, first + stride * (count - 1), stride]);
  }
  if (triplets.length === box.length) return region.array.section(...triplets);
  const copy = bufferFor(region, true);
  if (copyBack) defer(() => copyRegion(region, wholeOf(copy)));
  return copy;
}

/** This processor's elements, in increasing global order. */
export const localPart = <T>(array: DistributedArray<T>, copyBack: boolean): FortranArray<T> =>
  storedElements(array, ownedBox(array), copyBack);

/** By processor. They are kept, since the schedules of copies are remembered by their layouts. */
const soleLayouts: Layout[] = [];
const ON_LEADER = ownRoot(() => (soleLayouts[leader()] ??= new Layout([], leader() > 0 ? [leader()] : undefined)));

/** The whole array on the processor that runs SERIAL code, and nothing on the others. Unless it `isUsed`, it has no values. */
export function onOneProcessor<T>(array: DistributedArray<T>, copyBack: boolean, isUsed = true): FortranArray<T> {
  return localPart(remapped(array, ON_LEADER, copyBack, isUsed), copyBack);
}

/** A gate's dummy under the bounds that the caller knows it by. */
export function withBoundsOf<T>(dummy: AnyArray<T>, actual: AnyArray<T>): DistributedArray<T> {
  if (dummy instanceof FortranArray) return DistributedArray.of(actual.rank === dummy.rank ? actual : dummy);
  return dummy.shape.join() === actual.shape.join() ? dummy.rebased(...actual.lower) : dummy;
}

/** The global array that a dummy of the running LOCAL procedure is part of. */
export function globalActual(dummy: string): DistributedArray<unknown> {
  const array = Object.hasOwn(globalActuals, dummy) ? globalActuals[dummy] : undefined;
  if (!array) throw new Fault(`'${dummy}' has no global actual argument in this call (HPF 2.0 section 11.7.1)`);
  return array;
}

/** Whatever was packed for the procedure is back in place when this returns. */
function runAlone(procedure: () => void): void {
  const scope = enterScope();
  machine.aloneDepth++;
  procedure();
  leaveScope(scope);
  machine.aloneDepth--;
}

/** Every active processor runs the procedure. */
export function callLocal(procedure: () => void, actuals: GlobalActuals = {}): void {
  globalActuals = actuals;
  if (activeProcessors().length === machine.active.length) runAlone(procedure);
  else withProcessors(activeProcessors(), () => runAlone(procedure));
  globalActuals = {};
}

/**
 * A LOCAL call is over only when every processor has returned (section 11.1.1). A program can tell: a receive from any
 * source could else take a message of the next call, and global code could print after another processor's STOP.
 */
export const awaitReturns = barrier;

export function callSerial(procedure: () => void): void {
  if (machine.rank === leader()) runAlone(procedure);
}

/** The value that the procedure left on the processor `from`: the one that runs SERIAL code, unless it is given. */
export const serialValue = <T>(type: ElementType<T>, value: T, from = leader()): T => shareValue(type, from, value);

export const serialString = (value: string, from?: number): string => serialValue(CHARACTER(value.length), value, from);

/** Gives every processor's copy the elements that the procedure left there. */
export const shareSerialArray = <T>(array: FortranArray<T>, from = leader()): void => shareArray(from, array);

/** What an assumed-size dummy may reach: the whole of an array, or all that follows an element. */
export function sequenceFrom<T>(actual: FortranArray<T>): FortranArray<T> {
  return actual.shaped(actual.rank > 0 ? actual.size : ASSUMED);
}

export function shareSerialSequence<T>(actual: FortranArray<T> | undefined, from?: number): void {
  if (!actual || machine.active.length === 1) return;
  // Processors may differ in how much memory follows an element.
  shareSerialArray(actual.shaped(allReduce(REAL8, sequenceFrom(actual).size, Math.min)), from);
}
