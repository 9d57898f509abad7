// The memory that threads share: a cache line of state for each, then a ring for each channel and ordered pair.
import { ringBytes } from "./ring";
import { type Channel, CHANNELS } from "./transport";

export const STATE_BYTES = 64;

/** Only the rings that are used take real memory. */
export function ringCapacity(size: number): number {
  return size <= 4 ? 2 ** 19 : size <= 8 ? 2 ** 18 : size <= 16 ? 2 ** 16 : size <= 64 ? 2 ** 14 : 2 ** 12;
}

export function ringOffset(size: number, channel: Channel | number, from: number, to: number): number {
  return size * STATE_BYTES + ((channel * size + from) * size + to) * ringBytes(ringCapacity(size));
}

export function sharedMemory(size: number): SharedArrayBuffer {
  return new SharedArrayBuffer(size === 1 ? STATE_BYTES : ringOffset(size, CHANNELS.length, 0, 0));
}

/** Marks all as running again, before the next call of a library. */
export function resetStates(shared: SharedArrayBuffer, size: number): void {
  new Uint8Array(shared, 0, size * STATE_BYTES).fill(0);
}
