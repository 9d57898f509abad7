// Sends, receives and probes (MPI 1.3 chapter 3).
import type { Ref } from "../../../fortran/array";
import { bufferOf, type BufferType, type Items } from "../buffers";
import { type Communicator, communicatorOf, memberOf } from "../communicators";
import { ANY_SOURCE, ANY_TAG, PROC_NULL } from "../constants";
import { checkCount, MpiError } from "../errors";
import {
  awaitMessages,
  awaitReceipt,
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

const sending =
  (mode: "standard" | "buffered" | "synchronous"): Prepare =>
  (type, variable, count, datatype, to, tag, comm) => {
    const communicator = communicatorOf(comm);
    const buffer = bufferOf(type, variable, count, datatype);
    if (to === PROC_NULL) return { communicator, start: () => FROM_NOBODY };
    const processor = peerOf(communicator, to);
    if (tag < 0) throw new MpiError("tag", `a message cannot be sent with the tag ${tag}`);
    const label = { context: communicator.context, tag, source: communicator.rank };
    const start = (): Receipt => {
      if (mode === "synchronous") return postSynchronously(processor, label, buffer.read());
      if (mode === "buffered") checkAttached(buffer.length);
      post(processor, label, buffer.read());
      return DONE;
    };
    return { communicator, start };
  };

const standard = sending("standard");
const buffered = sending("buffered");
const synchronous = sending("synchronous");

const receiving: Prepare = (type, variable, count, datatype, source, tag, comm) => {
  const communicator = communicatorOf(comm);
  const buffer = bufferOf(type, variable, count, datatype);
  if (source === PROC_NULL) return { communicator, start: () => FROM_NOBODY };
  const pattern = patternOf(communicator, source, tag);
  return { communicator, start: () => receiveInto(buffer, pattern) };
};

function complete(transfer: Transfer, status?: Statuses): void {
  const receipt = transfer.start();
  awaitReceipt(receipt);
  describe([receipt], status);
  checkOutcome(receipt);
}

function blocking(prepare: Prepare): (...args: [...Arguments, ierror?: Ref<number>]) => void {
  return subroutine<Arguments>((type, buffer, count, datatype, to, tag, comm) =>
    complete(prepare(type, buffer, count, datatype, to, tag, comm)),
  );
}

function requested(
  prepare: Prepare,
  isPersistent: boolean,
): (...args: [...Arguments, request: Ref<number>, ierror?: Ref<number>]) => void {
  return subroutine<[...Arguments, Ref<number>]>((type, buffer, count, datatype, peer, tag, comm, request) => {
    const { communicator, start } = prepare(type, buffer, count, datatype, peer, tag, comm);
    request.value = requests.add({ communicator, start, isPersistent, receipt: isPersistent ? undefined : start() });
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
    complete(receiving(type, buffer, count, datatype, source, tag, comm), status),
);

/** The send is over before the receive begins, so the two may share a buffer. */
function swap(send: Transfer, receive: Transfer, status: Statuses): void {
  send.start();
  complete(receive, status);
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
