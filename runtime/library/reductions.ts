// Reductions that the compiler does not write as loops. Each processor reduces its part, and the totals are combined.
import type { AnyArray } from "../distribution/distributed-array";
import { temporary } from "../fortran/allocation";
import type { FortranArray } from "../fortran/array";
import { type ElementType, INTEGER4 } from "../fortran/elements";
import { allReduceBytes, asBytes } from "../parallel/collectives";
import { combineAll, reduceLines } from "./combining";
import { Frame, partOfResult } from "./frame";
import { onesOf } from "./masks";
import { blockOf, matrixOf, multiplyAdd } from "./multiply";
import {
  type ArrayResult,
  axisOf,
  type ElementOf,
  type Integer,
  type Operand,
  resultOf,
  scoped,
  without,
} from "./operands";
import { Operation, type Operator } from "./operations";
import { copyInto, dataOf, fill, type Lines, linesOf } from "./parts";

/** Fewer elements than this are summed sooner than they are set up as a matrix. */
const LARGE_BLOCK = 4096;

/** A sum along an axis is a product with a vector of ones, which MATMUL's loops compute faster and in the same order. */
function sumLines(totals: FortranArray<unknown>, values: FortranArray<unknown>, { inner, length, outer }: Lines): void {
  const ones = fill(temporary(totals.type, length), 1);
  if (inner === 1)
    return multiplyAdd(matrixOf(totals, 1, outer), matrixOf(ones, 1, length), matrixOf(values, length, outer));
  const [sums, terms] = [matrixOf(totals, inner, outer), matrixOf(values, inner, length * outer)];
  for (let j = 0; j < outer; j++) {
    multiplyAdd(blockOf(sums, 0, inner, j, 1), blockOf(terms, 0, inner, j * length, length), matrixOf(ones, length, 1));
  }
}

/** Combines every active processor's one-element array, and returns the value. */
export function grandTotal<T>(operation: Operation<T>, total: FortranArray<T>): T {
  const [mine, theirs] = [dataOf(total), dataOf(temporary(total.type, 1))];
  allReduceBytes(asBytes(mine), asBytes(theirs), (mineIsLower) => {
    if (mineIsLower) return operation.apply(mine, 0, theirs, 0);
    operation.apply(theirs, 0, mine, 0);
    mine.set(theirs);
  });
  return total.type.load(mine, 0);
}

/** Combines the totals of the processors that share lines along `axis` into an array of the frame `reduced`. */
export function combineAlong<T>(
  operation: Operation<T>,
  frame: Frame,
  axis: number,
  reduced: Frame,
  totals: FortranArray<T>,
): AnyArray<T> {
  if (!frame.isShared) return totals.shaped(...reduced.shape);
  frame.collect(axis, reduced, [totals], ([theirs]) => combineAll(operation, dataOf(totals), dataOf(theirs)));
  const result = reduced.create(totals.type);
  const part = partOfResult(result);
  if (part.size > 0) copyInto(part, totals.shaped(...part.shape));
  return result;
}

/** With a `countType`, the true elements of `array` are counted. */
function reduce(
  operator: Operator,
  array: AnyArray<unknown>,
  dim?: Integer,
  mask?: Operand<boolean>,
  countType?: ElementType<unknown>,
): unknown {
  const axis = dim === undefined ? undefined : axisOf(dim, array.rank);
  const frame = Frame.of([array, mask]);
  const operation = new Operation(countType ?? array.type, operator);
  // Any element replaces a NaN, whereas an infinity does not replace the value for no elements.
  const isRealExtreme = array.type.category === "real" && (operator === "max" || operator === "min");
  const start = isRealExtreme && array.size > 0 ? NaN : operation.identity;
  const wasNotMet = (total: unknown): boolean => isRealExtreme && mask !== undefined && Number.isNaN(total);
  const totalsAlong = (along?: number): FortranArray<unknown> => {
    const shape = along === undefined ? [1] : without(frame.extents, along);
    const totals = fill(temporary(operation.type, ...shape), start);
    scoped(() => {
      const values = countType ? onesOf(frame.take(array), countType) : frame.take(array);
      const [chosen, lines] = [frame.takeMask(mask), linesOf(frame.extents, along)];
      const isLarge = totals.size > 1 && lines.length * (lines.inner > 1 ? lines.inner : lines.outer) >= LARGE_BLOCK;
      if (isLarge && !chosen && operator === "+" && totals.type.category === "real") sumLines(totals, values, lines);
      else reduceLines(operation, dataOf(totals), dataOf(values), chosen, lines);
    });
    return totals;
  };
  if (axis === undefined || array.rank === 1) {
    const total = scoped(() => (frame.isShared ? grandTotal(operation, totalsAlong()) : totalsAlong().get(1)));
    return wasNotMet(total) ? operation.identity : total;
  }
  const result = combineAlong(operation, frame, axis, frame.without(axis), totalsAlong(axis));
  if (isRealExtreme && mask !== undefined) {
    const totals = dataOf(partOfResult(result));
    for (let at = 0; at < totals.length; at++) if (wasNotMet(totals[at])) totals[at] = operation.identity as number;
  }
  return result;
}

type Reduced = [array: AnyArray<unknown>, dim?: Integer, mask?: Operand<boolean>];

/** The result is a scalar without DIM or for a vector, and otherwise an array. */
function reduction(
  operator: Operator,
): <Args extends Reduced>(...args: Args) => ArrayResult<Args> & ElementOf<Args[0]> {
  const compute = (...[array, dim, mask]: Reduced): unknown => reduce(operator, array, dim, mask);
  return (...args) => resultOf<Reduced, never>(compute, args);
}

/** The sum of a whole array is known to be a scalar, so that a nest can take it as one. */
export const sum = reduction("+") as (<T>(array: AnyArray<T>) => T) & ReturnType<typeof reduction>;
export const product = reduction("*");
export const maxval = reduction("max");
export const minval = reduction("min");
export const any = reduction("or");
export const all = reduction("and");
export const parity = reduction("neqv");
export const iall = reduction("iand");
export const iany = reduction("ior");
export const iparity = reduction("ieor");

export function count<Args extends [mask: AnyArray<boolean>, dim?: Integer]>(
  ...args: Args
): ArrayResult<Args, number> & number {
  return resultOf((...[mask, dim]: Args) => reduce("+", mask, dim, true, INTEGER4), args);
}
