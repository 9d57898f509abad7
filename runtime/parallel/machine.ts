// This processor and its messages. The launcher fills `machine` in before it loads the program.
import type { Transport } from "./transport";

export const machine = {
  rank: 0,
  size: 1,
  /** Absent on a single processor with no launcher, as in unit tests. */
  transport: undefined as Transport | undefined,
  /** Above 0 in LOCAL and SERIAL code, where I/O and clocks are this processor's own. */
  aloneDepth: 0,
  messages: 0,
  bytesSent: 0,
};

/** Whether all processors run the present code together. */
export function inStep(): boolean {
  return machine.size > 1 && machine.aloneDepth === 0;
}

/** Global code makes the same calls in the same order everywhere, so its messages need no tags. */
export function send(to: number, bytes: Uint8Array): void {
  machine.messages++;
  machine.bytesSent += bytes.length;
  machine.transport!.send(to, bytes);
}

export function receive(from: number, into: Uint8Array): void {
  machine.transport!.receive(from, into);
}
