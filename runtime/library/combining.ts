// The loops of reductions and scans within one processor.
import type { NumberData } from "../fortran/elements";
import {
  advance,
  type Code,
  constant,
  equal,
  get,
  I32,
  minus,
  repeat,
  type Routine,
  set,
  SLOTS,
  suitsRoutine,
  times,
  variants,
  when,
} from "../simd/assembler";
import { type Cell, cellOfMask, isFalse, isTrue } from "../simd/cells";
import { combined, type Operation, type Operator } from "./operations";
import { copyElement, type Lines } from "./parts";

const stepped = (address: number, cell: Cell | undefined, elements: Code): Code =>
  cell ? advance(address, times(elements, constant(cell.bytes))) : [];

/** With `isFold` there is one total for each row, which stays in a register. Otherwise all rows share a row of totals. */
function reducer(cell: Cell, operator: Operator, logical: Cell | undefined, isFold: boolean): Routine {
  const [totals, values, mask, width, rows, at, left, total, value] = SLOTS;
  const [fetch, keep] = [set(total, cell.load(get(at))), cell.store(get(at), get(total))];
  const combine = [set(value, cell.load(get(values))), set(total, combined(cell, operator, total, value))];
  const step = isFold ? combine : [fetch, ...combine, keep];
  const row = repeat(left, [
    logical ? when(isTrue(logical, get(mask)), step) : step.flat(),
    stepped(values, cell, constant(1)),
    stepped(mask, logical, constant(1)),
    isFold ? [] : stepped(at, cell, constant(1)),
  ]);
  const start = [set(at, get(totals)), set(left, get(width))];
  const steps = isFold ? [...start, fetch, row, keep, stepped(totals, cell, constant(1))] : [...start, row];
  return {
    name: "reduceLines",
    parameters: 5,
    locals: [I32, I32, cell.local, cell.local],
    body: [repeat(rows, steps)],
  };
}

type Reducer = (totals: number, values: number, mask: number, width: number, rows: number) => void;

const reducerOf = variants<Parameters<typeof reducer>, Reducer>(reducer);

/** Combines the chosen elements of each line into its total, in order. */
export function reduceLines<T>(
  operation: Operation<T>,
  totals: NumberData,
  values: NumberData,
  mask: NumberData | undefined,
  { inner, length, outer }: Lines,
): void {
  const { cell, operator } = operation;
  if (cell && suitsRoutine(inner * length * outer, totals, values, mask)) {
    const logical = cellOfMask(mask);
    const reduce = reducerOf(cell, operator, logical, inner === 1);
    const [to, from, chosen] = [totals.byteOffset, values.byteOffset, mask?.byteOffset ?? 0];
    if (inner === 1) return reduce(to, from, chosen, length, outer);
    for (let j = 0, start = 0; j < outer; j++, start += inner * length)
      reduce(
        to + j * inner * cell.bytes,
        from + start * cell.bytes,
        chosen + start * (logical?.bytes ?? 0),
        inner,
        length,
      );
    return;
  }
  for (let at = 0, j = 0; j < outer; j++) {
    for (let k = 0; k < length; k++) {
      for (let line = j * inner, end = line + inner; line < end; line++, at++) {
        if (!mask || mask[at]) operation.apply(totals, line, values, at);
      }
    }
  }
}

/** Element by element. */
export const combineAll = <T>(operation: Operation<T>, totals: NumberData, values: NumberData): void =>
  reduceLines(operation, totals, values, undefined, {
    inner: totals.length / operation.type.slots,
    length: 1,
    outer: 1,
  });

function spreader(cell: Cell, operator: Operator): Routine {
  const [at, from, count, step, total, value] = SLOTS;
  const steps = [
    set(total, cell.load(get(at))),
    cell.store(get(at), combined(cell, operator, total, value)),
    stepped(at, cell, get(step)),
  ];
  const body = [set(value, cell.load(get(from))), repeat(count, steps)];
  return { name: "combineOne", parameters: 4, locals: [cell.local, cell.local], body };
}

const spreaderOf = variants<
  Parameters<typeof spreader>,
  (at: number, from: number, count: number, step: number) => void
>(spreader);

