// Sends, receives and probes (MPI 1.3 chapter 3).
import type { Ref } from "../../../fortran/array";
import { machine } from "../../../parallel/machine";
import { bufferOf, type BufferType, type Items, type MessageBuffer } from "../buffers";
import { type Communicator, communicatorOf, memberOf } from "../communicators";
import { ANY_SOURCE, ANY_TAG, PROC_NULL } from "../constants";
import { checkCount, MpiError } from "../errors";
import {
  awaitMessages,
  awaitReceipt,
  type Label,
  type Pattern,
  peek,
  poll,
  post,
  postSynchronously,
  type Receipt,
} from "../mailbox";
import { checkOutcome, describe, EMPTY, receiveInto, type Statuses } from "../receives";
import { requests, type Transfer } from "../requests";
import { subroutine } from "../subroutine";
import type { Source } from "../variables";

type Message = [...Items, peer: number, tag: number];
/** The arguments with which every send and receive begins. */
type Arguments = [...Message, comm: number];
type Prepare = (...args: Arguments) => Transfer;

const DONE: Receipt = { context: 0, sender: ANY_SOURCE, tag: ANY_TAG, envelope: EMPTY };
const FROM_NOBODY: Receipt = { ...DONE, envelope: { ...EMPTY, source: PROC_NULL } };

/** The size of the buffer for MPI_BSEND. Its memory is not used, since every send is over when its call returns. */
let attachedBytes: number | undefined;

const peerOf = ({ remote, group }: Communicator, rank: number): number => memberOf(remote ?? group, rank);

function patternOf(communicator: Communicator, source: number, tag: number): Pattern {
  if (tag < 0 && tag !== ANY_TAG) throw new MpiError("tag", `no message has the tag ${tag}`);
  return { context: communicator.context, sender: source === ANY_SOURCE ? source : peerOf(communicator, source), tag };
}

function checkAttached(length: number): void {
  if (length > (attachedBytes ?? 0))
    throw new MpiError(
      "buffer",
      `a buffered send of ${length} bytes needs more than the ${attachedBytes ?? 0} given to MPI_BUFFER_ATTACH`,
    );
}

class Send implements Transfer, Label {
  readonly communicator: Communicator;
  readonly buffer: MessageBuffer;
  /** A processor's number, or MPI_PROC_NULL. */
  readonly receiver: number;
  readonly context: number;
  readonly source: number;

  constructor(
    private readonly mode: "standard" | "buffered" | "synchronous",
    type: BufferType,
    variable: Source,
    count: number,
    datatype: number,
    to: number,
    readonly tag: number,
    comm: number,
  ) {
    const communicator = (this.communicator = communicatorOf(comm));
    this.buffer = bufferOf(type, variable, count, datatype);
    this.receiver = to === PROC_NULL ? to : peerOf(communicator, to);
    this.context = communicator.context;
    this.source = communicator.rank;
    if (tag < 0 && to !== PROC_NULL) throw new MpiError("tag", `a message cannot be sent with the tag ${tag}`);
  }

  start(): Receipt {
    const { mode, receiver, buffer } = this;
    if (receiver === PROC_NULL) return FROM_NOBODY;
    if (mode === "synchronous") return postSynchronously(receiver, this, buffer.read());
    if (mode === "buffered") checkAttached(buffer.length);
    post(receiver, this, buffer.read());
    return DONE;
  }
}

class Receive implements Transfer {
  readonly communicator: Communicator;
  private readonly buffer: MessageBuffer;
  /** Absent for MPI_PROC_NULL. */
  readonly pattern: Pattern | undefined;

  constructor(
    type: BufferType,
    variable: Source,
    count: number,
    datatype: number,
    source: number,
    tag: number,
    comm: number,
  ) {
    this.communicator = communicatorOf(comm);
    this.buffer = bufferOf(type, variable, count, datatype);
    this.pattern = source === PROC_NULL ? undefined : patternOf(this.communicator, source, tag);
  }

  start(): Receipt {
    return this.pattern ? receiveInto(this.buffer, this.pattern) : FROM_NOBODY;
  }
}

const standard = (...args: Arguments): Send => new Send("standard", ...args);
const buffered = (...args: Arguments): Send => new Send("buffered", ...args);
const synchronous = (...args: Arguments): Send => new Send("synchronous", ...args);
const receiving = (...args: Arguments): Receive => new Receive(...args);

