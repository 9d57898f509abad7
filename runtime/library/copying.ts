// Copies within the heap. `set` moves shared memory a word, or when the ends are not aligned alike a byte, at a time.
import type { NumberData } from "../fortran/elements";
import { isHeapBuffer } from "../fortran/memory";
import { usesWebAssembly } from "../kernels/twins";
import { get, I32, instantiate } from "./assembler";

const MEMORY_COPY = [0xfc, 0x0a, 0, 0];

type CopyBytes = (to: number, from: number, bytes: number) => void;
let copyBytes: CopyBytes | undefined;

/** Between typed arrays of one kind. */
export function copyNumbers(to: NumberData, at: number, from: NumberData, start: number, count: number): void {
  const isWithin = at >= 0 && start >= 0 && at + count <= to.length && start + count <= from.length;
  if (!isWithin || !isHeapBuffer(to.buffer) || !isHeapBuffer(from.buffer) || !usesWebAssembly()) {
    return to.set(from.subarray(start, start + count), at);
  }
  copyBytes ??= instantiate({ copy: { parameters: 3, locals: [0, I32], body: [get(0), get(1), get(2), MEMORY_COPY] } })
    .copy as CopyBytes;
  const size = to.BYTES_PER_ELEMENT;
  copyBytes(to.byteOffset + at * size, from.byteOffset + start * size, count * size);
}
