// A queue of messages in shared memory, from one processor to one other. Each piece of a message is announced in a slot
// of one cache line. A short message lies in its slot, so that the receiver gets news and bytes in one transfer.
import type { Loans } from "./loans";
import { LengthMismatch } from "./transport";

const LINE = 64;
const WORDS = LINE / 4;
const DOUBLES = LINE / 8;
/** For each slot the ring has so many bytes of data. */
const DATA_PER_SLOT = 256;

// The ring begins with a line that only the sender writes, and one that only the receiver does.
/** Set while the sender must wait for the receiver. */
const BLOCKED = 0;
/** How many lines of data and how many slots have been read, in the high and the low half. */
const READ = WORDS;
const FIRST_SLOT = 2;

// The words of a slot. The stamp is written last, and differs from that of the slot's last use.
const STAMP = 0;
/** Positive: the length of a message in the slot. Negative: that of a piece in the data. Zero: a loan. */
const COUNT = 1;
const IN_SLOT = LINE - 8;
// The doubles of a slot that holds no message.
const LENGTH = 1;
const ADDRESS = 2;

/** In place of the bytes written, for a message that stays in the sender's heap. */
export const ON_LOAN = -1;

/** `capacity` is a power of two, from 512 to a million. */
export const ringBytes = (capacity: number): number => (FIRST_SLOT + capacity / DATA_PER_SLOT) * LINE + capacity;

abstract class Ring {
  protected readonly words: Int32Array;
  protected readonly doubles: Float64Array;
  protected readonly bytes: Uint8Array;
  protected readonly slots: number;
  protected readonly lines: number;
  /** What this end has passed, modulo twice as many as there are, which tells a full ring from an empty one. */
  protected slotsPassed = 0;
  protected linesPassed = 0;

  constructor(
    shared: SharedArrayBuffer,
    offset: number,
    capacity: number,
    protected readonly loans?: Loans,
  ) {
    const length = ringBytes(capacity);
    this.words = new Int32Array(shared, offset, length / 4);
    this.doubles = new Float64Array(shared, offset, length / 8);
    this.bytes = new Uint8Array(shared, offset, length);
    this.slots = capacity / DATA_PER_SLOT;
    this.lines = capacity / LINE;
  }

  /** The line of the next slot. */
  protected get slot(): number {
    return FIRST_SLOT + (this.slotsPassed & (this.slots - 1));
  }

  /** Where the next piece begins. */
  protected get data(): number {
    return (FIRST_SLOT + this.slots + (this.linesPassed & (this.lines - 1))) * LINE;
  }

  protected pass(dataBytes: number): void {
    this.slotsPassed = (this.slotsPassed + 1) & (2 * this.slots - 1);
    this.linesPassed = (this.linesPassed + (((dataBytes + LINE - 1) / LINE) | 0)) & (2 * this.lines - 1);
  }
}

export class Outbox extends Ring {
  /** As it was when last asked for. To ask takes its cache line away from the receiver. */
  private read = 0;
  private isLending = false;

  /** Whether the sender must wait for the receiver. */
  get isFull(): boolean {
    this.read = Atomics.load(this.words, READ);
    return this.isLending ? this.freeSlots < this.slots : this.freeSlots === 0 || this.freeLines === 0;
  }

  /** False if the message is too long for a slot, or none is known to be free. Like `readShort`, it calls nothing of ours. */
  writeShort(message: Uint8Array): boolean {
    const { length } = message;
    const { bytes, words, slots, slotsPassed } = this;
    if (length > IN_SLOT || ((slotsPassed - this.read) & slots) !== 0) return false;
    const slot = FIRST_SLOT + (slotsPassed & (slots - 1));
    for (let k = 0, at = (slot + 1) * LINE - IN_SLOT; k < length; k++) bytes[at + k] = message[k];
    words[slot * WORDS + COUNT] = length;
    Atomics.store(words, slot * WORDS + STAMP, slotsPassed + 1);
    this.slotsPassed = (slotsPassed + 1) & (2 * slots - 1);
    return true;
  }

  /** False if the message must go through the ring. */
  lend(message: Uint8Array): boolean {
    if (this.isFull || !this.loans?.show(message)) return false;
    const { doubles, slot } = this;
    doubles[slot * DOUBLES + LENGTH] = message.length;
    doubles[slot * DOUBLES + ADDRESS] = message.byteOffset;
    this.isLending = true;
    this.setBlocked(1);
    this.announce(slot, 0);
    return true;
  }

  /** Writes some more of a message, of which `done` bytes are written, and returns how many are now. */
  write(message: Uint8Array, done: number): number {
    const { length } = message;
    const { lines } = this;
    // A long message goes in pieces, so that the receiver copies one while the next is written.
    const most = Math.min(length - done, (lines >> 3) * LINE, (lines - (this.linesPassed & (lines - 1))) * LINE);
    if ((this.isLending || this.freeSlots === 0 || this.freeLines * LINE < most) && this.isFull) {
      this.setBlocked(1);
      return done;
    }
    this.setBlocked(0);
    this.isLending = false;
    if (done === ON_LOAN || (done === 0 && this.writeShort(message))) return length;
    const count = Math.min(most, this.freeLines * LINE);
    const { slot } = this;
    this.bytes.set(count === length ? message : message.subarray(done, done + count), this.data);
    this.doubles[slot * DOUBLES + LENGTH] = length;
    this.announce(slot, -count);
    return done + count;
  }

