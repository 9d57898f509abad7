// One MPI communicator, used without ever blocking in it, so that a rank can always notice that another has ended.
import { LengthMismatch, NOTHING } from "../../parallel/transport";
import { duplicateWorld, type Handle, type Mpi } from "./library";

const DATA = 0;
/** An empty message that follows a rank's last one. */
const FAREWELL = 1;
const SMALLEST_COPY = 256;

interface Sending {
  request: Int32Array;
  /** Held, so that it is not collected while MPI reads it. */
  bytes: Uint8Array;
  /** Where it goes when it is done with, if the bytes are a copy. */
  pool?: Sending[];
}

/** Room for a handle of either kind. */
const newRequest = (): Int32Array => new Int32Array(2);

export class Link {
  readonly communicator: Handle;
  private readonly sending: Sending[] = [];
  /** Spare buffers, by the logarithm of their size. */
  private readonly pools: Sending[][] = [];
  /** By sender: messages taken before they were asked for. */
  private readonly early = new Map<number, Uint8Array[]>();
  private readonly ended = new Set<number>();
  private readonly receiving = newRequest();
  private readonly flag = new Int32Array(1);
  private readonly status: Int32Array;

  constructor(private readonly mpi: Mpi) {
    this.communicator = duplicateWorld(mpi);
    this.status = new Int32Array(mpi.abi.status.size);
  }

  /** How many sends are still under way. */
  unsent(): number {
    while (this.sending.length > 0 && this.isComplete(this.sending[0].request)) {
      const done = this.sending.shift()!;
      done.pool?.push(done);
    }
    return this.sending.length;
  }

  /** `bytes` may be reused at once. */
  sendCopy(to: number, bytes: Uint8Array): void {
    const order = 32 - Math.clz32(Math.max(bytes.length, SMALLEST_COPY) - 1);
    const pool = (this.pools[order] ??= []);
    const copy = pool.pop() ?? { request: newRequest(), bytes: new Uint8Array(2 ** order), pool };
    copy.bytes.set(bytes);
    this.start(to, copy, bytes.length, DATA);
  }

  /** `bytes` must stay as they are until nothing is unsent. */
  sendInPlace(to: number, bytes: Uint8Array): void {
    this.start(to, { request: newRequest(), bytes }, bytes.length, DATA);
  }

  sendFarewell(to: number): void {
    this.start(to, { request: newRequest(), bytes: NOTHING }, 0, FAREWELL);
  }

  hasEnded(rank: number): boolean {
    return this.ended.has(rank);
  }

  get hasAnyEnded(): boolean {
    return this.ended.size > 0;
  }

  /** A sender of which a message has been drained. */
  earlySender(): number | undefined {
    return this.early.keys().next().value;
  }

  takeEarly(from: number): Uint8Array | undefined {
    const queue = this.early.get(from);
    const message = queue?.shift();
    // Moving it to the back keeps a busy sender from shutting others out.
    if (queue && this.early.delete(from) && queue.length > 0) this.early.set(from, queue);
    return message;
  }

  /** The length of the sender's next message, if it has come. A farewell has none. */
  nextLength(from: number): number | undefined {
    const { mpi, status } = this;
    if (this.early.has(from)) return this.early.get(from)![0].length;
    mpi.Iprobe(from, mpi.abi.anyTag, this.communicator, this.flag, status);
    if (!this.flag[0]) return undefined;
    return status[mpi.abi.status.tag] === FAREWELL ? void this.drain() : this.lengthInStatus();
  }

  startReceive(from: number, into: Uint8Array): void {
    const { mpi } = this;
    mpi.Irecv(into, into.length, mpi.byte, from, mpi.abi.anyTag, this.communicator, this.receiving);
  }

  /** Undefined while the receive is under way; false if a farewell came instead of the message. */
  received(from: number, into: Uint8Array): boolean | undefined {
    if (!this.isComplete(this.receiving)) return undefined;
    if (this.status[this.mpi.abi.status.tag] === FAREWELL) {
      this.ended.add(from);
      return false;
    }
    if (this.lengthInStatus() !== into.length) throw new LengthMismatch(from, into.length);
    return true;
  }

  /** Takes whatever has come, so that its senders can go on. */
  drain(): void {
    const { mpi, status, communicator } = this;
    for (;;) {
      mpi.Iprobe(mpi.abi.anySource, mpi.abi.anyTag, communicator, this.flag, status);
      if (!this.flag[0]) return;
      const [from, tag] = [status[mpi.abi.status.source], status[mpi.abi.status.tag]];
      const message = new Uint8Array(this.lengthInStatus());
      mpi.Recv(message, message.length, mpi.byte, from, tag, communicator, status);
      if (tag === FAREWELL) this.ended.add(from);
      else if (this.early.has(from)) this.early.get(from)!.push(message);
      else this.early.set(from, [message]);
    }
  }

  private start(to: number, sending: Sending, length: number, tag: number): void {
    this.mpi.Isend(sending.bytes, length, this.mpi.byte, to, tag, this.communicator, sending.request);
    this.sending.push(sending);
  }

  private isComplete(request: Int32Array): boolean {
    this.mpi.Test(request, this.flag, this.status);
    return this.flag[0] !== 0;
  }

  private lengthInStatus(): number {
    this.mpi.Get_count(this.status, this.mpi.byte, this.flag);
    return this.flag[0];
  }
}
