// MATMUL and DOT_PRODUCT: which processor multiplies what.
import type { Box } from "../distribution/copy";
import type { AnyArray } from "../distribution/distributed-array";
import { type Sequence, span } from "../distribution/sequence";
import { automatic } from "../fortran/allocation";
import type { FortranArray } from "../fortran/array";
import { Fault } from "../fortran/fault";
import { machine } from "../parallel/machine";
import { fetchPart, FIRST_INDEX, Frame, partOfResult, sameIndex } from "./frame";
import { blockOf, matrixOf, multiplyAdd } from "./multiply";
import { arrayFunction, isMapped, scoped, unmappedIfWhole } from "./operands";
import { Operation } from "./operations";
import { asPart, copyOfPart, dataOf, fill } from "./parts";
import { combineAlong, grandTotal } from "./reductions";
import { Runs } from "./runs";

/** A result with no more rows or columns than this is cheaper to sum across processors than a matrix is to move. */
const NARROW = 8;
const NEARLY_EQUAL = 1.25;

/** `rows` by `depth` times `depth` by `columns`. A vector on the left has one row, and on the right one column. */
interface Product<T> {
  left: AnyArray<T>;
  right: AnyArray<T>;
  rows: number;
  depth: number;
  columns: number;
  shape: number[];
}

const additionFor = <T>({ type }: AnyArray<T>): Operation<T> =>
  new Operation(type, type.category === "logical" ? "or" : "+");

function multiplied<T>(
  left: FortranArray<T>,
  right: FortranArray<T>,
  rows: number,
  depth: number,
  columns: number,
  shape = [rows * columns],
): FortranArray<T> {
  const sums = automatic(left.type, ...shape);
  multiplyAdd(matrixOf(sums, rows, columns), matrixOf(left, rows, depth), matrixOf(right, depth, columns));
  return sums;
}

/** The larger operand stays where it is. Each processor multiplies its part, and the partial sums are added. */
function narrowProduct<T>({ left, right, rows, columns, shape }: Product<T>): AnyArray<T> {
  const leftStays = right.rank === 1 || (left.rank === 2 && rows >= columns);
  const [large, small, axis] = leftStays ? [left, right, 1] : [right, left, 0];
  const frame = Frame.of([large], true);
  const matching = (rank: number): Box | undefined => {
    const box = frame.boxOf(rank);
    return (
      box && small.shape.map((extent, k) => (k === (leftStays ? 0 : small.rank - 1) ? box[axis] : span(1, extent)))
    );
  };
  const [own, other, [height, width]] = [frame.take(large), fetchPart(small, matching), frame.extents];
  const sums = leftStays ? multiplied(own, other, height, width, columns) : multiplied(other, own, rows, height, width);
  const ties = leftStays ? [sameIndex(0), FIRST_INDEX] : [FIRST_INDEX, sameIndex(shape.length - 1)];
  return combineAlong(additionFor(left), frame, axis, frame.through(shape, ties), sums);
}

/** That of the larger operand, so that the smaller one passes; but of nearly equal ones, of the one that lies in slabs. */
function slabAxis(left: AnyArray<unknown>, right: AnyArray<unknown>, rows: number, columns: number): number {
  const [leftStays, rightStays] = [left, right].map(
    (operand, axis) =>
      isMapped(operand) && operand.layout.links.every((link) => link.axis === axis && link.dealing.starts),
  );
  if (leftStays !== rightStays && Math.max(rows, columns) <= NEARLY_EQUAL * Math.min(rows, columns))
    return leftStays ? 0 : 1;
  return rows > columns ? 0 : 1;
}

/**
 * Each processor has a slab of the result and the matching slab of one operand. The other operand comes to all in one
 * panel for each processor, in order, so that the sums are those of a single processor.
 */
function wideProduct<T>({ left, right, rows, depth, columns, shape }: Product<T>): AnyArray<T> {
  const axis = slabAxis(left, right, rows, columns);
  const [held, passing] = axis === 0 ? [left, right] : [right, left];
  const frame = Frame.blocks(shape, true, axis);
  const result = frame.create(left.type);
  const [height, width] = frame.extents;
  const sums = matrixOf(fill(partOfResult(result), left.type.create()), height, width);
  scoped(() => {
    const slab = Frame.blocks(held.shape, true, axis).take(held);
    const whole = axis === 0 ? matrixOf(slab, height, depth) : matrixOf(slab, depth, width);
    const { cuts } = Runs.even(depth, true);
    machine.active.forEach((_, place) => {
      const [first, count] = [cuts[place], cuts[place + 1] - cuts[place]];
      const box = passing.shape.map((extent, k): Sequence =>
        k === axis ? span(first + 1, first + count) : span(1, extent),
      );
      scoped(() => {
        const panel = fetchPart(passing, (rank) => (frame.boxOf(rank)?.[axis].count ? box : undefined));
        if (axis === 0) multiplyAdd(sums, blockOf(whole, 0, height, first, count), matrixOf(panel, count, width));
        else multiplyAdd(sums, matrixOf(panel, height, count), blockOf(whole, first, count, 0, width));
      });
    });
  });
  return result;
}

export const matmul = arrayFunction((left: AnyArray<unknown>, right: AnyArray<unknown>) => {
  const rows = left.rank === 2 ? left.shape[0] : 1;
  const depth = right.shape[0];
  const columns = right.rank === 2 ? right.shape[1] : 1;
  if (left.shape[left.rank - 1] !== depth)
    throw new Fault(`MATMUL cannot multiply arrays of shapes (${left.shape}) and (${right.shape})`);
  const shape = left.rank === 1 ? [columns] : right.rank === 1 ? [rows] : [rows, columns];
  if (!isMapped(left) && !isMapped(right)) return multiplied(asPart(left), asPart(right), rows, depth, columns, shape);
  const product = { left, right, rows, depth, columns, shape };
  return Math.min(rows, columns) <= NARROW ? narrowProduct(product) : wideProduct(product);
});

function conjugated<T>(part: FortranArray<T>): FortranArray<T> {
  const copy = copyOfPart(part);
  const data = dataOf(copy);
  for (let at = 1; at < data.length; at += 2) data[at] = -data[at];
  return copy;
}

export function dotProduct<T>(...vectors: [AnyArray<T>, AnyArray<T>]): T {
  const [a, b] = vectors.map(unmappedIfWhole);
  return scoped(() => {
    const frame = Frame.of([a, b]);
    const left = a.type.category === "complex" ? conjugated(frame.take(a)) : frame.take(a);
    const total = multiplied(left, frame.take(b), 1, left.size, 1);
    return frame.isShared ? grandTotal(additionFor(a), total) : total.get(1);
  });
}
