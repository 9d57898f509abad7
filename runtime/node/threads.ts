// The transport between worker threads: a ring of shared memory for each ordered pair of processors.
import type { Transport } from "../parallel/transport";

/** In 32-bit words: counters lie a cache line apart. */
const LINE = 16;
/** Under a millisecond: waking a sleeping core can take longer than a whole step of a stencil. */
const SPINS = 100_000;

const ringBytes = (size: number): number => (size <= 8 ? 2 ** 19 : 2 ** 14);
const counterWords = (size: number): number => (2 * size * size + size) * LINE;

export function sharedRings(size: number): SharedArrayBuffer {
  return new SharedArrayBuffer(4 * counterWords(size) + size * size * ringBytes(size));
}

export class ThreadTransport implements Transport {
  private readonly counters: Int32Array;
  private readonly rings: Uint8Array;
  private readonly capacity: number;
  /** By sender: what was taken from its ring early, while a send was blocked. */
  private readonly early: Uint8Array[][];

  constructor(
    shared: SharedArrayBuffer,
    private readonly rank: number,
    private readonly size: number,
    private readonly spins: boolean,
  ) {
    this.counters = new Int32Array(shared, 0, counterWords(size));
    this.rings = new Uint8Array(shared, 4 * counterWords(size));
    this.capacity = ringBytes(size);
    this.early = Array.from({ length: size }, () => []);
  }

  send(to: number, bytes: Uint8Array): void {
    const ring = this.rank * this.size + to;
    for (let done = 0; done < bytes.length;) {
      const rung = this.bell();
      const at = this.counters[2 * ring * LINE] & (this.capacity - 1);
      const count = Math.min(
        bytes.length - done,
        this.capacity - this.filled(ring),
        this.capacity - at,
        this.capacity / 4,
      );
      if (count === 0) {
        this.drain();
        this.wait(rung);
        continue;
      }
      this.rings.set(bytes.subarray(done, (done += count)), ring * this.capacity + at);
      Atomics.add(this.counters, 2 * ring * LINE, count);
      this.wake(to);
    }
  }

  receive(from: number, into: Uint8Array): void {
    const early = this.early[from];
    let done = 0;
    while (done < into.length && early.length > 0) {
      const part = early[0].subarray(0, into.length - done);
      into.set(part, done);
      done += part.length;
      if (part.length === early[0].length) early.shift();
      else early[0] = early[0].subarray(part.length);
    }
    while (done < into.length) {
      const rung = this.bell();
      const count = this.take(from, into.subarray(done));
      if (count === 0) this.wait(rung);
      done += count;
    }
  }

  private filled(ring: number): number {
    return (Atomics.load(this.counters, 2 * ring * LINE) - Atomics.load(this.counters, (2 * ring + 1) * LINE)) | 0;
  }

  private take(from: number, into: Uint8Array): number {
    const ring = from * this.size + this.rank;
    const at = this.counters[(2 * ring + 1) * LINE] & (this.capacity - 1);
    const count = Math.min(into.length, this.filled(ring), this.capacity - at);
    if (count === 0) return 0;
    into.set(this.rings.subarray(ring * this.capacity + at, ring * this.capacity + at + count));
    Atomics.add(this.counters, (2 * ring + 1) * LINE, count);
    this.wake(from);
    return count;
  }

  /** Makes room for the others, who may be blocked in a send as well. */
  private drain(): void {
    for (let from = 0; from < this.size; from++) {
      for (let left = this.filled(from * this.size + this.rank); left > 0;) {
        const part = new Uint8Array(left);
        const count = this.take(from, part);
        this.early[from].push(part.subarray(0, count));
        left -= count;
      }
    }
  }

  private bellOf(rank: number): number {
    return (2 * this.size * this.size + rank) * LINE;
  }

  /** Changes whenever one of this processor's rings does. */
  private bell(): number {
    return Atomics.load(this.counters, this.bellOf(this.rank));
  }

  private wake(rank: number): void {
    Atomics.add(this.counters, this.bellOf(rank), 1);
    Atomics.notify(this.counters, this.bellOf(rank));
  }

  private wait(rung: number): void {
    for (let spin = this.spins ? SPINS : 0; spin > 0; spin--) if (this.bell() !== rung) return;
    Atomics.wait(this.counters, this.bellOf(this.rank), rung);
  }
}
