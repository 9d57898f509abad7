// The clocks, random numbers and the processor inquiries.
import { REAL8 } from "../fortran/elements";
import type { AnyArray } from "../distribution/distributed-array";
import { gathered } from "../distribution/arguments";
import { enterScope, leaveScope } from "../fortran/scope";
import { broadcastValue } from "../parallel/collectives";
import { inStep, machine } from "../parallel/machine";

export const numberOfProcessors = (_dim?: number): number => machine.size;
export const myProcessor = (): number => machine.rank;

/** Global code reads one clock, so that processors never branch differently. */
export function cpuTime(): number {
  const seconds = performance.now() / 1000;
  return inStep() ? broadcastValue(REAL8, 0, seconds) : seconds;
}

export const clockRate = (): number => 1000;
export const clockMaximum = (): number => 2 ** 31 - 1;
export const clockCount = (): number => Math.floor(cpuTime() * clockRate());

const drawn = { together: 0, alone: 0 };

/** A hash of how many were drawn, to 24 bits so that single precision never rounds it up to 1. */
export function random(): number {
  const count = machine.aloneDepth > 0 ? ~drawn.alone++ * 64 + machine.rank : ++drawn.together;
  let bits = Math.imul(count, 0x9e3779b9);
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return ((bits ^ (bits >>> 16)) >>> 8) / 2 ** 24;
}

export function fillRandom(array: AnyArray<number>): void {
  const scope = enterScope();
  const whole = gathered(array, true);
  whole.forEachOffset((at) => (whole.numbers[at] = random()));
  leaveScope(scope);
}
