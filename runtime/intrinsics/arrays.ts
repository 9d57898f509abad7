// The array intrinsics that the compiler does not turn into loops. Their operands are unmapped.
import { combiner, identity, type ReductionOperator } from "../distribution/reductions";
import { temporary } from "../fortran/allocation";
import type { FortranArray } from "../fortran/array";
import { arrayOf, valuesOf } from "../fortran/constructors";
import { INTEGER4 } from "../fortran/elements";
import { Fault } from "../fortran/fault";
import { modulo } from "./numeric";

type Shaped = { lower: readonly number[]; shape: readonly number[] };
type OrScalar<T> = T | FortranArray<T>;

export const size = ({ shape }: Shaped, dim: number): number => shape[dim - 1];
export const lbound = ({ lower, shape }: Shaped, dim: number): number => (shape[dim - 1] > 0 ? lower[dim - 1] : 1);
export const ubound = (array: Shaped, dim: number): number => lbound(array, dim) + size(array, dim) - 1;

const volume = (extents: readonly number[]): number => extents.reduce((a, b) => a * b, 1);

/** An operand that may be a scalar, by position in array element order. */
function byPosition<T>(operand: OrScalar<T>): (position: number) => T {
  if (typeof operand !== "object" || !("shape" in operand!)) return () => operand as T;
  const values = valuesOf(operand);
  return (position) => values[position];
}

/** Calls `visit` with the positions of each line along `dim`, and its number. */
function forEachLine(shape: readonly number[], dim: number, visit: (positions: number[], line: number) => void): void {
  if (!(dim >= 1 && dim <= shape.length)) throw new Fault(`DIM is ${dim} for an array of rank ${shape.length}`);
  const [inner, length] = [volume(shape.slice(0, dim - 1)), shape[dim - 1]];
  for (let line = 0; line < inner * volume(shape.slice(dim)); line++) {
    const start = (line % inner) + Math.floor(line / inner) * inner * length;
    visit(
      Array.from({ length }, (_, k) => start + k * inner),
      line,
    );
  }
}

function locate<T>(
  array: FortranArray<T>,
  dim: number | undefined,
  mask: OrScalar<boolean>,
  beats: (a: T, b: T) => boolean,
): FortranArray<number> | number {
  const [values, chosen] = [valuesOf(array), byPosition(mask)];
  const best = (positions: number[]): number =>
    positions.reduce(
      (found, at, k) => (chosen(at) && (found < 0 || beats(values[at], values[positions[found]])) ? k : found),
      -1,
    );
  if (dim === undefined) {
    const at = best(values.map((_, k) => k));
    return arrayOf(
      INTEGER4,
      array.shape.map((extent, axis) =>
        at < 0 ? 0 : (Math.floor(at / volume(array.shape.slice(0, axis))) % extent) + 1,
      ),
    );
  }
  const places: number[] = [];
  forEachLine(array.shape, dim, (positions) => places.push(best(positions) + 1));
  return array.rank === 1
    ? places[0]
    : arrayOf(INTEGER4, places).shaped(...array.shape.filter((_, axis) => axis !== dim - 1));
}

/** The result is a number for a vector with DIM, and otherwise an array. */
export function maxloc<T>(
  array: FortranArray<T>,
  dim?: number,
  mask: OrScalar<boolean> = true,
): FortranArray<number> & number {
  return locate(array, dim, mask, (a, b) => a > b) as FortranArray<number> & number;
}

export function minloc<T>(
  array: FortranArray<T>,
  dim?: number,
  mask: OrScalar<boolean> = true,
): FortranArray<number> & number {
  return locate(array, dim, mask, (a, b) => a < b) as FortranArray<number> & number;
}

function shifted<T>(
  array: FortranArray<T>,
  shift: OrScalar<number>,
  dim: number,
  boundary?: (line: number) => T,
): FortranArray<T> {
  const [values, amount] = [valuesOf(array), byPosition(shift)];
  const result = [...values];
  forEachLine(array.shape, dim, (positions, line) =>
    positions.forEach((at, k) => {
      const from = positions[boundary ? k + amount(line) : modulo(k + amount(line), positions.length)];
      result[at] = from === undefined ? boundary!(line) : values[from];
    }),
  );
  return arrayOf(array.type, result).shaped(...array.shape);
}

export function cshift<T>(array: FortranArray<T>, shift: OrScalar<number>, dim = 1): FortranArray<T> {
  return shifted(array, shift, dim);
}

