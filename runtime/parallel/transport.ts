/** Messages on different channels never meet: the compiler's, and those of the program's own MPI calls. */
export const Channel = { compiler: 0, program: 1 } as const;
export type Channel = (typeof Channel)[keyof typeof Channel];
export const CHANNELS = Object.values(Channel);

export const NOTHING = new Uint8Array(0);

/** Moves bytes between processors. On each channel, messages from one sender arrive in the order sent. */
export interface Transport {
  /**
   * Sends `bytes`, and fills `into` with the next message, which has its length. An empty one of the two is skipped.
   * It returns once `bytes` may be reused, and never deadlocks for want of room, even if all send before any receives.
   */
  exchange(channel: Channel, to: number, bytes: Uint8Array, from: number, into: Uint8Array): void;
  /** Waits until a message from anyone can be received, and returns its sender. */
  nextSender(channel: Channel): number;
  /** The same without waiting; undefined if no message has come. */
  pendingSender(channel: Channel): number | undefined;
  /** Waits until a message from this sender can be received, and returns its length, which must be under 1 GB. */
  nextLength(channel: Channel, from: number): number;
  /** Fills `bytes` on all processors from the root's, where the transport has a faster way than single messages. */
  broadcast?(root: number, bytes: Uint8Array): void;
}

/** What a processor waits for will never come: the sender has ended, or all are waiting. */
export class Stranded extends Error {
  /** `from` is undefined if any sender would do. */
  constructor(channel: Channel, from?: number) {
    const sender = from === undefined ? "any processor" : `processor ${from}`;
    super(`waits ${channel === Channel.compiler ? "in global code for" : "for a message from"} ${sender}`);
  }
}

export class LengthMismatch extends Error {
  constructor(from: number, expected: number) {
    super(
      `processor ${from} sent another length than the ${expected} bytes expected: the processors are not making the same calls`,
    );
  }
}
