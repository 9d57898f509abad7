// Matches messages to receives by context, sender and tag, each in the order in which it was made.
// Collective calls use it too, so that a processor that waits in one still takes what its open receives ask for.
import { host } from "../../parallel/host";
import { machine } from "../../parallel/machine";
import { Channel, NOTHING, Stranded } from "../../parallel/transport";
import { ANY_SOURCE, ANY_TAG, LARGEST_INTEGER } from "./constants";
import type { MpiError } from "./errors";

/** What is written on a message. Messages of different contexts never meet. */
export interface Label {
  context: number;
  tag: number;
  /** The sender's rank in the communicator. */
  source: number;
}

export interface Envelope extends Label {
  /** A processor's number. */
  sender: number;
  length: number;
  /** Above 0 if the sender waits to hear that a receive has matched. */
  ticket: number;
}

/** The sender and the tag may be wildcards. */
export type Pattern = Pick<Envelope, "context" | "sender" | "tag">;

export interface Receipt extends Pattern {
  /** `message` does not last beyond the call. */
  accept?(message: Uint8Array, envelope: Envelope): void;
  /** Memory that can take a long message directly, in place of `accept`. */
  room?(length: number): Uint8Array | undefined;
  /** Set once the message has come. */
  envelope?: Pick<Envelope, "source" | "tag" | "length">;
  /** What went wrong with it, to be reported by the call that completes the receive. */
  error?: MpiError;
}

/** Four integers, and the length as a double. */
const HEADER_BYTES = 24;
/** A longer message follows its header separately, which spares it a copy at each end. */
const LONGEST_LETTER = 2 ** 20;
const ACKNOWLEDGEMENTS = -1;
/** A program that does nothing but poll gives up its core now and then: the sender may need it. */
const POLLS_BEFORE_DOZING = 2000;
const DOZE_SECONDS = 5e-5;

/** Room for a header and the message behind it. */
class Letter {
  readonly bytes = new Uint8Array(HEADER_BYTES + LONGEST_LETTER);
  readonly integers = new Int32Array(this.bytes.buffer, 0, 4);
  readonly length = new Float64Array(this.bytes.buffer, 16, 1);
  private whole: Uint8Array = NOTHING;
  private body: Uint8Array = NOTHING;

  /** The first bytes. Making a view costs as much as a short message, and most programs repeat their lengths. */
  first(count: number): Uint8Array {
    return this.whole.length === count ? this.whole : (this.whole = this.bytes.subarray(0, count));
  }

  message(length: number): Uint8Array {
    if (this.body.length !== length) this.body = this.bytes.subarray(HEADER_BYTES, HEADER_BYTES + length);
    return this.body;
  }
}

let outgoing: Letter | undefined;
let incoming: Letter | undefined;
const posted: Receipt[] = [];
const unclaimed: { envelope: Envelope; message: Uint8Array }[] = [];
let lastTicket = 0;
let idlePolls = 0;

const matches = ({ context, sender, tag }: Pattern, envelope: Envelope): boolean =>
  context === envelope.context &&
  (sender === ANY_SOURCE || sender === envelope.sender) &&
  (tag === ANY_TAG || tag === envelope.tag);

const write = (to: number, bytes: Uint8Array): void =>
  machine.transport!.exchange(Channel.program, to, bytes, to, NOTHING);

function read(from: number, into: Uint8Array): Uint8Array {
  machine.transport!.exchange(Channel.program, from, NOTHING, from, into);
  return into;
}

const removeAt = <T>(list: T[], at: number): T => (at === list.length - 1 ? list.pop()! : list.splice(at, 1)[0]);

function claim(envelope: Envelope): Receipt | undefined {
  for (let at = 0; at < posted.length; at++) if (matches(posted[at], envelope)) return removeAt(posted, at);
  return undefined;
}

/** Where the first message is that a receive with this pattern would take; -1 if none has come. */
function placeOfUnclaimed(pattern: Pattern): number {
  for (let at = 0; at < unclaimed.length; at++) if (matches(pattern, unclaimed[at].envelope)) return at;
  return -1;
}

/** There is no `message` if it is in its place already. */
function fulfil(receipt: Receipt, envelope: Envelope, message: Uint8Array | undefined): void {
  if (message) receipt.accept?.(message, envelope);
  receipt.envelope = envelope;
  if (envelope.ticket > 0)
    post(envelope.sender, { context: ACKNOWLEDGEMENTS, tag: envelope.ticket, source: 0 }, NOTHING);
}

