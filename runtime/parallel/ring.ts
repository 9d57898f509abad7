// A queue of messages in shared memory, from one processor to one other.
import type { Loans } from "./loans";
import { LengthMismatch } from "./transport";

/** The two counters lie a cache line apart, before the data. */
export const RING_OVERHEAD = 128;
const WRITTEN = 0;
/** Set while the sender waits for the receiver to copy a message from its heap. */
const LENT = 1;
const READ = 16;
/** A message is its length, then its bytes, padded to this. V8 copies shared memory quickly only when it is aligned. */
const WORD = 8;
/** Below this a loop is quicker than making a view. */
const SHORT = 48;
/** A message of up to so many bytes is not worth writing in parts. */
const AT_ONCE = 2048;

/** How far a message has been written or read, before its length has. */
export const NOT_BEGUN = -1;
/** The same for one that stays in the heap. The ring has its length, negated, and its address. */
export const ON_LOAN = -2;

const padded = (count: number): number => (count + WORD - 1) & -WORD;

abstract class Ring {
  protected readonly counters: Int32Array;
  protected readonly bytes: Uint8Array;
  protected readonly lengths: Float64Array;
  protected readonly capacity: number;

  /** `capacity` is a power of two. */
  constructor(
    shared: SharedArrayBuffer,
    offset: number,
    capacity: number,
    protected readonly loans?: Loans,
  ) {
    this.counters = new Int32Array(shared, offset, RING_OVERHEAD / 4);
    this.bytes = new Uint8Array(shared, offset + RING_OVERHEAD, capacity);
    this.lengths = new Float64Array(shared, offset + RING_OVERHEAD, capacity / WORD);
    this.capacity = capacity;
  }

  /** The bytes that have been written and not yet read. */
  abstract get filled(): number;

  /** Whether the sender must wait for the receiver. */
  get isFull(): boolean {
    return this.filled === this.capacity || Atomics.load(this.counters, LENT) === 1;
  }
}

export class Outbox extends Ring {
  /** How far the receiver had read when last asked. To ask takes its cache line away from it. */
  private knownRead = 0;

  get filled(): number {
    this.knownRead = Atomics.load(this.counters, READ);
    return (this.counters[WRITTEN] - this.knownRead) | 0;
  }

  /** Writes a short message at once, unless the ring is too full or ends too soon. */
  writeShort(message: Uint8Array): boolean {
    const { capacity, bytes, counters } = this;
    const { length } = message;
    const written = counters[WRITTEN];
    const at = written & (capacity - 1);
    const size = WORD + padded(length);
    if (length > AT_ONCE || at + size > capacity || ((written + size - this.knownRead) | 0) > capacity) return false;
    this.lengths[at / WORD] = length;
    if (length < SHORT) for (let k = 0; k < length; k++) bytes[at + WORD + k] = message[k];
    else bytes.set(message, at + WORD);
    Atomics.store(counters, WRITTEN, (written + size) | 0);
    return true;
  }

  /** False if the message must go through the ring. */
  lend(message: Uint8Array): boolean {
    const { capacity, counters, lengths } = this;
    if (capacity - this.filled < 2 * WORD || !this.loans?.show(message)) return false;
    const written = counters[WRITTEN];
    lengths[(written & (capacity - 1)) / WORD] = -message.length;
    lengths[((written + WORD) & (capacity - 1)) / WORD] = message.byteOffset;
    Atomics.store(counters, LENT, 1);
    Atomics.store(counters, WRITTEN, (written + 2 * WORD) | 0);
    return true;
  }

  /** Writes some more of a message, of which `done` bytes are written, and returns how many are now. */
  write(message: Uint8Array, done: number): number {
    const { capacity, bytes } = this;
    if (done === ON_LOAN) return Atomics.load(this.counters, LENT) === 1 ? done : message.length;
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

  get filled(): number {
    return (Atomics.load(this.counters, WRITTEN) - this.counters[READ]) | 0;
  }

  /** Looks at most so many times for something to read. */
  spin(looks: number): void {
    const { counters } = this;
    const read = counters[READ];
    if (this.early.length === 0) while (Atomics.load(counters, WRITTEN) === read && --looks > 0);
  }

  get hasMessage(): boolean {
    return this.early.length > 0 || this.filled > 0;
  }

  /** The length of the next message, once `hasMessage`. */
  get nextLength(): number {
    return this.early[0]?.length ?? Math.abs(this.lengths[(this.counters[READ] & (this.capacity - 1)) / WORD]);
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

  private copyLoan(target: Uint8Array, read: number): true {
    target.set(this.loans!.borrow(this.lengths[(read & (this.capacity - 1)) / WORD], target.length));
    Atomics.store(this.counters, READ, (read + WORD) | 0);
    Atomics.store(this.counters, LENT, 0);
    return true;
  }

  private advance(into: Uint8Array | undefined, from: number): boolean {
    const { capacity, bytes } = this;
    let { filled, target } = this;
    if (filled === 0) return false;
    let read = this.counters[READ];
    if (!target) {
      const header = this.lengths[(read & (capacity - 1)) / WORD];
      const length = Math.abs(header);
      if (into && into.length !== length) throw new LengthMismatch(from, into.length);
      target = into ?? new Uint8Array(length);
      if (!into) this.early.push(target);
      read += WORD;
      if (header < 0) return this.copyLoan(target, read);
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