  private get freeSlots(): number {
    return this.slots - ((this.slotsPassed - this.read) & (2 * this.slots - 1));
  }

  private get freeLines(): number {
    return this.lines - ((this.linesPassed - (this.read >> 16)) & (2 * this.lines - 1));
  }

  private setBlocked(state: number): void {
    if (this.words[BLOCKED] !== state) Atomics.store(this.words, BLOCKED, state);
  }

  private announce(slot: number, count: number): void {
    this.words[slot * WORDS + COUNT] = count;
    Atomics.store(this.words, slot * WORDS + STAMP, this.slotsPassed + 1);
    this.pass(count < 0 ? -count : 0);
  }
}

export class Inbox extends Ring {
  /** Messages taken out before they were asked for. The last may be incomplete. */
  private readonly early: Uint8Array[] = [];
  /** Where the message at the head of the ring is going, and how much of it is there. */
  private target: Uint8Array | undefined = undefined;
  private done = 0;

  get hasPiece(): boolean {
    return Atomics.load(this.words, this.slot * WORDS + STAMP) === this.slotsPassed + 1;
  }

  get hasMessage(): boolean {
    return this.early.length > 0 || this.hasPiece;
  }

  /** Whether the sender waits for this receiver to take something. */
  get isBlocking(): boolean {
    return Atomics.load(this.words, BLOCKED) === 1 && this.hasPiece;
  }

  /** The length of the next message, once `hasMessage`. */
  get nextLength(): number {
    return this.early[0]?.length ?? this.announcedLength;
  }

  /** Takes the next message if that lies in its slot, and comes within so many looks. */
  readShort(into: Uint8Array, looks: number): boolean {
    const { length } = into;
    const { bytes, words, slots, slotsPassed } = this;
    if (length > IN_SLOT || this.early.length > 0) return false;
    const slot = FIRST_SLOT + (slotsPassed & (slots - 1));
    while (Atomics.load(words, slot * WORDS + STAMP) !== slotsPassed + 1) if (--looks <= 0) return false;
    if (words[slot * WORDS + COUNT] !== length) return false;
    for (let k = 0, at = (slot + 1) * LINE - IN_SLOT; k < length; k++) into[k] = bytes[at + k];
    this.slotsPassed = (slotsPassed + 1) & (2 * slots - 1);
    Atomics.store(words, READ, (this.linesPassed << 16) | this.slotsPassed);
    return true;
  }

  /** Moves some more of the next message, looking at most so many times for that; true once `into` has it all. */
  read(into: Uint8Array, from: number, looks = 1): boolean {
    const { early } = this;
    if (early.length === 0) return this.awaitPiece(looks) && this.take(into, from);
    if (early[0] === this.target && !(this.awaitPiece(looks) && this.take(undefined, from))) return false;
    if (early[0].length !== into.length) throw new LengthMismatch(from, into.length);
    into.set(early.shift()!);
    return true;
  }

  /** Makes room for a blocked sender. */
  drain(from: number): void {
    while (this.hasPiece) this.take(undefined, from);
  }

  private get announcedLength(): number {
    const count = this.words[this.slot * WORDS + COUNT];
    return count > 0 ? count : this.doubles[this.slot * DOUBLES + LENGTH];
  }

  private awaitPiece(looks: number): boolean {
    const { words } = this;
    const at = this.slot * WORDS + STAMP;
    const stamp = this.slotsPassed + 1;
    while (Atomics.load(words, at) !== stamp) if (--looks <= 0) return false;
    return true;
  }

  /** Takes one piece, and tells whether that was the last of its message. */
  private take(into: Uint8Array | undefined, from: number): boolean {
    const { bytes, slot, done } = this;
    const count = this.words[slot * WORDS + COUNT];
    const target = this.target ?? this.begin(into, from);
    if (count > 0) for (let k = 0, at = (slot + 1) * LINE - IN_SLOT; k < count; k++) target[k] = bytes[at + k];
    else if (count < 0) target.set(bytes.subarray(this.data, this.data - count), done);
    else target.set(this.loans!.borrow(this.doubles[slot * DOUBLES + ADDRESS], target.length));
    this.pass(count < 0 ? -count : 0);
    Atomics.store(this.words, READ, (this.linesPassed << 16) | this.slotsPassed);
    const isLast = count >= 0 || done - count === target.length;
    this.target = isLast ? undefined : target;
    this.done = isLast ? 0 : done - count;
    return isLast;
  }

  private begin(into: Uint8Array | undefined, from: number): Uint8Array {
    const length = this.announcedLength;
    if (!into) return this.early[this.early.push(new Uint8Array(length)) - 1];
    if (into.length !== length) throw new LengthMismatch(from, into.length);
    return into;
  }
}