function deliver(envelope: Envelope, message: Uint8Array): void {
  const receipt = claim(envelope);
  if (receipt) fulfil(receipt, envelope, message);
  else unclaimed.push({ envelope, message: message.slice() });
}

/** Waits for the sender's next message, and delivers it. */
function takeFrom(sender: number): void {
  const letter = (incoming ??= new Letter());
  const { integers, length: lengths } = letter;
  read(sender, letter.first(machine.transport!.nextLength(Channel.program, sender)));
  const length = lengths[0];
  const envelope = { context: integers[0], tag: integers[1], source: integers[2], ticket: integers[3], sender, length };
  if (length <= LONGEST_LETTER) return deliver(envelope, letter.message(length));
  const receipt = claim(envelope);
  const room = receipt?.room?.(length);
  const message = read(sender, room ?? new Uint8Array(length));
  if (receipt) fulfil(receipt, envelope, room ? undefined : message);
  else unclaimed.push({ envelope, message });
}

/** It does not wait for a matching receive. */
export function post(to: number, { context, tag, source }: Label, message: Uint8Array, ticket = 0): void {
  const { length } = message;
  if (to === machine.rank) return deliver({ context, tag, source, ticket, sender: to, length }, message);
  // What was printed before a message comes out before what its receiver prints after it.
  host.flushOutput();
  const letter = (outgoing ??= new Letter());
  const { bytes, integers, length: lengths } = letter;
  integers[0] = context;
  integers[1] = tag;
  integers[2] = source;
  integers[3] = ticket;
  lengths[0] = length;
  const isLong = length > LONGEST_LETTER;
  if (!isLong) bytes.set(message, HEADER_BYTES);
  write(to, letter.first(HEADER_BYTES + (isLong ? 0 : length)));
  if (isLong) write(to, message);
}

/** The receipt is fulfilled once a receive has matched the message. */
export function postSynchronously(to: number, label: Label, message: Uint8Array): Receipt {
  lastTicket = (lastTicket % LARGEST_INTEGER) + 1;
  const receipt = expect({ context: ACKNOWLEDGEMENTS, sender: to, tag: lastTicket });
  post(to, label, message, lastTicket);
  return receipt;
}

export function expect(receipt: Receipt): Receipt {
  const at = placeOfUnclaimed(receipt);
  if (at < 0) posted.push(receipt);
  else {
    const { envelope, message } = removeAt(unclaimed, at);
    fulfil(receipt, envelope, message);
  }
  return receipt;
}

/** False if it is too late, or if the receipt is that of a send. */
export function withdraw(receipt: Receipt): boolean {
  const at = receipt.context === ACKNOWLEDGEMENTS ? -1 : posted.indexOf(receipt);
  if (at >= 0) posted.splice(at, 1);
  return at >= 0;
}

/** The first message that has come and that a receive with this pattern would take. */
export function peek(pattern: Pattern): Envelope | undefined {
  const at = placeOfUnclaimed(pattern);
  return at < 0 ? undefined : unclaimed[at].envelope;
}

/** Delivers what has come until `isDone`, without waiting. */
export function poll(isDone: () => boolean): boolean {
  while (!isDone()) {
    const sender = machine.size > 1 ? machine.transport!.pendingSender(Channel.program) : undefined;
    if (sender === undefined) {
      if (++idlePolls % POLLS_BEFORE_DOZING === 0) host.sleep(DOZE_SECONDS);
      return false;
    }
    idlePolls = 0;
    takeFrom(sender);
  }
  return true;
}

/** Delivers messages until `isDone`, which takes one from `sender`. `how` words the report of a deadlock. */
export function awaitMessages(isDone: () => boolean, sender: number, how = "for a message from"): void {
  try {
    while (!isDone()) {
      if (sender === machine.rank || machine.size === 1) throw new Stranded(Channel.program);
      let needsNoOther = sender !== ANY_SOURCE;
      for (let at = 0; at < posted.length; at++) needsNoOther &&= posted[at].sender === sender;
      takeFrom(needsNoOther ? sender : machine.transport!.nextSender(Channel.program));
    }
  } catch (error) {
    if (error instanceof Stranded)
      error.message = `waits ${how} ${sender === ANY_SOURCE ? "any processor" : `processor ${sender}`}`;
    throw error;
  }
}

export function awaitReceipt(receipt: Receipt, how?: string): void {
  if (receipt.envelope) return;
  how ??= receipt.context === ACKNOWLEDGEMENTS ? "in a synchronous send for" : undefined;
  awaitMessages(() => receipt.envelope !== undefined, receipt.sender, how);
}
