// The traffic of all the operands of a nest, merged into one message for each pair of processors.
import { DistributedArray } from "../distribution/distributed-array";
import type { FortranArray } from "../fortran/array";
import type { DataConstructor, NumberData } from "../fortran/elements";
import { allocateBlock, type Block, freeBlock } from "../fortran/memory";
import { exchange, machine } from "../parallel/machine";
import { NOTHING } from "../parallel/transport";
import type { Operand, Parcel, Traffic } from "./operand";

/** A message of up to so many bytes is put together in a buffer that is always there. */
const SHORT = 1024;
/** A parcel of so many bytes travels alone: beside its copies a message costs nothing, and it may need no buffer. */
const LONG = 2 ** 16;

const shortBuffer = new ArrayBuffer(SHORT);
/** Making a view costs more than sending a short message. */
const shortViews = new Map<DataConstructor, NumberData>();
const shortMessages: (Uint8Array | undefined)[] = Array.from({ length: SHORT + 1 }, () => undefined);

const viewOf = ({ type }: Parcel): DataConstructor => type.view ?? Uint8Array;
const widthOf = (parcel: Parcel): number => viewOf(parcel).BYTES_PER_ELEMENT;

function shortView(view: DataConstructor): NumberData {
  if (!shortViews.has(view))
    shortViews.set(view, new view(shortBuffer, 0, SHORT / view.BYTES_PER_ELEMENT) as NumberData);
  return shortViews.get(view)!;
}

/** By operand: its local array, or the item of the nest's list that leads to its own storage. */
type Arrays = readonly unknown[];

function arrayIn(arrays: Arrays, operand: number, isOwn: boolean): FortranArray<unknown> {
  const item = arrays[operand];
  if (!isOwn) return item as FortranArray<unknown>;
  return (item instanceof DistributedArray ? item : (item as Operand<unknown>).array!).local;
}

interface Part {
  operand: number;
  parcel: Parcel;
}

class Message {
  readonly peer: number;
  private readonly length: number = 0;
  private readonly parts: (Part & { offset: number; at: number; short: NumberData })[] = [];
  private readonly short: Uint8Array | undefined;
  /** The buffer of a message that is not short, while it is under way. */
  private block: Block | undefined = undefined;

  /** `isOwn`: the arrays at this end are the operands' own, and not the local ones. */
  constructor(
    parts: Part[],
    private readonly isOwn: boolean,
  ) {
    this.peer = parts[0].parcel.peer;
    // With the widest numbers first, all are aligned.
    if (parts.length > 1) parts.sort((a, b) => widthOf(b.parcel) - widthOf(a.parcel));
    for (const { operand, parcel } of parts) {
      const offset = this.length;
      this.parts.push({ operand, parcel, offset, at: offset / widthOf(parcel), short: shortView(viewOf(parcel)) });
      this.length += parcel.bytes;
    }
    const { length } = this;
    this.short = length > SHORT ? undefined : (shortMessages[length] ??= new Uint8Array(shortBuffer, 0, length));
  }

  /** Where its bytes are to be: in an array itself, or in a buffer that `release` gives up. */
  room(arrays: Arrays): Uint8Array {
    if (this.short) return this.short;
    const [{ parcel, operand }] = this.parts;
    const run = this.parts.length === 1 && parcel.runIn(arrayIn(arrays, operand, this.isOwn));
    if (run) return run;
    const { buffer, address, bytes } = (this.block = allocateBlock(this.length, false));
    return new Uint8Array(buffer, address, bytes);
  }

  packed(arrays: Arrays): Uint8Array {
    const room = this.room(arrays);
    const { parts, block, short } = this;
    for (let k = 0; (short ?? block) && k < parts.length; k++) {
      const part = parts[k];
      const source = arrayIn(arrays, part.operand, this.isOwn);
      if (block) part.parcel.pack(source, viewIn(block, part.offset, part.parcel), 0);
      else part.parcel.pack(source, part.short, part.at);
    }
    return room;
  }

