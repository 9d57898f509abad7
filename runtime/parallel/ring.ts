// A queue of messages in shared memory, from one processor to one other.
import { LengthMismatch } from "./transport";

/** The two counters lie a cache line apart, before the data. */
export const RING_OVERHEAD = 128;
const WRITTEN = 0;
const READ = 16;
/** A message is its length, then its bytes, padded to this. V8 copies shared memory quickly only when it is aligned. */
const WORD = 8;
/** Below this a loop is quicker than making a view. */
const SHORT = 48;

/** How far a message has been written or read, before its length has. */
export const NOT_BEGUN = -1;

const padded = (count: number): number => (count + WORD - 1) & -WORD;

class Ring {
  protected readonly counters: Int32Array;
  protected readonly bytes: Uint8Array;
  protected readonly lengths: Float64Array;
  protected readonly capacity: number;

  /** `capacity` is a power of two. */
  constructor(shared: SharedArrayBuffer, offset: number, capacity: number) {
    this.counters = new Int32Array(shared, offset, RING_OVERHEAD / 4);
    this.bytes = new Uint8Array(shared, offset + RING_OVERHEAD, capacity);
    this.lengths = new Float64Array(shared, offset + RING_OVERHEAD, capacity / WORD);
    this.capacity = capacity;
  }

  get filled(): number {
    return (Atomics.load(this.counters, WRITTEN) - Atomics.load(this.counters, READ)) | 0;
  }

  get isFull(): boolean {
    return this.filled === this.capacity;
  }
}

export class Outbox extends Ring {
  /** Writes some more of a message, of which `done` bytes are written, and returns how many are now. */
  write(message: Uint8Array, done: number): number {
    const { capacity, bytes } = this;
    let room = capacity - this.filled;
    if (room === 0) return done;
    let written = this.counters[WRITTEN];
    if (done === NOT_BEGUN) {
      this.lengths[(written & (capacity - 1)) / WORD] = message.length;
      written += WORD;
      room -= WORD;
      done = 0;
    }
    const at = written & (capacity - 1);
    // A long message goes in parts, so that the receiver copies one while the next is written.
    const count = Math.min(message.length - done, room, capacity - at, capacity >> 3);
    if (count < SHORT) for (let k = 0; k < count; k++) bytes[at + k] = message[done + k];
    else bytes.set(count === message.length ? message : message.subarray(done, done + count), at);
    Atomics.store(this.counters, WRITTEN, (written + padded(count)) | 0);
    return done + count;
  }
}

export class Inbox extends Ring {
  /** Messages taken out before they were asked for. The last may be incomplete. */
  private readonly early: Uint8Array[] = [];
  /** Where the message at the head of the ring is going, and how much of it is there. */
  private target: Uint8Array | undefined;
  private done = 0;

  get hasMessage(): boolean {
    return this.early.length > 0 || this.filled > 0;
  }

  /** The length of the next message, once `hasMessage`. */
  get nextLength(): number {
    return this.early[0]?.length ?? this.lengths[(this.counters[READ] & (this.capacity - 1)) / WORD];
  }

  /** Moves some more of the next message; true once `into` has it all. */
  read(into: Uint8Array, from: number): boolean {
    const { early } = this;
    if (early.length === 0) return this.advance(into, from);
    if (early[0] === this.target && !this.advance(undefined, from)) return false;
    if (early[0].length !== into.length) throw new LengthMismatch(from, into.length);
    into.set(early.shift()!);
    return true;
  }

  /** Makes room for a blocked sender. */
  drain(from: number): void {
    while (this.filled > 0) this.advance(undefined, from);
  }

  private advance(into: Uint8Array | undefined, from: number): boolean {
    const { capacity, bytes } = this;
    let { filled, target } = this;
    if (filled === 0) return false;
    let read = this.counters[READ];
    if (!target) {
      const length = this.lengths[(read & (capacity - 1)) / WORD];
      if (into && into.length !== length) throw new LengthMismatch(from, into.length);
      target = into ?? new Uint8Array(length);
      if (!into) this.early.push(target);
      read += WORD;
      filled -= WORD;
      this.done = 0;
    }
    const { done } = this;
    const at = read & (capacity - 1);
    const count = Math.min(target.length - done, filled, capacity - at, capacity >> 3);
    if (count < SHORT) for (let k = 0; k < count; k++) target[done + k] = bytes[at + k];
    else target.set(bytes.subarray(at, at + count), done);
    Atomics.store(this.counters, READ, (read + padded(count)) | 0);
    this.done += count;
    this.target = this.done < target.length ? target : undefined;
    return !this.target;
  }
}
