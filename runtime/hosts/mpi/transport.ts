// The transport between the ranks of an MPI job.
import { type Channel, CHANNELS, LengthMismatch, Stranded, type Transport } from "../../parallel/transport";
import type { Mpi } from "./library";
import { Link } from "./link";

/** MPI counts in `int`s, so a longer message goes in parts. */
const LONGEST_PART = 2 ** 30;
/** Up to this, a copy costs less than waiting for the receiver. Longer messages go from the array's own memory. */
const LONGEST_COPY = 2 ** 18;
const MOST_UNSENT = 128;
const POLLS_BEFORE_YIELDING = 100;
/** After this, a waiting rank takes the messages that others are blocked on; much later it starts to doze. */
const PATIENCE_MILLISECONDS = 40;
const DOZE_AFTER_MILLISECONDS = 250;
const DOZE_MILLISECONDS = 0.1;

const bed = new Int32Array(new SharedArrayBuffer(4));
const part = (bytes: Uint8Array, start: number): Uint8Array => bytes.subarray(start, start + LONGEST_PART);

export class MpiTransport implements Transport {
  /** For the reports at the end. */
  readonly control: Link;
  /** By channel, and then `control`. */
  private readonly links: Link[];

  constructor(
    private readonly mpi: Mpi,
    private readonly rank: number,
    private readonly size: number,
  ) {
    this.control = new Link(mpi);
    this.links = [...CHANNELS.map(() => new Link(mpi)), this.control];
  }

  exchange(channel: Channel, to: number, bytes: Uint8Array, from: number, into: Uint8Array): void {
    if (bytes.length > LONGEST_PART || into.length > LONGEST_PART) {
      for (let start = 0; start < Math.max(bytes.length, into.length); start += LONGEST_PART)
        this.exchange(channel, to, part(bytes, start), from, part(into, start));
      return;
    }
    const link = this.links[channel];
    const inPlace = bytes.length > LONGEST_COPY;
    if (inPlace) link.sendInPlace(to, bytes);
    else if (bytes.length > 0) link.sendCopy(to, bytes);
    if (into.length > 0) this.receive(channel, from, into);
    const most = inPlace ? 0 : MOST_UNSENT;
    if (link.unsent() > most) this.until(() => link.unsent() <= most, into.length === 0);
  }

  nextSender(channel: Channel): number {
    const link = this.links[channel];
    this.until(() => {
      if (this.pendingSender(channel) !== undefined) return true;
      // A farewell comes only when the job is ending.
      if (this.size === 1 || link.hasAnyEnded) throw new Stranded(channel);
      return false;
    }, false);
    return link.earlySender()!;
  }

  pendingSender(channel: Channel): number | undefined {
    const link = this.links[channel];
    link.drain();
    return link.earlySender();
  }

  nextLength(channel: Channel, from: number): number {
    const link = this.links[channel];
    let length: number | undefined;
    this.until(() => (length = link.nextLength(from)) !== undefined || link.hasEnded(from), false);
    if (length === undefined) throw new Stranded(channel, from);
    return length;
  }

  /** All ranks are known to be here, so this cannot strand one. */
  broadcast(root: number, bytes: Uint8Array): void {
    for (let start = 0; start < bytes.length; start += LONGEST_PART) {
      const piece = part(bytes, start);
      this.mpi.Bcast(piece, piece.length, this.mpi.byte, root, this.control.communicator);
    }
  }

  /** Tells the others that this rank has ended early. */
  sayFarewell(): void {
    for (let to = 0; to < this.size; to++)
      if (to !== this.rank) for (const channel of CHANNELS) this.links[channel].sendFarewell(to);
  }

  /** Ends MPI, once no message is left under way: a program may have sent some that it never received. */
  finish(): void {
    const [request, flag, status] = [new Int32Array(2), new Int32Array(1), new Int32Array(this.mpi.abi.status.size)];
    this.until(() => this.links.every((link) => link.unsent() === 0), true);
    this.mpi.Ibarrier(this.control.communicator, request);
    this.until(() => {
      for (const link of this.links) link.drain();
      this.mpi.Test(request, flag, status);
      return flag[0] !== 0;
    }, false);
    this.mpi.Finalize();
  }

  /** Polls. With `drains`, blocked senders are relieved from the start. */
  until(isDone: () => boolean, drains: boolean): void {
    let since: number | undefined;
    for (let polls = 0; !isDone(); polls++) {
      if (polls < POLLS_BEFORE_YIELDING) continue;
      const waited = performance.now() - (since ??= performance.now());
      if (drains || waited > PATIENCE_MILLISECONDS) for (const link of this.links) link.drain();
      if (waited > DOZE_AFTER_MILLISECONDS) Atomics.wait(bed, 0, 0, DOZE_MILLISECONDS);
      else this.mpi.yield();
    }
  }

  private receive(channel: Channel, from: number, into: Uint8Array): void {
    const link = this.links[channel];
    const early = link.takeEarly(from);
    if (early && early.length !== into.length) throw new LengthMismatch(from, into.length);
    if (early) return into.set(early);
    if (link.hasEnded(from)) throw new Stranded(channel, from);
    link.startReceive(from, into);
    let received: boolean | undefined;
    this.until(() => (received = link.received(from, into)) !== undefined, false);
    if (!received) throw new Stranded(channel, from);
  }
}
