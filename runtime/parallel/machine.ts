// This processor and its messages. The launcher calls `join` before it loads the program.
import { host } from "./host";
import { Channel, NOTHING, type Transport } from "./transport";

export const machine = {
  rank: 0,
  size: 1,
  /** The processors that run the present code together, in rising order: all of them, except inside ON. */
  active: [0] as readonly number[],
  /** Where this processor is in `active`. */
  place: 0,
  /** Absent on a single processor with no launcher, as in unit tests. */
  transport: undefined as Transport | undefined,
  /** Above 0 in LOCAL and SERIAL code, where I/O and clocks are this processor's own. */
  aloneDepth: 0,
  /** After MPI_FINALIZE each processor may stop in its own time. */
  hasFinalized: false,
};

export function join(rank: number, size: number, transport: Transport): void {
  Object.assign(machine, { rank, size, transport, place: rank, active: Array.from({ length: size }, (_, k) => k) });
}

/** Whether several processors run the present code together. */
export function inStep(): boolean {
  return machine.active.length > 1 && machine.aloneDepth === 0;
}

/** The processor that does the I/O and reads the clocks for the active ones. */
export function leader(): number {
  return machine.active[0];
}

/** Runs `action` on the given processors alone, which its collectives then span. The others skip it and get undefined. */
export function withProcessors<T>(ranks: readonly number[], action: () => T): T | undefined {
  if (!ranks.includes(machine.rank)) return undefined;
  const { active, place } = machine;
  machine.active = [...new Set(ranks)].sort((a, b) => a - b);
  machine.place = machine.active.indexOf(machine.rank);
  try {
    return action();
  } finally {
    machine.active = active;
    machine.place = place;
  }
}

/** Global code makes the same calls in the same order everywhere, so its messages need no tags. */
export function send(to: number, bytes: Uint8Array): void {
  exchange(to, bytes, to, NOTHING);
}

/** `into` has the length of the message. */
export function receive(from: number, into: Uint8Array): void {
  exchange(from, NOTHING, from, into);
}

/** A send and a receive at once, which spares long messages a copy. Either may be empty. They must not overlap. */
export function exchange(to: number, bytes: Uint8Array, from: number, into: Uint8Array): void {
  // What was printed before a message comes out before what its receiver prints after it.
  if (bytes.length > 0) host.flushOutput();
  if (bytes.length > 0 || into.length > 0) machine.transport!.exchange(Channel.compiler, to, bytes, from, into);
}
