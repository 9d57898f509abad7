// Copies within the heap. V8 moves shared memory a word at a time for JavaScript, and nearly three times as fast for WebAssembly.
import { INTEGER4 } from "../fortran/elements";
import { advance, get, I32, repeat, routinesByType } from "../library/assembler";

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

/** Undefined without WebAssembly. */
export const heapCopier = (): CopyRuns | undefined => routines(INTEGER4)?.copyRuns;
