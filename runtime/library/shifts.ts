// CSHIFT and EOSHIFT, where the compiler writes no loop. A scalar SHIFT is two section copies.
import type { AnyArray } from "../distribution/distributed-array";
import type { FortranArray, Triplet } from "../fortran/array";
import type { ElementType, NumberData } from "../fortran/elements";
import { copyArray, Frame, partOfResult } from "./frame";
import {
  arrayFunction,
  axisOf,
  checkShape,
  fromOne,
  type Integer,
  isArray,
  isMapped,
  type Operand,
  scoped,
  without,
} from "./operands";
import { copyElementRuns, copyRun, dataOf, fill, type Lines, linesOf, lineStart } from "./parts";

/** `count` elements of a line go from position `from` to position `to`. With no `from`, they take the boundary. */
interface Move {
  to: number;
  from?: number;
  count: number;
}

function movesOf(shift: number, length: number, isCircular: boolean): [Move, Move] {
  if (isCircular) shift = length === 0 ? 0 : ((shift % length) + length) % length;
  const lost = Math.min(Math.abs(shift), length);
  const kept = length - lost;
  if (shift < 0)
    return [
      { to: lost, from: 0, count: kept },
      { to: 0, count: lost },
    ];
  return [
    { to: 0, from: lost, count: kept },
    { to: kept, from: isCircular ? 0 : undefined, count: lost },
  ];
}

/** All lines move alike, so whole planes are copied. */
function shiftPlanes<T>(
  type: ElementType<T>,
  result: NumberData,
  values: NumberData,
  lines: Lines,
  shift: number,
  boundary?: NumberData,
): void {
  const { inner, length, outer } = lines;
  const block = inner * length;
  if (block * outer === 0) return;
  // The larger move is one copy across all the blocks, and the smaller then overwrites what that put between them.
  const moves = movesOf(shift, length, !boundary);
  if (!boundary && moves[1].count > moves[0].count) moves.reverse();
  moves.forEach(({ to, from, count }, turn) => {
    if (from === undefined) {
      for (let k = to; k < to + count; k++)
        copyElementRuns(type, result, k * inner, boundary!, 0, inner, outer, block, inner);
    } else if (turn === 0) copyRun(type, result, to * inner, values, from * inner, (outer - 1) * block + count * inner);
    else copyElementRuns(type, result, to * inner, values, from * inner, count * inner, outer, block, block);
  });
}

function shiftLines<T>(
  type: ElementType<T>,
  result: NumberData,
  values: NumberData,
  lines: Lines,
  shifts: NumberData,
  boundary?: NumberData,
): void {
  const { inner, length } = lines;
  for (let line = 0; line < shifts.length; line++) {
    const start = lineStart(lines, line);
    for (const { to, from, count } of movesOf(shifts[line], length, !boundary)) {
      if (from === undefined) copyRun(type, result, start + to * inner, boundary!, line, count, inner, 0);
      else copyRun(type, result, start + to * inner, values, start + from * inner, count, inner, inner);
    }
  }
}

/** In a frame that splits no line. */
function shiftWithin<T>(
  frame: Frame,
  array: AnyArray<T>,
  axis: number,
  shift: Operand<Integer>,
  boundary?: Operand<T>,
): AnyArray<T> {
  const { type } = array;
  const result = frame.create(type);
  scoped(() => {
    const [to, from, lines] = [dataOf(partOfResult(result)), dataOf(frame.take(array)), linesOf(frame.extents, axis)];
    const across = frame.without(axis);
    const ends = boundary === undefined ? undefined : dataOf(across.takeOperand(boundary, type));
    if (isArray(shift)) shiftLines(type, to, from, lines, dataOf(across.takeIntegers(shift)), ends);
    else shiftPlanes(type, to, from, lines, Number(shift), ends);
  });
  return result;
}

function shiftAcross<T>(frame: Frame, array: AnyArray<T>, axis: number, shift: number, boundary?: T): AnyArray<T> {
  const result = frame.create(array.type);
  if (boundary !== undefined) fill<T>(partOfResult(result) as FortranArray<T>, boundary);
  const slab = (first: number, count: number): Triplet[] =>
    array.shape.map((_, k) => (k === axis ? [first + 1, first + count] : []));
  for (const { to, from, count } of movesOf(shift, array.shape[axis], boundary === undefined)) {
    if (from !== undefined && count > 0)
      copyArray(result.section(...slab(to, count)), fromOne(array).section(...slab(from, count)));
  }
  return result;
}

/** With no boundary the shift is circular. */
function shifted<T>(array: AnyArray<T>, shift: Operand<Integer>, dim: Integer, boundary?: Operand<T>): AnyArray<T> {
  const axis = axisOf(dim, array.rank);
  const own = Frame.of([array], [array, shift, boundary].some(isMapped));
  if (own.layout?.linkOf(axis) && !isArray(shift) && !isArray(boundary))
    return shiftAcross(own, array, axis, Number(shift), boundary as T);
  const frame = own.withWholeLines(axis);
  if (frame) return shiftWithin(frame, array, axis, shift, boundary);

  const result = own.create(array.type);
  for (const line of own.lineSubscripts(axis)) {
    const valueOf = <Value>(operand: Operand<Value>): Value => {
      if (!isArray(operand)) return operand;
      checkShape(operand, without(array.shape, axis));
      return fromOne(operand).get(...(without(line, axis) as number[]));
    };
    scoped(() =>
      copyArray(
        result.section(...line),
        shifted(fromOne(array).section(...line), valueOf(shift), 1, valueOf(boundary)),
      ),
    );
  }
  return result;
}

export const cshift = arrayFunction((array: AnyArray<unknown>, shift: Operand<Integer>, dim: Integer = 1) =>
  shifted(array, shift, dim),
);

export const eoshift = arrayFunction(
  (array: AnyArray<unknown>, shift: Operand<Integer>, boundary: unknown = array.type.create(), dim: Integer = 1) =>
    shifted(array, shift, dim, boundary),
);
