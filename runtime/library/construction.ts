// PACK, UNPACK, RESHAPE, SPREAD and TRANSPOSE.
import { gathered } from "../distribution/arguments";
import type { AnyArray } from "../distribution/distributed-array";
import { temporary } from "../fortran/allocation";
import { FortranArray } from "../fortran/array";
import { type ElementType, LOGICAL1 } from "../fortran/elements";
import { Fault } from "../fortran/fault";
import { copyArray, Frame, partOfResult, sameIndex } from "./frame";
import { compress, countTrue, expand } from "./masks";
import {
  arrayFunction,
  axisOf,
  checkShape,
  type Integer,
  integersOf,
  isArray,
  isMapped,
  type Operand,
  scoped,
  volume,
} from "./operands";
import { asPart, copyElement, copyElementRuns, copyInto, dataOf, fill, runOf } from "./parts";
import { Runs } from "./runs";

/** This processor's run of an operand that conforms to `shape`. */
function runOfOperand<T>(
  runs: Runs,
  operand: Operand<T>,
  type: ElementType<T>,
  shape: readonly number[],
): FortranArray<T> {
  if (!isArray(operand)) return fill(temporary(type, runs.length), operand);
  checkShape(operand, shape);
  return runs.take(operand);
}

function checkVector(name: string, vector: AnyArray<unknown>, needed: number): void {
  if (vector.size < needed)
    throw new Fault(`the VECTOR of ${name} has ${vector.size} elements, but the mask selects ${needed}`);
}

export const pack = arrayFunction((array: AnyArray<unknown>, mask: Operand<boolean>, vector?: AnyArray<unknown>) => {
  const { type } = array;
  const isShared = [array, mask, vector].some(isMapped);
  const runs = Runs.even(array.size, isShared);
  const chosen = dataOf(runOfOperand(runs, mask, LOGICAL1, array.shape));
  const places = Runs.ofLengths(countTrue(chosen), isShared);
  const result = Frame.blocks([vector?.size ?? places.size], isShared).create(type);
  if (vector) {
    checkVector("PACK", vector, places.size);
    copyArray(result, vector);
  }
  const kept = places.roomIn(result);
  scoped(() => compress(kept, runs.take(array), chosen));
  return places.put(kept, result);
});

export const unpack = arrayFunction((vector: AnyArray<unknown>, mask: AnyArray<boolean>, field: unknown) => {
  const { type } = vector;
  const isShared = [vector, mask, field].some(isMapped);
  const result = Frame.of([mask, field], isShared).create(type);
  return scoped(() => {
    const runs = Runs.even(mask.size, isShared);
    const chosen = dataOf(runs.take(mask));
    const places = Runs.ofLengths(countTrue(chosen), isShared);
    checkVector("UNPACK", vector, places.size);
    const run = runs.roomIn(result);
    if (isArray(field)) {
      checkShape(field, mask.shape);
      runs.copy(field, run);
    } else fill(run, field);
    expand(run, places.take(vector), chosen);
    return runs.put(run, result);
  });
});

/** The axes, from 0, that an ORDER argument lists. */
function permutationOf(order: AnyArray<Integer>, rank: number): number[] {
  const dims = scoped(() => integersOf(order));
  if (dims.length !== rank || !dims.toSorted((a, b) => a - b).every((dim, k) => dim === k + 1)) {
    throw new Fault(`ORDER is (${dims}), but must be a permutation of 1 to ${rank}`);
  }
  return dims.map((dim) => dim - 1);
}

/** Axis k becomes axis `axes[k]`. The mapping is permuted with the array, so nothing is sent. */
function permuted<T>(array: AnyArray<T>, axes: number[]): AnyArray<T> {
  const moved = (list: readonly number[]): number[] => list.map((_, axis) => list[axes.indexOf(axis)]);
  const frame = Frame.of([array]);
  const result = frame.through(moved(array.shape), axes.map(sameIndex)).create(array.type);
  scoped(() => {
    const { type, block, data, origin, strides, lower, shape } = frame.take(array);
    copyInto(
      partOfResult(result),
      new FortranArray(type, block, data, origin, moved(strides), moved(lower), moved(shape)),
    );
  });
  return result;
}