function complete(receipt: Receipt, status?: Statuses): void {
  awaitReceipt(receipt);
  if (status) describe([receipt], status);
  checkOutcome(receipt);
}

function blocking(prepare: Prepare): (...args: [...Arguments, ierror?: Ref<number>]) => void {
  return subroutine<Arguments>((type, buffer, count, datatype, to, tag, comm) =>
    complete(prepare(type, buffer, count, datatype, to, tag, comm).start()),
  );
}

function requested(
  prepare: Prepare,
  isPersistent: boolean,
): (...args: [...Arguments, request: Ref<number>, ierror?: Ref<number>]) => void {
  return subroutine<[...Arguments, Ref<number>]>((type, buffer, count, datatype, peer, tag, comm, request) => {
    const transfer = prepare(type, buffer, count, datatype, peer, tag, comm);
    request.value = requests.add({ transfer, isPersistent, receipt: isPersistent ? undefined : transfer.start() });
  });
}

export const mpiSend = blocking(standard);
export const mpiBsend = blocking(buffered);
export const mpiSsend = blocking(synchronous);
export const mpiRsend = mpiSend;

export const mpiIsend = requested(standard, false);
export const mpiIbsend = requested(buffered, false);
export const mpiIssend = requested(synchronous, false);
export const mpiIrsend = mpiIsend;
export const mpiIrecv = requested(receiving, false);

export const mpiSendInit = requested(standard, true);
export const mpiBsendInit = requested(buffered, true);
export const mpiSsendInit = requested(synchronous, true);
export const mpiRsendInit = mpiSendInit;
export const mpiRecvInit = requested(receiving, true);

export const mpiRecv = subroutine<[...Arguments, status?: Statuses]>(
  (type, buffer, count, datatype, source, tag, comm, status) =>
    complete(receiving(type, buffer, count, datatype, source, tag, comm).start(), status),
);

/** The message has left before another is taken, so the two may share a buffer. */
function swap(send: Send, receive: Receive, status: Statuses): void {
  if (send.receiver === machine.rank && receive.pattern && !peek(receive.pattern)) {
    // With the receive open first, a message to this processor itself need not be kept in a copy.
    const message = send.buffer.read();
    const receipt = receive.start();
    post(send.receiver, send, message);
    return complete(receipt, status);
  }
  send.start();
  complete(receive.start(), status);
}

export const mpiSendrecv = subroutine<[...Message, ...Arguments, status?: Statuses]>(
  (sendType, sent, sendCount, sendDatatype, to, sendTag, type, buffer, count, datatype, source, tag, comm, status) =>
    swap(
      standard(sendType, sent, sendCount, sendDatatype, to, sendTag, comm),
      receiving(type, buffer, count, datatype, source, tag, comm),
      status,
    ),
);

export const mpiSendrecvReplace = subroutine<[...Message, source: number, tag: number, comm: number, status: Statuses]>(
  (type, buffer, count, datatype, to, sendTag, source, tag, comm, status) =>
    swap(
      standard(type, buffer, count, datatype, to, sendTag, comm),
      receiving(type, buffer, count, datatype, source, tag, comm),
      status,
    ),
);

/** Returns whether a message has come. */
function probe(source: number, tag: number, comm: number, status: Statuses, waits: boolean): boolean {
  const communicator = communicatorOf(comm);
  if (source === PROC_NULL) return (describe([FROM_NOBODY], status), true);
  const pattern = patternOf(communicator, source, tag);
  const hasCome = (): boolean => peek(pattern) !== undefined;
  if (waits) awaitMessages(hasCome, pattern.sender);
  else if (!poll(hasCome)) return false;
  describe([{ envelope: peek(pattern) }], status);
  return true;
}

export const mpiProbe = subroutine(
  (source: number, tag: number, comm: number, status: Statuses) => void probe(source, tag, comm, status, true),
);

export const mpiIprobe = subroutine(
  (source: number, tag: number, comm: number, flag: Ref<boolean>, status: Statuses) => {
    flag.value = probe(source, tag, comm, status, false);
  },
);

export const mpiBufferAttach = subroutine((_type: BufferType, _buffer: Source, size: number) => {
  if (attachedBytes !== undefined) throw new MpiError("buffer", "a buffer is attached already");
  attachedBytes = checkCount(size, "the size of the attached buffer");
});

export const mpiBufferDetach = subroutine((_type: BufferType, _buffer: Source, size: Ref<number>) => {
  size.value = attachedBytes ?? 0;
  attachedBytes = undefined;
});
