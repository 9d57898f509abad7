// Copies within the heap. V8 moves shared memory a word at a time for JavaScript, and nearly three times as fast for WebAssembly.
import { INTEGER4, type NumberData } from "../fortran/elements";
import { isHeapBuffer } from "../fortran/memory";
import { advance, get, I32, repeat, routinesByType } from "./assembler";

/** `count` runs of `length` bytes, each a step further on. */
export type CopyRuns = (
  to: number,
  from: number,
  length: number,
  count: number,
  toStep: number,
  fromStep: number,
) => void;

const MEMORY_COPY = [0xfc, 0x0a, 0, 0];

const routines = routinesByType<{ copyRuns: CopyRuns }>(() => {
  const [to, from, length, count, toStep, fromStep] = [0, 1, 2, 3, 4, 5];
  const steps = [
    [...get(to), ...get(from), ...get(length), ...MEMORY_COPY],
    advance(to, get(toStep)),
    advance(from, get(fromStep)),
  ];
  return { copyRuns: { parameters: 6, locals: [0, I32], body: [repeat(count, steps)] } };
});

let copyRuns: CopyRuns | undefined;

/** Undefined without WebAssembly. */
export const heapCopier = (): CopyRuns | undefined => (copyRuns ??= routines(INTEGER4)?.copyRuns);

/** Between typed arrays of one kind. */
export function copyNumbers(to: NumberData, at: number, from: NumberData, start: number, count: number): void {
  const isWithin = at >= 0 && start >= 0 && at + count <= to.length && start + count <= from.length;
  const copy = isWithin && isHeapBuffer(to.buffer) && isHeapBuffer(from.buffer) ? heapCopier() : undefined;
  if (!copy) return to.set(from.subarray(start, start + count), at);
  const size = to.BYTES_PER_ELEMENT;
  copy(to.byteOffset + at * size, from.byteOffset + start * size, count * size, 1, 0, 0);
}
