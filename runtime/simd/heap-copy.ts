// Copies runs of numbers between typed arrays of one kind. V8 moves shared memory a word at a time for JavaScript, and
// nearly three times as fast for WebAssembly.
import type { NumberData } from "../fortran/elements";
import {
  advance,
  below,
  type Code,
  constant,
  doWhile,
  get,
  I32,
  minus,
  plus,
  repeat,
  type Routine,
  set,
  SLOTS,
  suitsRoutine,
  variants,
  VECTOR_BYTES,
} from "./assembler";
import { cellOfSize } from "./cells";

/** Shorter runs of numbers are copied faster by a loop in JavaScript than by `set`. */
const LONG_RUN = 48;
/** From so many bytes on, `memory.copy` repays its call out of WebAssembly. */
const BULK = 256;
const MEMORY_COPY = [0xfc, 0x0a, 0, 0];

/** A run moves in one piece, in pieces of `piece` bytes of which the last may overlap the one before, or in bulk. */
function copier(piece: number, isWhole: boolean): Routine {
  const [to, from, length, count, toStep, fromStep, last, done] = SLOTS;
  const cell = cellOfSize(piece);
  const move = (offset: number): Code =>
    cell!.store(plus(get(to), get(offset)), cell!.load(plus(get(from), get(offset))));
  const run = !cell
    ? [get(to), get(from), get(length), MEMORY_COPY]
    : isWhole
      ? [cell.store(get(to), cell.load(get(from)))]
      : [
          set(done, constant(0)),
          doWhile([move(done), advance(done, constant(piece))], below(get(done), get(last))),
          move(last),
        ];
  const body = [
    set(last, minus(get(length), constant(piece))),
    repeat(count, [...run, advance(to, get(toStep)), advance(from, get(fromStep))]),
  ];
  return { name: "copyRuns", parameters: 6, locals: [I32, I32], body };
}

export type Copier = (
  to: number,
  from: number,
  length: number,
  count: number,
  toStep: number,
  fromStep: number,
) => void;

const copierOf = variants<Parameters<typeof copier>, Copier>(copier);
const byLength: (Copier | undefined)[] = Array.from({ length: BULK + 1 }, () => undefined);

export function copierFor(bytes: number): Copier {
  const piece = bytes >= BULK ? BULK : Math.min(VECTOR_BYTES, 1 << (31 - Math.clz32(bytes)));
  return (byLength[Math.min(bytes, BULK)] ??= copierOf(piece, piece === bytes));
}

/** Whether `count` runs lie in the data. A routine would reach other arrays with those that do not. */
function isWithin(data: NumberData, first: number, length: number, count: number, step: number): boolean {
  const last = first + (count - 1) * step;
  return Math.min(first, last) >= 0 && Math.max(first, last) + length <= data.length;
}

/** `count` runs of `length` numbers, each a step further on. A run must not overlap its copy. */
export function copyRuns(
  to: NumberData,
  at: number,
  from: NumberData,
  start: number,
  length: number,
  count: number,
  toStep: number,
  fromStep: number,
): void {
  if (
    length * count >= LONG_RUN &&
    suitsRoutine(length * count, to, from) &&
    isWithin(to, at, length, count, toStep) &&
    isWithin(from, start, length, count, fromStep)
  ) {
    const size = to.BYTES_PER_ELEMENT;
    const copy = copierFor(length * size);
    copy(
      to.byteOffset + at * size,
      from.byteOffset + start * size,
      length * size,
      count,
      toStep * size,
      fromStep * size,
    );
  } else if (length === 1) {
    for (; count > 0; count--, at += toStep, start += fromStep) to[at] = from[start];
  } else {
    for (; count > 0; count--, at += toStep, start += fromStep) {
      if (length >= LONG_RUN) to.set(from.subarray(start, start + length), at);
      else for (let k = 0; k < length; k++) to[at + k] = from[start + k];
    }
  }
}
