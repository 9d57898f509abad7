// MPI's sends and receives. Each buffer follows its element type; an ignored status is undefined.
import type { Ref } from "../../fortran/array";
import { type ElementType, INTEGER4 } from "../../fortran/elements";
import { Fault } from "../../fortran/fault";
import { changeBuffer, datatypeOf, lengthOf, readBuffer, type Source, type Target } from "./buffers";
import { ANY_SOURCE, ANY_TAG, PROC_NULL, REQUEST_NULL, STATUS, UNDEFINED } from "./constants";
import { awaitReceipt, type Envelope, expect, post, type Receipt } from "./mailbox";
import { checkLocal, checkRank } from "./world";

/** A send is over when its call returns, so all sends share one request. */
const SENT = -1;
const EMPTY: Envelope = { source: ANY_SOURCE, tag: ANY_TAG, length: 0 };
const STATUS_BYTES = 4 * STATUS.bytes;

const requests = new Map<number, Receipt>();
let lastRequest = REQUEST_NULL;

const integers = (bytes: Uint8Array): Int32Array => new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4);

function describe(envelopes: Envelope[], statuses: Target<number> | undefined): void {
  if (!statuses) return;
  changeBuffer(INTEGER4, statuses, envelopes.length * STATUS_BYTES, (bytes) =>
    integers(bytes).set(envelopes.flatMap(({ source, tag, length }) => [source, tag, 0, length])),
  );
}

function startReceive<T>(
  type: ElementType<T>,
  buffer: Target<T>,
  count: number,
  datatype: number,
  source: number,
  tag: number,
  communicator: number,
): Receipt {
  checkLocal(communicator);
  const room = lengthOf(count, datatype);
  const accept: Receipt["accept"] = ({ source, length }, fill) => {
    if (length > room)
      throw new Fault(
        `a message of ${length} bytes from rank ${source} would be truncated: the receive has room for ${room}`,
      );
    changeBuffer(type, buffer, length, fill);
  };
  const receipt: Receipt = { source, tag, accept };
  if (source === PROC_NULL) return { ...receipt, envelope: { ...EMPTY, source } };
  if (source !== ANY_SOURCE) checkRank(source);
  expect(receipt);
  return receipt;
}

function complete(request: number): Envelope {
  if (request === REQUEST_NULL || request === SENT) return EMPTY;
  const receipt = requests.get(request);
  if (!receipt) throw new Fault(`${request} is not an MPI request that is under way`);
  requests.delete(request);
  return awaitReceipt(receipt);
}

export function mpiSend<T>(
  type: ElementType<T>,
  buffer: Source<T>,
  count: number,
  datatype: number,
  to: number,
  tag: number,
  communicator: number,
): void {
  checkLocal(communicator);
  if (to === PROC_NULL) return;
  checkRank(to);
  if (tag < 0) throw new Fault(`a message cannot be sent with the tag ${tag}`);
  post(to, tag, readBuffer(type, buffer, lengthOf(count, datatype)));
}

export function mpiRecv<T>(
  type: ElementType<T>,
  buffer: Target<T>,
  count: number,
  datatype: number,
  source: number,
  tag: number,
  communicator: number,
  status?: Target<number>,
): void {
  describe([awaitReceipt(startReceive(type, buffer, count, datatype, source, tag, communicator))], status);
}

export function mpiSendrecv<S, R>(
  sendType: ElementType<S>,
  sendBuffer: Source<S>,
  sendCount: number,
  sendDatatype: number,
  to: number,
  sendTag: number,
  type: ElementType<R>,
  buffer: Target<R>,
  count: number,
  datatype: number,
  source: number,
  tag: number,
  communicator: number,
  status?: Target<number>,
): void {
  mpiSend(sendType, sendBuffer, sendCount, sendDatatype, to, sendTag, communicator);
  mpiRecv(type, buffer, count, datatype, source, tag, communicator, status);
}

export function mpiIsend<T>(
  type: ElementType<T>,
  buffer: Source<T>,
  count: number,
  datatype: number,
  to: number,
  tag: number,
  communicator: number,
  request: Ref<number>,
): void {
  mpiSend(type, buffer, count, datatype, to, tag, communicator);
  request.value = SENT;
}

export function mpiIrecv<T>(
  type: ElementType<T>,
  buffer: Target<T>,
  count: number,
  datatype: number,
  source: number,
  tag: number,
  communicator: number,
  request: Ref<number>,
): void {
  do lastRequest = (lastRequest % 0x7fffffff) + 1;
  while (requests.has(lastRequest));
  requests.set(lastRequest, startReceive(type, buffer, count, datatype, source, tag, communicator));
  request.value = lastRequest;
}

export function mpiWait(request: Ref<number>, status?: Target<number>): void {
  describe([complete(request.value)], status);
  request.value = REQUEST_NULL;
}

export function mpiWaitall(count: number, handles: Target<number>, statuses?: Target<number>): void {
  changeBuffer(INTEGER4, handles, 4 * Math.max(0, count), (bytes) => {
    describe(Array.from(integers(bytes), complete), statuses);
    integers(bytes).fill(REQUEST_NULL);
  });
}

export function mpiGetCount(status: Source<number>, datatype: number, count: Ref<number>): void {
  const length = integers(readBuffer(INTEGER4, status, STATUS_BYTES))[STATUS.bytes - 1] >>> 0;
  const { bytes } = datatypeOf(datatype);
  count.value = length % bytes === 0 ? length / bytes : UNDEFINED;
}
