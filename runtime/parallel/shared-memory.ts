// The transport between threads, in Node and in browsers.
import { type HeapPost, Loans } from "./loans";
import { Inbox, ON_LOAN, Outbox } from "./ring";
import { ringCapacity, ringOffset } from "./shared-layout";
import { Sleepers } from "./sleepers";
import { type Channel, CHANNELS, Stranded, type Transport } from "./transport";

/** Under a millisecond: waking a sleeping core can take longer than a whole step of a stencil. */
const SPINS = 40_000;
const FEWEST_SPINS = 100;
/** So many spins look at nothing but the ring, which is enough for the steps of a loop. */
const BRIEF_SPINS = 2000;
/** When spinning has been given up, one wait in this many tries it again. */
const RETRY_INTERVAL = 32;
/** A receiver leaves other senders blocked this long, since taking their messages early costs memory and a copy. */
const PATIENCE_MILLISECONDS = 40;

/** From this length on, two processors that swap messages copy them from each other's heaps. */
const LONG_SWAP = 2 ** 16;

export class SharedMemoryTransport implements Transport {
  private readonly sleepers: Sleepers;
  /** By channel, then by the other processor. */
  private readonly inboxes: Inbox[];
  private readonly outboxes: Outbox[];
  private lastSender = 0;
  private spinBudget = SPINS;
  private briefLooks: number;
  private waits = 0;

  /** Spinning pays only if each processor has a core. `posts` is by processor; without one, all goes through the ring. */
  constructor(
    shared: SharedArrayBuffer,
    rank: number,
    private readonly size: number,
    private readonly spins: boolean,
    posts: readonly (HeapPost | undefined)[] = [],
  ) {
    const links =
      size === 1 ? [] : CHANNELS.flatMap((channel) => Array.from({ length: size }, (_, other) => [channel, other]));
    this.briefLooks = spins ? BRIEF_SPINS : 1;
    const capacity = ringCapacity(size);
    const loans = posts.map((post) => post && new Loans(post));
    this.sleepers = new Sleepers(shared, rank, size);
    this.inboxes = links.map(
      ([channel, from]) => new Inbox(shared, ringOffset(size, channel, from, rank), capacity, loans[from]),
    );
    this.outboxes = links.map(
      ([channel, to]) => new Outbox(shared, ringOffset(size, channel, rank, to), capacity, loans[to]),
    );
  }

  exchange(channel: Channel, to: number, bytes: Uint8Array, from: number, into: Uint8Array): void {
    const { sleepers } = this;
    let outbox = bytes.length > 0 ? this.outboxes[channel * this.size + to] : undefined;
    let inbox = into.length > 0 ? this.inboxes[channel * this.size + from] : undefined;
    if (outbox?.writeShort(bytes)) {
      sleepers.wake(to);
      outbox = undefined;
    }
    if (!outbox && inbox?.readShort(into, this.briefLooks)) {
      sleepers.wake(from);
      inbox = undefined;
    }
    if (outbox ?? inbox) this.finish(channel, outbox, to, bytes, inbox, from, into);
  }

  /** The rest of an exchange that is long, or has to wait. */
  private finish(
    channel: Channel,
    outbox: Outbox | undefined,
    to: number,
    bytes: Uint8Array,
    inbox: Inbox | undefined,
    from: number,
    into: Uint8Array,
  ): void {
    const { sleepers } = this;
    // A loan holds the sender up, so it is made only where that has to wait for the receiver in any case.
    const waits = bytes.length > ringCapacity(this.size) || (bytes.length >= LONG_SWAP && inbox && from === to);
    let sent = waits && outbox?.lend(bytes) ? ON_LOAN : 0;
    let drains = false;
    for (;;) {
      const before = sent;
      if (outbox) {
        sent = outbox.write(bytes, sent);
        sleepers.wake(to);
        if (sent === bytes.length) outbox = undefined;
      }
      if (inbox) {
        if (inbox.read(into, from, outbox ? 1 : this.briefLooks)) inbox = undefined;
        sleepers.wake(from);
      }
      if (!outbox && !inbox) return;
      if (outbox && sleepers.hasEnded(to)) outbox = undefined;
      else if (sent === before) drains = this.awaitRings(channel, outbox, to, inbox, from, drains || !inbox);
    }
  }