export function eoshift<T>(
  array: FortranArray<T>,
  shift: OrScalar<number>,
  boundary: OrScalar<T> = array.type.create(),
  dim = 1,
): FortranArray<T> {
  return shifted(array, shift, dim, byPosition(boundary));
}

export function pack<T>(array: FortranArray<T>, mask: OrScalar<boolean>, vector?: FortranArray<T>): FortranArray<T> {
  const chosen = byPosition(mask);
  const kept = valuesOf(array).filter((_, at) => chosen(at));
  return arrayOf(array.type, kept.concat(vector ? valuesOf(vector).slice(kept.length) : []));
}

export function unpack<T>(vector: FortranArray<T>, mask: FortranArray<boolean>, field: OrScalar<T>): FortranArray<T> {
  const [values, other] = [valuesOf(vector), byPosition(field)];
  let next = 0;
  return arrayOf(
    vector.type,
    valuesOf(mask).map((chosen, at) => (chosen ? values[next++] : other(at))),
  ).shaped(...mask.shape);
}

export function reshape<T>(
  source: FortranArray<T>,
  shape: FortranArray<number>,
  pad?: FortranArray<T>,
  order?: FortranArray<number>,
): FortranArray<T> {
  const [values, padding, extents] = [valuesOf(source), pad ? valuesOf(pad) : [], valuesOf(shape)];
  const result = temporary(source.type, ...extents);
  if (result.size > values.length && padding.length === 0) throw new Fault("RESHAPE has too few elements");
  const axes = order ? valuesOf(order).map((dim) => dim - 1) : extents.map((_, axis) => axis);
  for (let k = 0; k < result.size; k++) {
    let [rest, at] = [k, result.start];
    for (const axis of axes)
      [at, rest] = [at + (rest % extents[axis]) * result.strides[axis], Math.floor(rest / extents[axis])];
    result.type.store(result.data, at, k < values.length ? values[k] : padding[(k - values.length) % padding.length]);
  }
  return result;
}

export function matmul(a: FortranArray<number>, b: FortranArray<number>): FortranArray<number> {
  const [rows, inner, columns] = [a.rank === 2 ? a.shape[0] : 1, b.shape[0], b.shape[1] ?? 1];
  if (a.shape.at(-1) !== inner) throw new Fault("the arguments of MATMUL do not conform");
  const result = temporary(a.type, ...a.shape.slice(0, -1), ...b.shape.slice(1));
  const [left, right, sums, down, across] = [a.numbers, b.numbers, result.numbers, a.strides[0], a.strides.at(-1)!];
  const [leftStart, rightStart, isInteger] = [a.start, b.start, a.type.category === "integer"];
  sums.fill(0, 0, rows * columns);
  for (let j = 0; j < columns; j++) {
    for (let k = 0; k < inner; k++) {
      const factor = right[rightStart + k * b.strides[0] + j * (b.strides[1] ?? 0)];
      for (let at = j * rows, end = at + rows, from = leftStart + k * across; at < end; at++, from += down) {
        sums[at] += isInteger ? Math.imul(left[from], factor) : left[from] * factor;
      }
    }
  }
  return result;
}

/** The result is a scalar without DIM or for a vector, and otherwise an array. */
function reduction(operator: ReductionOperator) {
  return <T>(array: FortranArray<T>, dim?: number, mask: OrScalar<boolean> = true): FortranArray<T> & T => {
    const { type, shape } = array;
    const [values, chosen, combine] = [valuesOf(array), byPosition(mask), combiner(type, operator)];
    const totals: T[] = [];
    forEachLine(dim === undefined ? [array.size] : shape, dim ?? 1, (positions) =>
      totals.push(positions.filter(chosen).reduce((total, at) => combine(total, values[at]), identity(type, operator))),
    );
    if (dim === undefined || array.rank === 1) return totals[0] as FortranArray<T> & T;
    return arrayOf(type, totals).shaped(...shape.filter((_, axis) => axis !== dim - 1)) as FortranArray<T> & T;
  };
}

export const sum = reduction("+");
export const product = reduction("*");
export const maxval = reduction("max");
export const minval = reduction("min");
export const any = reduction("or");
export const all = reduction("and");

export function count(mask: FortranArray<boolean>, dim?: number): FortranArray<number> & number {
  return sum(arrayOf(INTEGER4, valuesOf(mask).map(Number)).shaped(...mask.shape), dim);
}
