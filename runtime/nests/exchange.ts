// The traffic of all the operands of a nest, merged into one message for each pair of processors.
import { exchange, machine } from "../parallel/machine";
import { NOTHING } from "../parallel/transport";
import { arrayIn, type Arrays, Message } from "./message";
import type { Parcel, Traffic } from "./operand";
import type { Recorder } from "./recorder";

/** A parcel of so many bytes travels alone: beside its copies a message costs nothing, and it may need no buffer. */
const LONG = 2 ** 16;

/** The messages one way between this processor and another. */
class Route {
  merged: Message | undefined = undefined;
  readonly long: Message[] = [];
}

/** By turn: the routes to the processor that is so many places on, or from the one that is so many back. */
type Routes = (Route | undefined)[];

function dispatch(routes: Routes, operand: number, parcel: Parcel, isOutgoing: boolean, isOwn: boolean): void {
  const { active, place, size } = machine;
  const { peer } = parcel;
  const distance = (active.length === size ? peer : active.indexOf(peer)) - place;
  const route = (routes[(active.length + (isOutgoing ? distance : -distance)) % active.length] ??= new Route());
  if (parcel.bytes >= LONG || parcel.travelsAlone)
    route.long.push(new Message(peer, isOutgoing, isOwn).add(operand, parcel));
  else (route.merged ??= new Message(peer, isOutgoing, isOwn)).add(operand, parcel);
}

export class Exchange {
  private readonly copies: { operand: number; traffic: Traffic }[] = [];
  private readonly sends: Message[] = [];
  private readonly receives: Message[] = [];
  /** Long messages go turn by turn, each send beside a receive, so that none waits in a queue. */
  private readonly pairs: { sent: Message | undefined; received: Message | undefined }[] = [];

  /** `traffic` is by operand. If it `fetches`, it goes from the operands' own storage to the local arrays, or else back. */
  private constructor(
    traffic: readonly (Traffic | undefined)[],
    private readonly fetches: boolean,
  ) {
    const outwards: Routes = [];
    const inwards: Routes = [];
    for (let operand = 0; operand < traffic.length; operand++) {
      const own = traffic[operand];
      if (!own) continue;
      const { copy, outgoing, incoming } = own;
      if (copy) this.copies.push({ operand, traffic: own });
      for (let k = 0; k < outgoing.length; k++) dispatch(outwards, operand, outgoing[k], true, fetches);
      for (let k = 0; k < incoming.length; k++) dispatch(inwards, operand, incoming[k], false, !fetches);
    }
    for (let turn = 0; turn < outwards.length || turn < inwards.length; turn++)
      this.addTurn(outwards[turn], inwards[turn]);
  }

  /** Undefined if there is nothing to do. */
  static of(traffic: readonly (Traffic | undefined)[], fetches: boolean): Exchange | undefined {
    for (let k = 0; k < traffic.length; k++) if (traffic[k]) return new Exchange(traffic, fetches);
    return undefined;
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
      const { operand, traffic } = copies[k];
      traffic.copy!(arrayIn(targets, operand, !fetches), arrayIn(sources, operand, fetches));
    }
    for (let k = 0; k < receives.length; k++) {
      const message = receives[k];
      exchange(message.peer, NOTHING, message.peer, message.room(targets));
      message.unpack(targets);
    }
    for (let k = 0; k < pairs.length; k++) {
      const { sent, received } = pairs[k];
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

  /** Notes what `run` would do. */
  record(recorder: Recorder, operands: Arrays, locals: Arrays): void {
    const { fetches } = this;
    const [sources, targets] = fetches ? [operands, locals] : [locals, operands];
    if (this.pairs.length > 0) return recorder.giveUp();
    for (const message of this.sends) message.record(recorder, sources);
    for (const { operand, traffic } of this.copies) {
      const target = arrayIn(targets, operand, !fetches);
      if (!traffic.regionCopies) return recorder.giveUp();
      recorder.step();
      for (const copy of traffic.regionCopies(target, arrayIn(sources, operand, fetches)))
        recorder.move(
          copy,
          target.numbers.BYTES_PER_ELEMENT,
          { operand, isOwn: !fetches },
          { operand, isOwn: fetches },
        );
    }
    for (const message of this.receives) message.record(recorder, targets);
  }

  private addTurn(outward: Route | undefined, inward: Route | undefined): void {
    if (outward?.merged) this.sends.push(outward.merged);
    if (inward?.merged) this.receives.push(inward.merged);
    for (let k = 0; outward?.long[k] ?? inward?.long[k]; k++)
      this.pairs.push({ sent: outward?.long[k], received: inward?.long[k] });
  }
}
