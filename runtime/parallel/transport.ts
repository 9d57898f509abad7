/** Moves bytes between processors. Messages from one sender arrive in the order sent. */
export interface Transport {
  /** Returns once `bytes` may be reused. It never deadlocks, even if every processor sends before any receives. */
  send(to: number, bytes: Uint8Array): void;
  /** Waits for the next message, which has the length of `into`. */
  receive(from: number, into: Uint8Array): void;
}
