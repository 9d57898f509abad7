// Copies the elements that a bitmap selects, to or from a buffer, or between two arrays.
import type { NumberData } from "../fortran/elements";
import { allocateBlock, freeBlock } from "../fortran/memory";
import {
  advance,
  both,
  type Code,
  constant,
  doWhile,
  get,
  I32,
  plus,
  repeat,
  type Routine,
  set,
  SLOTS,
  suitsRoutine,
  times,
  variants,
  when,
} from "./assembler";
import { type Cell, cellOfSize, WORD } from "./cells";

const TRAILING_ZEROS = 0x68;

/** One end of a copy. The element of bit k is at `at + k * step`; with no step, the selected ones follow each other. */
export interface Line {
  data: NumberData;
  at: number;
  step?: number;
}

function selector(cell: Cell, isToSpread: boolean, isFromSpread: boolean): Routine {
  const [to, toStep, from, fromStep, words, count, bits, bit] = SLOTS;
  const side = (address: number, step: number, isSpread: boolean): Record<"place" | "afterBit" | "afterWord", Code> =>
    isSpread
      ? {
          place: plus(get(address), times(get(bit), get(step))),
          afterBit: [],
          afterWord: advance(address, times(get(step), constant(32))),
        }
      : { place: get(address), afterBit: advance(address, constant(cell.bytes)), afterWord: [] };
  const [target, source] = [side(to, toStep, isToSpread), side(from, fromStep, isFromSpread)];
  const copyOne = [
    set(bit, [...get(bits), TRAILING_ZEROS]),
    cell.store(target.place, cell.load(source.place)),
    target.afterBit,
    source.afterBit,
    set(bits, both(get(bits), plus(get(bits), constant(-1)))),
  ];
  const steps = [
    set(bits, WORD.load(get(words))),
    when(get(bits), [doWhile(copyOne, get(bits))]),
    target.afterWord,
    source.afterWord,
    advance(words, constant(WORD.bytes)),
  ];
  return { name: "copySelected", parameters: 6, locals: [I32, I32], body: [repeat(count, steps)] };
}

type Selector = (to: number, toStep: number, from: number, fromStep: number, words: number, count: number) => void;

const selectorOf = variants<Parameters<typeof selector>, Selector>(selector);

/** False if the heap has no room for the bitmap. */
function copyInHeap(to: Line, from: Line, words: Int32Array, cell: Cell): boolean {
  const block = allocateBlock(words.byteLength, false);
  if (block.inHeap) {
    const width = to.data.BYTES_PER_ELEMENT;
    new Int32Array(block.buffer, block.address, words.length).set(words);
    selectorOf(cell, to.step !== undefined, from.step !== undefined)(
      to.data.byteOffset + to.at * width,
      (to.step ?? 0) * width,
      from.data.byteOffset + from.at * width,
      (from.step ?? 0) * width,
      block.address,
      words.length,
    );
  }
  freeBlock(block);
  return block.inHeap;
}

/** An element is `slots` numbers. */
export function copySelected(to: Line, from: Line, words: Int32Array, slots: number): void {
  const cell = cellOfSize(slots * to.data.BYTES_PER_ELEMENT);
  if (cell && suitsRoutine(32 * words.length, to.data, from.data) && copyInHeap(to, from, words, cell)) return;
  const [target, source] = [to.data, from.data];
  for (let k = 0, done = 0; k < words.length; k++) {
    for (let bits = words[k]; bits !== 0; bits &= bits - 1, done += slots) {
      const bit = 32 * k + 31 - Math.clz32(bits & -bits);
      const at = to.at + (to.step === undefined ? done : bit * to.step);
      const start = from.at + (from.step === undefined ? done : bit * from.step);
      for (let slot = 0; slot < slots; slot++) target[at + slot] = source[start + slot];
    }
  }
}
