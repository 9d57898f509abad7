// The two loops of a scatter within one processor.
import type { FortranArray } from "../fortran/array";
import type { NumberData } from "../fortran/elements";
import { Fault } from "../fortran/fault";
import {
  advance,
  atLeast,
  below,
  both,
  choose,
  constant,
  get,
  I32,
  minus,
  plus,
  repeat,
  returnIf,
  type Routine,
  set,
  SLOTS,
  suitsRoutine,
  times,
  variants,
  when,
} from "../simd/assembler";
import { type Cell, cellOfMask, isTrue, WORD } from "../simd/cells";
import { volume } from "./operands";
import { combined, type Operation, type Operator } from "./operations";
import { dataOf } from "./parts";

/** The target of an element whose mask is false. */
export const NOWHERE = -1;

function axisAdder(logical: Cell | undefined, isFirst: boolean): Routine {
  const [targets, indices, mask, extent, stride, count, position, isChosen] = SLOTS;
  const target = plus(isFirst ? constant(0) : WORD.load(get(targets)), times(get(position), get(stride)));
  const steps = [
    set(isChosen, logical ? isTrue(logical, get(mask)) : constant(1)),
    set(position, plus(WORD.load(get(indices)), constant(-1))),
    returnIf(both(atLeast(get(position), get(extent)), get(isChosen)), get(count)),
    WORD.store(get(targets), choose(get(isChosen), target, constant(NOWHERE))),
    ...[targets, indices].map((address) => advance(address, constant(WORD.bytes))),
    advance(mask, constant(logical?.bytes ?? 0)),
  ];
  return {
    name: "addAxis",
    parameters: 6,
    locals: [I32, I32],
    hasResult: true,
    body: [repeat(count, steps), constant(0)],
  };
}

/** The result is 0 unless an index is out of range. */
type AxisAdder = (
  targets: number,
  indices: number,
  mask: number,
  extent: number,
  stride: number,
  count: number,
) => number;

const axisAdderOf = variants<Parameters<typeof axisAdder>, AxisAdder>(axisAdder);

function depositor(cell: Cell, operator: Operator): Routine {
  const [totals, size, values, targets, count, origin, target, deposited, total, value] = SLOTS;
  const steps = [
    set(target, minus(WORD.load(get(targets)), get(origin))),
    when(below(get(target), get(size)), [
      set(target, plus(get(totals), times(get(target), constant(cell.bytes)))),
      set(total, cell.load(get(target))),
      set(value, cell.load(get(values))),
      cell.store(get(target), combined(cell, operator, total, value)),
      advance(deposited, constant(1)),
    ]),
    advance(values, constant(cell.bytes)),
    advance(targets, constant(WORD.bytes)),
  ];
  const locals = [I32, I32, cell.local, cell.local];
  return { name: "deposit", parameters: 6, locals, hasResult: true, body: [repeat(count, steps), get(deposited)] };
}

type Depositor = (
  totals: number,
  size: number,
  values: number,
  targets: number,
  count: number,
  origin: number,
) => number;

const depositorOf = variants<Parameters<typeof depositor>, Depositor>(depositor);

/** Positions in BASE, by element. */
export interface Targets {
  positions: FortranArray<number>;
  /** What stands for the first element of BASE. */
  origin: number;
}

/** Adds to the positions what the indices along one axis of `shape` contribute. The first axis sets them. */
export function addAxis(
  positions: FortranArray<number>,
  mask: NumberData | undefined,
  indices: FortranArray<number>,
  shape: readonly number[],
  axis: number,
): void {
  const extent = shape[axis] | 0;
  const stride = volume(shape.slice(0, axis)) | 0;
  const [to, from] = [dataOf(positions), dataOf(indices)];
  if (indices.type === positions.type && suitsRoutine(to.length, to, from, mask)) {
    const add = axisAdderOf(cellOfMask(mask), axis === 0);
    // Otherwise the loop below finds the index at fault.
    if (add(to.byteOffset, from.byteOffset, mask?.byteOffset ?? 0, extent, stride, to.length) === 0) return;
  }
  for (let k = 0, count = to.length; k < count; k++) {
    const index = from[k];
    if (mask && !mask[k]) to[k] = NOWHERE;
    else if (index >= 1 && index <= extent) to[k] = (axis === 0 ? 0 : to[k]) + (index - 1) * stride;
    else throw new Fault(`INDX${axis + 1} of a scatter is ${index}, but must be from 1 to ${extent}`);
  }
}

/** Combines each value into its target, in order, and returns how many had one among the totals. */
export function deposit<T>(
  operation: Operation<T>,
  totals: FortranArray<T>,
  values: FortranArray<T>,
  { positions, origin }: Targets,
): number {
  const { cell, operator } = operation;
  const [to, from, targets, { size }] = [dataOf(totals), dataOf(values), dataOf(positions), totals];
  if (cell && suitsRoutine(targets.length, to, from, targets))
    return depositorOf(cell, operator)(
      to.byteOffset,
      size,
      from.byteOffset,
      targets.byteOffset,
      targets.length,
      origin,
    );
  let deposited = 0;
  for (let k = 0, count = targets.length; k < count; k++) {
    const target = targets[k] - origin;
    if (target < 0 || target >= size) continue;
    operation.apply(to, target, from, k);
    deposited++;
  }
  return deposited;
}