  unpack(arrays: Arrays): void {
    const { parts, block, short } = this;
    for (let k = 0; (short ?? block) && k < parts.length; k++) {
      const part = parts[k];
      const target = arrayIn(arrays, part.operand, this.isOwn);
      if (block) part.parcel.unpack(viewIn(block, part.offset, part.parcel), 0, target);
      else part.parcel.unpack(part.short, part.at, target);
    }
    this.release();
  }

  release(): void {
    if (this.block) freeBlock(this.block);
    this.block = undefined;
  }
}

function viewIn({ buffer, address }: Block, offset: number, parcel: Parcel): NumberData {
  return new (viewOf(parcel))(buffer, address + offset, parcel.bytes / widthOf(parcel)) as NumberData;
}

/** The parcels between this processor and the one that is so many places on, or back. */
interface Turn {
  outgoing: Part[];
  incoming: Part[];
}

const isLong = ({ parcel }: Part): boolean => parcel.bytes >= LONG || parcel.travelsAlone === true;
const isMerged = (part: Part): boolean => !isLong(part);

export class Exchange {
  private readonly copies: { operand: number; copy: NonNullable<Traffic["copy"]> }[] = [];
  private readonly sends: Message[] = [];
  private readonly receives: Message[] = [];
  /** Long messages go turn by turn, each send beside a receive, so that none waits in a queue. */
  private readonly pairs: [Message | undefined, Message | undefined][] = [];

  /** `traffic` is by operand. If it `fetches`, it goes from the operands' own storage to the local arrays, or else back. */
  private constructor(
    traffic: readonly (Traffic | undefined)[],
    private readonly fetches: boolean,
  ) {
    const { active, place } = machine;
    const turns: (Turn | undefined)[] = [];
    const turnAt = (distance: number): Turn =>
      (turns[(distance + active.length) % active.length] ??= { outgoing: [], incoming: [] });
    traffic.forEach((own, operand) => {
      if (!own) return;
      if (own.copy) this.copies.push({ operand, copy: own.copy });
      for (const parcel of own.outgoing) turnAt(active.indexOf(parcel.peer) - place).outgoing.push({ operand, parcel });
      for (const parcel of own.incoming) turnAt(place - active.indexOf(parcel.peer)).incoming.push({ operand, parcel });
    });
    for (const turn of turns) if (turn) this.addTurn(turn);
  }

  /** Undefined if there is nothing to do. */
  static of(traffic: readonly (Traffic | undefined)[], fetches: boolean): Exchange | undefined {
    return traffic.some(Boolean) ? new Exchange(traffic, fetches) : undefined;
  }

  run(operands: Arrays, locals: Arrays): void {
    const { copies, sends, receives, pairs, fetches } = this;
    const sources = fetches ? operands : locals;
    const targets = fetches ? locals : operands;
    for (let k = 0; k < sends.length; k++) {
      const message = sends[k];
      exchange(message.peer, message.packed(sources), message.peer, NOTHING);
      message.release();
    }
    for (let k = 0; k < copies.length; k++) {
      const { operand, copy } = copies[k];
      copy(arrayIn(targets, operand, !fetches), arrayIn(sources, operand, fetches));
    }
    for (let k = 0; k < receives.length; k++) {
      const message = receives[k];
      exchange(message.peer, NOTHING, message.peer, message.room(targets));
      message.unpack(targets);
    }
    for (let k = 0; k < pairs.length; k++) {
      const [sent, received] = pairs[k];
      exchange(
        sent?.peer ?? 0,
        sent?.packed(sources) ?? NOTHING,
        received?.peer ?? 0,
        received?.room(targets) ?? NOTHING,
      );
      sent?.release();
      received?.unpack(targets);
    }
  }

  private addTurn({ outgoing, incoming }: Turn): void {
    const { fetches } = this;
    if (outgoing.some(isMerged)) this.sends.push(new Message(outgoing.filter(isMerged), fetches));
    if (incoming.some(isMerged)) this.receives.push(new Message(incoming.filter(isMerged), !fetches));
    const [sent, received] = [outgoing.filter(isLong), incoming.filter(isLong)];
    for (let k = 0; k < Math.max(sent.length, received.length); k++)
      this.pairs.push([
        sent[k] && new Message([sent[k]], fetches),
        received[k] && new Message([received[k]], !fetches),
      ]);
  }
}