/** Combines element `start` of `from` into `count` elements that lie `step` apart. */
export function combineOne<T>(
  operation: Operation<T>,
  to: NumberData,
  at: number,
  step: number,
  count: number,
  from: NumberData,
  start: number,
): void {
  const { cell, operator } = operation;
  if (cell && suitsRoutine(count, to, from))
    spreaderOf(cell, operator)(to.byteOffset + at * cell.bytes, from.byteOffset + start * cell.bytes, count, step);
  else for (; count > 0; count--, at += step) operation.apply(to, at, from, start);
}

/**
 * Walks through blocks of elements. Each takes in the one `step` before it, unless a segment starts between them.
 * With no operator, it is replaced by that one, or else by `nothing`. With `isChain`, that one was the last visited.
 */
function walker(
  cell: Cell,
  operator: Operator | undefined,
  logical: Cell | undefined,
  stride: number,
  isChain: boolean,
): Routine {
  const [data, segments, nothing, count, step, blocks, gap, left, total, value] = SLOTS;
  const before = (address: number, { bytes }: Cell): Code => minus(get(address), times(get(step), constant(bytes)));
  const fetch = set(value, cell.load(before(data, cell)));
  const takeIn = set(total, operator ? combined(cell, operator, total, value) : get(value));
  const moveOn = (elements: Code): Code[] => [stepped(data, cell, elements), stepped(segments, logical, elements)];
  const steps = [
    isChain ? [] : fetch,
    set(total, cell.load(get(operator ? data : nothing))),
    logical
      ? when(equal(isFalse(logical, get(segments)), isFalse(logical, before(segments, logical))), [takeIn])
      : takeIn,
    cell.store(get(data), get(total)),
    set(value, get(total)),
    ...moveOn(constant(stride)),
  ];
  const body = [repeat(blocks, [set(left, get(count)), fetch, repeat(left, steps), ...moveOn(get(gap))])];
  return { name: "scanLines", parameters: 7, locals: [I32, cell.local, cell.local], body };
}

type Walker = (
  data: number,
  segments: number,
  nothing: number,
  count: number,
  step: number,
  blocks: number,
  gap: number,
) => void;

const walkerOf = variants<Parameters<typeof walker>, Walker>(walker);

/** Visits all but the first element of each line: in the scan's direction, or against it if there is a `nothing`. */
function walk<T>(
  operation: Operation<T>,
  data: NumberData,
  segments: NumberData | undefined,
  { inner, length, outer }: Lines,
  direction: number,
  nothing?: NumberData,
): void {
  const { cell, operator, type, isPlainSum } = operation;
  const [step, count, stride] = [direction * inner, inner * (length - 1), nothing ? -direction : direction];
  const first = (direction > 0 ? inner : 0) + (stride > 0 ? 0 : count - 1);
  if (cell && suitsRoutine(count * outer, data, segments, nothing)) {
    const logical = cellOfMask(segments);
    return walkerOf(cell, nothing ? undefined : operator, logical, stride, !nothing && inner === 1)(
      data.byteOffset + first * cell.bytes,
      segments ? segments.byteOffset + first * logical!.bytes : 0,
      nothing?.byteOffset ?? 0,
      count,
      step,
      outer,
      inner * length - stride * count,
    );
  }
  for (let j = 0; j < outer; j++) {
    for (let left = count, at = first + j * inner * length; left > 0; left--, at += stride) {
      if (segments && !segments[at] !== !segments[at - step]) {
        if (nothing) copyElement(type, data, at, nothing, 0);
      } else if (nothing) copyElement(type, data, at, data, at - step);
      else if (isPlainSum) data[at] += data[at - step];
      else operation.apply(data, at, data, at - step);
    }
  }
}

/** An inclusive scan in place. The direction is 1 for a prefix and -1 for a suffix. */
export const scanLines = <T>(
  operation: Operation<T>,
  data: NumberData,
  segments: NumberData | undefined,
  lines: Lines,
  direction: number,
): void => walk(operation, data, segments, lines, direction);

/** Moves each result of a scan one place on. A segment then starts with `nothing`, but a line starts as it did. */
export const delayLines = <T>(
  operation: Operation<T>,
  data: NumberData,
  segments: NumberData | undefined,
  lines: Lines,
  direction: number,
  nothing: NumberData,
): void => walk(operation, data, segments, lines, direction, nothing);
