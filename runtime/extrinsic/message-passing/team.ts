// The messages of one collective call, and the algorithms that several calls share.
import { asBytes } from "../../parallel/collectives";
import { machine } from "../../parallel/machine";
import { NOTHING } from "../../parallel/transport";
import type { MessageBuffer } from "./buffers";
import { type Communicator, contexts, type Group, intracommunicatorOf, memberOf } from "./communicators";
import { ANY_TAG } from "./constants";
import { MpiError } from "./errors";
import { awaitReceipt, expect, post, type Receipt } from "./mailbox";
import { checkOutcome, receiveInto } from "./receives";

/** A message's tag says which call sent it, so that processors in different calls are noticed. */
const CALLS = [
  ...(["MPI_BARRIER", "MPI_BCAST", "MPI_GATHER", "MPI_SCATTER", "MPI_ALLGATHER", "MPI_ALLTOALL"] as const),
  ...(["MPI_REDUCE", "MPI_ALLREDUCE", "MPI_REDUCE_SCATTER", "MPI_SCAN", "a call that makes a communicator"] as const),
];
type Call = (typeof CALLS)[number];

/** Folds the values of lower ranks into `higher`. */
export type Combine = (lower: Uint8Array, higher: Uint8Array) => void;

export function checkLengths(sent: number, received: number): void {
  if (sent === received) return;
  const message = `a collective MPI call sends ${sent} bytes to a rank that receives ${received}`;
  throw new MpiError(sent > received ? "truncate" : "count", message);
}

export class Team {
  /** For an intercommunicator, both its groups. */
  readonly members: Group;
  readonly rank: number;
  readonly size: number;
  readonly context: number;
  readonly tag: number;

  constructor({ group, remote, rank, context }: Communicator, call: Call) {
    this.members = !remote ? group : group[0] < remote[0] ? [...group, ...remote] : [...remote, ...group];
    this.rank = remote ? this.members.indexOf(machine.rank) : rank;
    this.size = this.members.length;
    this.context = context + 1;
    this.tag = CALLS.indexOf(call);
  }

  send(to: number, message: Uint8Array): void {
    post(this.members[to], { context: this.context, tag: this.tag, source: this.rank }, message);
  }

  /** The message in new memory. With no `length`, it may have any. */
  receive(from: number, length?: number): Uint8Array {
    let copy = NOTHING as Uint8Array;
    const accept = (message: Uint8Array): void => void (copy = message.slice());
    this.complete(expect({ context: this.context, sender: this.members[from], tag: ANY_TAG, accept }), length);
    return copy;
  }

  receiveInto(from: number, buffer: MessageBuffer): void {
    const pattern = { context: this.context, sender: this.members[from], tag: ANY_TAG };
    this.complete(receiveInto(buffer, pattern), buffer.length);
  }

  /** Along a binomial tree. `obtain` gets the message from the given rank; the root is given its own. */
  broadcast(root: number, obtain: (from: number) => () => Uint8Array): void {
    const { rank, size } = this;
    const distance = (rank - root + size) % size;
    const arrival = distance === 0 ? 0 : 1 << (31 - Math.clz32(distance));
    const read = obtain((rank - arrival + size) % size);
    let message: Uint8Array | undefined;
    for (let span = 2 * arrival || 1; distance + span < size; span *= 2)
      this.send((rank + span) % size, (message ??= read()));
  }

  /** For a message whose length only the root knows. */
  broadcastBytes(root: number, message: Uint8Array): Uint8Array {
    this.broadcast(root, (from) => {
      if (from !== this.rank) message = this.receive(from);
      return () => message;
    });
    return message;
  }

  /** Along a binomial tree, in the order of the ranks. Only rank 0 gets the whole result. `own` is overwritten. */
  reduce(own: Uint8Array, combine: Combine): Uint8Array {
    const { rank, size } = this;
    for (let span = 1; span < size; span *= 2) {
      if (rank & span) return (this.send(rank - span, own), own);
      if (rank + span >= size) continue;
      const higher = this.receive(rank + span, own.length);
      combine(own, higher);
      own = higher;
    }
    return own;
  }

  /** By recursive doubling. Partners combine in the same order, so all get the same bits. `own` is overwritten. */
  allReduce(own: Uint8Array, combine: Combine): Uint8Array {
    const { rank, size } = this;
    const mergeWith = (partner: number): void => {
      const theirs = this.receive(partner, own.length);
      if (partner < rank) return combine(theirs, own);
      combine(own, theirs);
      own = theirs;
    };
    // Each of the first even ranks acts for its neighbour too, so that a power of two is left.
    const pairs = size - (1 << (31 - Math.clz32(size)));
    const isPaired = rank < 2 * pairs;
    if (isPaired && rank & 1) return (this.send(rank - 1, own), this.receive(rank - 1, own.length));
    if (isPaired) mergeWith(rank + 1);
    for (let span = 1; span < size - pairs; span *= 2) {
      const place = (isPaired ? rank >> 1 : rank - pairs) ^ span;
      const partner = place + Math.min(place, pairs);
      this.send(partner, own);
      mergeWith(partner);
    }
    if (isPaired) this.send(rank + 1, own);
    return own;
  }

  /** Each member's integers, by rank, and a context that no member has used. */
  agree(integers: readonly number[]): { context: number; given: number[][] } {
    const width = integers.length + 1;
    const table = new Int32Array(this.size * width);
    table.set([contexts.unused, ...integers], this.rank * width);
    const overlay: Combine = (lower, higher) => lower.forEach((byte, at) => (higher[at] |= byte));
    const all = new Int32Array(this.allReduce(asBytes(table), overlay).buffer);
    return {
      context: this.members.reduce((most, _, rank) => Math.max(most, all[rank * width]), 0),
      given: this.members.map((_, rank) => Array.from(all.subarray(rank * width + 1, (rank + 1) * width))),
    };
  }

  private complete(receipt: Receipt, length: number | undefined): void {
    awaitReceipt(receipt, "in a collective MPI call for");
    const { source, tag, length: sent } = receipt.envelope!;
    if (tag !== this.tag)
      throw new MpiError("other", `rank ${this.rank} is in ${CALLS[this.tag]}, but rank ${source} is in ${CALLS[tag]}`);
    checkLengths(sent, length ?? sent);
    checkOutcome(receipt);
  }
}

export function teamOf(comm: number, call: Call, root = 0): Team {
  const communicator = intracommunicatorOf(comm);
  memberOf(communicator.group, root, "root");
  return new Team(communicator, call);
}

/** What the members of a new communicator must first tell each other. */
export function agree(parent: Communicator, ...integers: number[]): ReturnType<Team["agree"]> & { team: Team } {
  const team = new Team(parent, "a call that makes a communicator");
  return { ...team.agree(integers), team };
}
