// This processor's memory: one WebAssembly.Memory for all arrays, so that kernels reach them in place.
import { Fault } from "./fault";
import { viewHeap } from "./heap-views";

const PAGE = 65536;
const MAX_PAGES = 65535;
const ALIGNMENT = 16;
/** V8 fills shared memory an element at a time, so the elements had best be wide. */
const WORD = 8;
/** The start of the heap belongs to the kernels: see runtime/kernels/layout.ts. */
export const KERNEL_AREA = 1 << 20;
/** Keeps large arrays from lying a power of two apart, where their loads and stores collide in the cache. */
const STAGGER = 2560;

/** A run of bytes. It is outside the heap when WebAssembly memory is full or cannot be had. */
export interface Block {
  readonly buffer: ArrayBufferLike;
  readonly address: number;
  readonly bytes: number;
  readonly inHeap: boolean;
  freed: boolean;
}

interface Gap {
  start: number;
  end: number;
}

/** Shared, because views of a shared memory survive `grow`. Undefined under `ulimit -v`. */
export const heap = reserve();
export const memoryUse = { bytes: 0, peakBytes: 0 };

let heapBuffer: ArrayBufferLike | undefined = heap?.buffer;
let heapWords = heapBuffer && new Float64Array(heapBuffer);
/** Growing makes a new buffer, and views of the old ones stay good. */
const heapBuffers = new WeakSet<ArrayBufferLike>(heapBuffer ? [heapBuffer] : []);
/** In address order, never adjacent to each other or to `top`. */
const gaps: Gap[] = [];
let top = KERNEL_AREA;
/** Nothing from here on has been used, so it is still zero. */
let untouched = top;
if (heapBuffer) viewHeap(heapBuffer);

function reserve(): WebAssembly.Memory | undefined {
  try {
    return new WebAssembly.Memory({ initial: 32, maximum: MAX_PAGES, shared: true });
  } catch {
    return undefined;
  }
}

/** Whether a view's byte offset is an address that WebAssembly can use. */
export function isHeapBuffer(buffer: ArrayBufferLike): boolean {
  return heapBuffers.has(buffer);
}

function rounded(bytes: number): number {
  return Math.ceil(Math.max(bytes, 1) / ALIGNMENT) * ALIGNMENT + (bytes >= PAGE ? STAGGER : 0);
}

function growTo(end: number): boolean {
  if (!heap || !heapBuffer || end > MAX_PAGES * PAGE) return false;
  const pages = heapBuffer.byteLength / PAGE;
  if (end <= pages * PAGE) return true;
  try {
    heap.grow(Math.min(MAX_PAGES, Math.max(Math.ceil(end / PAGE), 2 * pages)) - pages);
  } catch {
    return false;
  }
  heapBuffer = heap.buffer;
  heapBuffers.add(heapBuffer);
  viewHeap(heapBuffer);
  heapWords = new Float64Array(heapBuffer);
  return true;
}

function claim(size: number): number | undefined {
  for (let k = 0; k < gaps.length; k++) {
    const gap = gaps[k];
    if (gap.end - gap.start < size) continue;
    gap.start += size;
    if (gap.start === gap.end) gaps.splice(k, 1);
    return gap.start - size;
  }
  if (!growTo(top + size)) return undefined;
  top += size;
  return top - size;
}

/** Zeroed memory outside the heap, which the garbage collector frees. */
export function looseBlock(bytes: number): Block {
  try {
    return { buffer: new ArrayBuffer(bytes), address: 0, bytes, inHeap: false, freed: false };
  } catch {
    throw new Fault(`out of memory: cannot allocate ${bytes} bytes`);
  }
}

export function allocateBlock(bytes: number, zeroed: boolean): Block {
  const address = claim(rounded(bytes));
  const block =
    address === undefined ? looseBlock(bytes) : { buffer: heapBuffer!, address, bytes, inHeap: true, freed: false };
  if (address !== undefined) {
    if (zeroed && address < untouched)
      heapWords!.fill(0, address / WORD, Math.ceil(Math.min(address + bytes, untouched) / WORD));
    untouched = Math.max(untouched, top);
  }
  memoryUse.bytes += bytes;
  memoryUse.peakBytes = Math.max(memoryUse.peakBytes, memoryUse.bytes);
  return block;
}

/** For a buffer of the runtime's own, which is never freed, and does not count as an array. */
export function reservedBlock(bytes: number): Block {
  const address = claim(rounded(bytes));
  untouched = Math.max(untouched, top);
  return address === undefined
    ? looseBlock(bytes)
    : { buffer: heapBuffer!, address, bytes, inHeap: true, freed: false };
}

export function freeBlock(block: Block): void {
  if (block.freed) return;
  block.freed = true;
  memoryUse.bytes -= block.bytes;
  if (!block.inHeap) return;
  let start = block.address;
  let end = start + rounded(block.bytes);
  let at = firstGapAfter(start);
  if (gaps[at]?.start === end) end = gaps.splice(at, 1)[0].end;
  if (at > 0 && gaps[at - 1].end === start) start = gaps.splice(--at, 1)[0].start;
  if (end === top) top = start;
  else gaps.splice(at, 0, { start, end });
}

function firstGapAfter(address: number): number {
  let [low, high] = [0, gaps.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (gaps[middle].start < address) low = middle + 1;
    else high = middle;
  }
  return low;
}
