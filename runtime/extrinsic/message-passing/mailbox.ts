// Matches the program's messages to its receives, by sender and tag, each in the order in which it was made.
import { asBytes } from "../../parallel/collectives";
import { machine, receive, send } from "../../parallel/machine";
import { Channel, Stranded } from "../../parallel/transport";
import { ANY_SOURCE, ANY_TAG } from "./constants";
import { onChannel } from "./world";

export interface Envelope {
  source: number;
  tag: number;
  length: number;
}

export interface Receipt {
  /** Either may be a wildcard. */
  source: number;
  tag: number;
  /** Finds room for the message, and has `fill` put it there. */
  accept(envelope: Envelope, fill: (bytes: Uint8Array) => void): void;
  /** Set once the message has come. */
  envelope?: Envelope;
}

const posted: Receipt[] = [];
const unclaimed: (Envelope & { bytes: Uint8Array })[] = [];
/** The tag and the length, which go before each message. */
const header = new Float64Array(2);
const headerBytes = asBytes(header);

const matches = ({ source, tag }: Receipt, envelope: Envelope): boolean =>
  (source === ANY_SOURCE || source === envelope.source) && (tag === ANY_TAG || tag === envelope.tag);

function deliver(envelope: Envelope, fill: (bytes: Uint8Array) => void): void {
  const at = posted.findIndex((receipt) => matches(receipt, envelope));
  if (at < 0) {
    const bytes = new Uint8Array(envelope.length);
    fill(bytes);
    unclaimed.push({ ...envelope, bytes });
    return;
  }
  const [receipt] = posted.splice(at, 1);
  receipt.accept(envelope, fill);
  receipt.envelope = envelope;
}

/** It does not wait for a matching receive. */
export function post(to: number, tag: number, bytes: Uint8Array): void {
  if (to === machine.rank) return deliver({ source: to, tag, length: bytes.length }, (into) => into.set(bytes));
  onChannel(Channel.pointToPoint, () => {
    header[0] = tag;
    header[1] = bytes.length;
    send(to, headerBytes);
    send(to, bytes);
  });
}

export function expect(receipt: Receipt): void {
  const at = unclaimed.findIndex((envelope) => matches(receipt, envelope));
  if (at < 0) return void posted.push(receipt);
  const [letter] = unclaimed.splice(at, 1);
  receipt.accept(letter, (into) => into.set(letter.bytes));
  receipt.envelope = letter;
}

export function awaitReceipt(receipt: Receipt): Envelope {
  onChannel(Channel.pointToPoint, () => {
    while (!receipt.envelope) {
      if (receipt.source === machine.rank || machine.size === 1) throw new Stranded(machine.channel, machine.rank);
      const source = receipt.source === ANY_SOURCE ? machine.transport!.nextSender(machine.channel) : receipt.source;
      receive(source, headerBytes);
      deliver({ source, tag: header[0], length: header[1] }, (into) => receive(source, into));
    }
  });
  return receipt.envelope!;
}
