export const ANY = -1;

/** The compiler's messages and those of the program's own MPI calls never mix. */
export type Channel = "compiler" | "program";

export interface Envelope {
  from: number;
  tag: number;
  bytes: number;
}

/** Moves bytes between processors. Messages from one sender on one channel arrive in the order sent. */
export interface Transport {
  readonly rank: number;
  readonly size: number;
  /** Returns once `bytes` may be reused. It never deadlocks, even if every processor sends before any receives. */
  send(to: number, channel: Channel, tag: number, bytes: Uint8Array): void;
  /** Waits for a message and describes it without taking it. `from` and `tag` may be ANY. */
  probe(from: number, channel: Channel, tag: number): Envelope;
  /** Waits for a message and copies it to the start of `into`. `from` and `tag` may be ANY. */
  receive(from: number, channel: Channel, tag: number, into: Uint8Array): Envelope;
}
