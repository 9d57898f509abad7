// Output that waits in shared memory, so that the supervisor can write it when a processor no longer can.
import fs from "node:fs";

const CAPACITY = 65536;
const HEADER_BYTES = 32;
const ATOMIC_BYTES = 4096;
const LINE_FEED = 10;
const [LOCK, DESCRIPTOR, SENT, LENGTH, SKIPS] = [0, 1, 2, 3, 4];
const STANDARD_OUTPUT = 1;
const TRICKLE_MILLISECONDS = 50;
const LONGEST_HOLD_MILLISECONDS = 3000;
/** How long the supervisor waits for a processor that is writing, or for a pipe that is full. */
const PATIENCE_MILLISECONDS = 1000;
/** Stands for the position in a file that is written wherever it is. */
export const APPENDED = -1;

const sleeper = new Int32Array(new SharedArrayBuffer(4));

/** Repeats a system call while a descriptor that does not block has nothing to offer. */
export function patiently<T>(call: () => T, deadline = Infinity): T {
  for (;;) {
    try {
      return call();
    } catch (error) {
      const { code } = error as { code?: string };
      if ((code !== "EAGAIN" && code !== "EINTR") || Date.now() > deadline) throw error;
      Atomics.wait(sleeper, 0, 0, 1);
    }
  }
}

/** The first lines, as many as a pipe takes in one go. Those of other processors then cannot come between. */
function firstLines(bytes: Uint8Array): Uint8Array {
  return bytes.length <= ATOMIC_BYTES
    ? bytes
    : bytes.subarray(
        0,
        bytes.lastIndexOf(LINE_FEED, ATOMIC_BYTES - 1) + 1 || bytes.indexOf(LINE_FEED) + 1 || bytes.length,
      );
}

export function writeFully(descriptor: number, bytes: Uint8Array, position: number, deadline?: number): void {
  for (let done = 0; done < bytes.length;) {
    const rest = bytes.subarray(done);
    const [part, at] = position === APPENDED ? [firstLines(rest), null] : [rest, position + done];
    done += patiently(() => fs.writeSync(descriptor, part, 0, part.length, at), deadline);
  }
}

/** Only the processor adds bytes. Whoever holds the lock may send them. */
export class PendingOutput {
  readonly bytes: Buffer;
  private readonly header: Int32Array;
  private readonly place: Float64Array;

  constructor(readonly shared = new SharedArrayBuffer(HEADER_BYTES + CAPACITY)) {
    this.header = new Int32Array(shared, 0, 5);
    this.place = new Float64Array(shared, 24, 1);
    this.bytes = Buffer.from(shared, HEADER_BYTES);
  }

  get length(): number {
    return this.header[LENGTH];
  }

  set length(length: number) {
    Atomics.store(this.header, LENGTH, length);
  }

  /** Where in the file the first byte belongs. */
  get position(): number {
    return this.place[0];
  }

  /** While it is empty. */
  aim(descriptor: number, position: number): void {
    this.header[DESCRIPTOR] = descriptor;
    this.place[0] = position;
  }

  /** By the processor: keeps the supervisor from sending for a while, or lets it again. */
  hold(holds: boolean): void {
    Atomics.store(this.header, SKIPS, holds ? LONGEST_HOLD_MILLISECONDS / TRICKLE_MILLISECONDS : 0);
  }

  /** By the processor. What cannot be written is dropped, so that the failure is reported once. */
  empty(): void {
    this.drain((bytes) => writeFully(this.header[DESCRIPTOR], bytes, this.position));
  }

  /** By the processor: hands the unsent bytes to `take`, and forgets them. */
  drain<T>(take: (bytes: Uint8Array) => T): T {
    this.lock(Infinity);
    try {
      return take(this.unsent());
    } finally {
      this.header[SENT] = this.length = 0;
      this.unlock();
    }
  }

  /** By the supervisor, as the program ends. The lock is kept, so that nothing is written twice. */
  salvage(): void {
    if (!this.lock(PATIENCE_MILLISECONDS)) return;
    try {
      writeFully(this.header[DESCRIPTOR], this.unsent(), this.position, Date.now() + PATIENCE_MILLISECONDS);
    } catch {
      // The program is ending for another cause, and that is the one to report.
    }
  }

  /** By the supervisor, while the program runs. */
  trickle(): void {
    if (this.header[SKIPS] > 0 && this.length > 0) return void Atomics.sub(this.header, SKIPS, 1);
    if (this.header[DESCRIPTOR] !== STANDARD_OUTPUT || this.length === this.header[SENT] || !this.lock(0)) return;
    try {
      for (let rest = this.unsent(); rest.length > 0 && this.header[DESCRIPTOR] === STANDARD_OUTPUT;) {
        const count = fs.writeSync(STANDARD_OUTPUT, firstLines(rest));
        this.header[SENT] += count;
        rest = rest.subarray(count);
      }
    } catch {
      // The processor meets the same failure when it writes.
    }
    this.unlock();
  }

  private unsent(): Uint8Array {
    return this.bytes.subarray(this.header[SENT], Atomics.load(this.header, LENGTH));
  }

  private lock(milliseconds: number): boolean {
    while (Atomics.compareExchange(this.header, LOCK, 0, 1) !== 0) {
      if (Atomics.wait(this.header, LOCK, 1, milliseconds) === "timed-out") return false;
    }
    return true;
  }

  private unlock(): void {
    Atomics.store(this.header, LOCK, 0);
    Atomics.notify(this.header, LOCK);
  }
}

/** The supervisor's side. It shows progress while processors compute, and loses nothing when they are cut short. */
export class OutputKeeper {
  private readonly pending: PendingOutput[] = [];
  private readonly timer = setInterval(() => this.pending.forEach((output) => output.trickle()), TRICKLE_MILLISECONDS);

  constructor() {
    this.timer.unref();
  }

  add(shared: SharedArrayBuffer): void {
    this.pending.push(new PendingOutput(shared));
  }

  /** Writes all that is waiting. The processors can write no more afterwards. */
  flush(): void {
    clearInterval(this.timer);
    for (const output of this.pending.splice(0)) output.salvage();
  }
}