  nextSender(channel: Channel): number {
    const find = (): boolean => this.firstSender(channel) !== undefined;
    while (!find()) this.wait(find, true, channel, undefined);
    return this.pendingSender(channel)!;
  }

  pendingSender(channel: Channel): number | undefined {
    const from = this.firstSender(channel);
    this.lastSender = from ?? this.lastSender;
    return from;
  }

  nextLength(channel: Channel, from: number): number {
    const inbox = this.inboxes[channel * this.size + from];
    for (let drains = false; !inbox.hasMessage;)
      drains = this.awaitRings(channel, undefined, from, inbox, from, drains);
    return inbox.nextLength;
  }

  /** Tells the others that this processor sends no more. */
  end(): void {
    this.sleepers.end();
  }

  /** Each in turn comes first, so that a busy sender cannot keep another out. */
  private firstSender(channel: Channel): number | undefined {
    const { size } = this;
    for (let turn = 1; turn <= size && size > 1; turn++) {
      const from = (this.lastSender + turn) % size;
      if (this.inboxes[channel * size + from].hasMessage) return from;
    }
    return undefined;
  }

  private awaitRings(
    channel: Channel,
    outbox: Outbox | undefined,
    to: number,
    inbox: Inbox | undefined,
    from: number,
    drains: boolean,
  ): boolean {
    const { sleepers } = this;
    // The sender's last message is in the ring before it has ended.
    if (inbox && sleepers.hasEnded(from) && !inbox.hasPiece) throw new Stranded(channel, from);
    const isReady = (): boolean =>
      (inbox !== undefined && (inbox.hasPiece || sleepers.hasEnded(from))) ||
      (outbox !== undefined && (!outbox.isFull || sleepers.hasEnded(to)));
    return this.wait(isReady, drains, channel, inbox ? from : to, inbox);
  }

  /** Spinning that keeps failing is cut short: on a busy machine it holds the very core that the sender needs. */
  private spin(isDone: () => boolean, cost: number): boolean {
    if (!this.spins) return isDone();
    const budget = ++this.waits % RETRY_INTERVAL === 0 ? SPINS : this.spinBudget;
    for (let spent = 0; spent < budget; spent += cost) {
      if (!isDone()) continue;
      if (spent > 0) this.allowSpins(SPINS);
      return true;
    }
    this.allowSpins(Math.max(FEWEST_SPINS, this.spinBudget >> 1));
    return false;
  }

  private allowSpins(count: number): void {
    this.spinBudget = count;
    this.briefLooks = Math.min(BRIEF_SPINS, count);
  }

  /** Returns, perhaps before `isReady`, whether blocked senders are to be relieved at once from now on. */
  private wait(
    isReady: () => boolean,
    drains: boolean,
    channel: Channel,
    peer: number | undefined,
    reading?: Inbox,
  ): boolean {
    const isBlocking = (inbox: Inbox): boolean => inbox !== reading && inbox.isBlocking;
    const hasWork = (): boolean => isReady() || this.inboxes.some(isBlocking);
    const isDone = drains ? hasWork : isReady;
    const done = this.spin(isDone, drains ? this.size : 1) || this.sleepers.nap(isDone, PATIENCE_MILLISECONDS);
    if (!done && !this.sleepers.sleep(hasWork)) throw new Stranded(channel, peer);
    if (done && !drains) return false;
    if (!isReady())
      this.inboxes.forEach((inbox, link) => {
        if (!isBlocking(inbox)) return;
        inbox.drain(link % this.size);
        this.sleepers.wake(link % this.size);
      });
    return true;
  }
}
