// Combining scatters (HPF 2.0 section 7.4.4). The result is built in even runs, so that an owner is found by a division.
import type { AnyArray } from "../distribution/distributed-array";
import { temporary } from "../fortran/allocation";
import type { FortranArray } from "../fortran/array";
import { INTEGER4, type NumberData } from "../fortran/elements";
import { Fault } from "../fortran/fault";
import { machine } from "../parallel/machine";
import { copyArray, Frame, partOfResult } from "./frame";
import {
  type ArrayResult,
  type ElementOf,
  type Integer,
  isMapped,
  type Operand,
  resultFor,
  scoped,
  volume,
} from "./operands";
import { Operation, type Operator } from "./operations";
import { copyElement, dataOf, fill, onesOf } from "./parts";
import { dealOut, dealtBy, lengthsDealt, Runs } from "./runs";

/** The target of an element whose mask is false. */
const NOWHERE = -1;

function addAxis(
  targets: Int32Array,
  indices: NumberData,
  mask: NumberData | undefined,
  shape: readonly number[],
  axis: number,
): void {
  const extent = shape[axis] | 0;
  const stride = volume(shape.slice(0, axis)) | 0;
  for (let k = 0, count = targets.length; k < count; k++) {
    const index = indices[k];
    if (mask && !mask[k]) targets[k] = NOWHERE;
    else if (index >= 1 && index <= extent) targets[k] = (axis === 0 ? 0 : targets[k]) + (index - 1) * stride;
    else throw new Fault(`INDX${axis + 1} of a scatter is ${index}, but must be from 1 to ${extent}`);
  }
}

/** For each element of this processor's part: its position in a BASE of the given shape. */
function targetsOf(
  frame: Frame,
  indices: Operand<Integer>[],
  mask: Operand<boolean> | undefined,
  shape: readonly number[],
): Int32Array {
  const targets = dataOf(temporary(INTEGER4, volume(frame.extents))) as Int32Array;
  scoped(() => {
    const chosen = frame.takeMask(mask);
    indices.forEach((index, axis) => scoped(() => addAxis(targets, frame.takeIntegers(index), chosen, shape, axis)));
  });
  return targets;
}

function accumulate<T>(operation: Operation<T>, totals: NumberData, values: NumberData, targets: NumberData): void {
  const { isPlainSum } = operation;
  for (let k = 0, count = targets.length; k < count; k++) {
    const target = targets[k];
    if (target === NOWHERE) continue;
    if (isPlainSum) totals[target] += values[k];
    else operation.apply(totals, target, values, k);
  }
}

/** For a BASE that is small beside ARRAY: each processor combines into a whole one of its own, and deals that out. */
function combineFirst<T>(
  operation: Operation<T>,
  run: FortranArray<T>,
  runs: Runs,
  values: NumberData,
  targets: Int32Array,
): void {
  const totals = fill(temporary(run.type, runs.size), operation.identity);
  accumulate(operation, dataOf(totals), values, targets);
  const own = dealOut(
    totals,
    machine.active.map((_, place) => runs.lengthOf(place)),
  );
  machine.active.forEach((_, place) => scoped(() => operation.applyAll(run, dealtBy(place, runs.length, own))));
}

/** Sends each value, with its position in the run, to the processor that has the run. */
function sendFirst<T>(
  operation: Operation<T>,
  run: FortranArray<T>,
  runs: Runs,
  values: NumberData,
  targets: Int32Array,
): void {
  const { type } = run;
  const runLength = runs.lengthOf(0) | 0;
  const lengths = new Int32Array(machine.active.length);
  for (let k = 0; k < targets.length; k++) if (targets[k] !== NOWHERE) lengths[(targets[k] / runLength) | 0]++;
  let total = 0;
  const next = lengths.map((length) => (total += length) - length);
  const [sortedValues, sortedTargets] = [temporary(type, total), temporary(INTEGER4, total)];
  const [toValues, toTargets] = [dataOf(sortedValues), dataOf(sortedTargets)];
  for (let k = 0; k < targets.length; k++) {
    const target = targets[k];
    if (target === NOWHERE) continue;
    const place = (target / runLength) | 0;
    toTargets[next[place]] = target - place * runLength;
    copyElement(type, toValues, next[place]++, values, k);
  }
  const incoming = lengthsDealt([...lengths]);
  const [ownValues, ownTargets] = [dealOut(sortedValues, [...lengths]), dealOut(sortedTargets, [...lengths])];
  incoming.forEach((length, place) =>
    scoped(() =>
      accumulate(
        operation,
        dataOf(run),
        dataOf(dealtBy(place, length, ownValues)),
        dataOf(dealtBy(place, length, ownTargets)),
      ),
    ),
  );
}

/** After BASE come an index for each of its axes, and then the mask. */
type Scattered = [
  array: AnyArray<unknown>,
  base: AnyArray<unknown>,
  ...rest: (Operand<Integer> | Operand<boolean> | undefined)[],
];

function scatter(operator: Operator, args: Scattered): AnyArray<unknown> {
  const [array, base, ...rest] = args;
  const [indices, mask] = [
    rest.slice(0, base.rank) as Operand<Integer>[],
    rest[base.rank] as Operand<boolean> | undefined,
  ];
  const isShared = args.some(isMapped);
  const frame = Frame.of([array, ...rest], isShared);
  const operation = new Operation(base.type, operator);
  const result = Frame.of([base], isShared).create(base.type);
  scoped(() => {
    const targets = targetsOf(frame, indices, mask, base.shape);
    const isCount = array.type.category !== base.type.category;
    const values = dataOf(isCount ? onesOf(frame.take(array), base.type) : frame.take(array));
    if (!isShared || machine.active.length === 1) {
      copyArray(result, base);
      return accumulate(operation, dataOf(partOfResult(result)), values, targets);
    }
    const runs = Runs.even(base.size, true);
    const run = runs.take(base);
    const isDense = operator !== "copy" && base.size * machine.active.length <= array.size;
    scoped(() => (isDense ? combineFirst : sendFirst)(operation, run, runs, values, targets));
    runs.put(run, result);
  });
  return result;
}

function scatterWith(
  operator: Operator,
): <Args extends Scattered>(...args: Args) => ArrayResult<Args, ElementOf<Args[1]>> {
  return (...args) => resultFor(args, scatter(operator, args));
}

export const sumScatter = scatterWith("+");
export const productScatter = scatterWith("*");
export const maxvalScatter = scatterWith("max");
export const minvalScatter = scatterWith("min");
export const iallScatter = scatterWith("iand");
export const ianyScatter = scatterWith("ior");
export const iparityScatter = scatterWith("ieor");
export const allScatter = scatterWith("and");
export const anyScatter = scatterWith("or");
export const parityScatter = scatterWith("neqv");
export const countScatter = scatterWith("+");
export const copyScatter = scatterWith("copy");