export const transpose = arrayFunction((array: AnyArray<unknown>, order?: AnyArray<Integer>) =>
  permuted(array, order ? permutationOf(order, array.rank) : array.shape.map((_, axis) => array.rank - 1 - axis)),
);

/** Copies into this processor's run what falls in it of `array`, which starts at position `start` of the whole. */
function overlay<T>(run: FortranArray<T>, runs: Runs, array: AnyArray<T>, start: number): void {
  const within = runs.moved((cut) => Math.min(Math.max(cut - start, 0), array.size));
  scoped(() => copyInto(runOf(run, Math.max(0, start - runs.first), within.length), within.take(array)));
}

/** Fills the positions from `start` on with copies of `pad`. */
function padOut<T>(run: FortranArray<T>, runs: Runs, pad: AnyArray<T>, start: number): void {
  const { type, size } = pad;
  if (size > runs.lengthOf(0)) {
    for (; start < runs.size; start += size) overlay(run, runs, pad, start);
    return;
  }
  const [to, from] = [dataOf(run), dataOf(asPart(gathered(pad, false)))];
  for (let k = Math.max(0, start - runs.first); k < run.size; k++)
    copyElement(type, to, k, from, (runs.first + k - start) % size);
}

export const reshape = arrayFunction(
  (source: AnyArray<unknown>, shape: AnyArray<Integer>, pad?: AnyArray<unknown>, order?: AnyArray<Integer>) => {
    const wanted = scoped(() => integersOf(shape));
    const size = volume(wanted);
    if (wanted.some((extent) => extent < 0))
      throw new Fault(`the SHAPE of RESHAPE is (${wanted}), with a negative extent`);
    if (size > source.size && !pad?.size)
      throw new Fault(`RESHAPE needs ${size} elements, but SOURCE has ${source.size}`);
    const axes = order && permutationOf(order, wanted.length);
    const isShared = isMapped(source) || isMapped(pad);
    const result = Frame.blocks(axes?.map((axis) => wanted[axis]) ?? wanted, isShared).create(source.type);
    scoped(() => {
      const runs = Runs.even(size, isShared);
      if (size <= source.size) return runs.put(runs.take(source), result);
      const run = runs.roomIn(result);
      overlay(run, runs, source, 0);
      padOut(run, runs, pad!, source.size);
      return runs.put(run, result);
    });
    return axes ? permuted(result, axes) : result;
  },
);

const MANY_COPIES = 64;

/** A scalar SOURCE comes with its `type`. The new axis is not distributed, so nothing is sent. */
export const spread = arrayFunction((source: unknown, dim: Integer, ncopies: Integer, type?: ElementType<unknown>) => {
  const copies = Math.max(0, Number(ncopies));
  const axis = axisOf(dim, isArray(source) ? source.rank + 1 : 1);
  if (!isArray(source)) return fill(temporary(type!, copies), source);
  const frame = Frame.of([source]);
  const ties = source.shape.map((_, k) => sameIndex(k < axis ? k : k + 1));
  const result = frame.through(source.shape.toSpliced(axis, 0, copies), ties).create(source.type);
  scoped(() => {
    const [to, from] = [dataOf(partOfResult(result)), dataOf(frame.take(source))];
    const [inner, outer] = [volume(frame.extents.slice(0, axis)), volume(frame.extents.slice(axis))];
    // The result is written in order, unless that would take many short calls.
    if (copies >= Math.min(outer, MANY_COPIES)) {
      for (let j = 0; j < outer; j++)
        copyElementRuns(source.type, to, j * copies * inner, from, j * inner, inner, copies, inner, 0);
    } else {
      for (let k = 0; k < copies; k++)
        copyElementRuns(source.type, to, k * inner, from, 0, inner, outer, copies * inner, inner);
    }
  });
  return result;
});
