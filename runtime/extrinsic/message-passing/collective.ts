// MPI's collective operations. Each buffer follows its element type, and is undefined for MPI_IN_PLACE.
import type { ElementType } from "../../fortran/elements";
import { Fault } from "../../fortran/fault";
import { allToAllInto, barrier, broadcast } from "../../parallel/collectives";
import { machine, receive, send } from "../../parallel/machine";
import { Channel } from "../../parallel/transport";
import { changeBuffer, datatypeOf, lengthOf, readBuffer, type Source, type Target } from "./buffers";
import { reduced } from "./operators";
import { checkLocal, checkRank, onChannel } from "./world";

function together(communicator: number, root: number, action: () => void): void {
  checkLocal(communicator);
  checkRank(root);
  onChannel(Channel.collective, action);
}

/** One for each rank. */
function shares(bytes: Uint8Array): Uint8Array[] {
  const length = bytes.length / machine.size;
  return Array.from({ length: machine.size }, (_, rank) => bytes.subarray(rank * length, (rank + 1) * length));
}

function checkLengths(sent: number, received: number): void {
  if (sent !== received)
    throw new Fault(`a collective MPI call sends ${sent} bytes for each rank, but receives ${received}`);
}

function given<T>(buffer: T | undefined): T {
  if (buffer === undefined) throw new Fault("only the root may give MPI_IN_PLACE");
  return buffer;
}

export function mpiBarrier(communicator: number): void {
  together(communicator, 0, barrier);
}

export function mpiBcast<T>(
  type: ElementType<T>,
  buffer: Target<T>,
  count: number,
  datatype: number,
  root: number,
  communicator: number,
): void {
  together(communicator, root, () =>
    changeBuffer(type, buffer, lengthOf(count, datatype), (bytes) => broadcast(root, bytes)),
  );
}

export function mpiReduce<S, R>(
  sendType: ElementType<S>,
  sendBuffer: Source<S> | undefined,
  type: ElementType<R>,
  buffer: Target<R>,
  count: number,
  datatype: number,
  operator: number,
  root: number,
  communicator: number,
): void {
  together(communicator, root, () => {
    const length = lengthOf(count, datatype);
    const own = sendBuffer === undefined ? readBuffer(type, buffer, length) : readBuffer(sendType, sendBuffer, length);
    const result = reduced(own, datatypeOf(datatype), operator);
    if (machine.rank === root) changeBuffer(type, buffer, length, (bytes) => bytes.set(result));
  });
}

export function mpiAllreduce<S, R>(
  sendType: ElementType<S>,
  sendBuffer: Source<S> | undefined,
  type: ElementType<R>,
  buffer: Target<R>,
  count: number,
  datatype: number,
  operator: number,
  communicator: number,
): void {
  mpiReduce(sendType, sendBuffer, type, buffer, count, datatype, operator, machine.rank, communicator);
}

export function mpiGather<S, R>(
  sendType: ElementType<S>,
  sendBuffer: Source<S> | undefined,
  sendCount: number,
  sendDatatype: number,
  type: ElementType<R>,
  buffer: Target<R>,
  count: number,
  datatype: number,
  root: number,
  communicator: number,
): void {
  together(communicator, root, () => {
    const own =
      sendBuffer === undefined ? undefined : readBuffer(sendType, sendBuffer, lengthOf(sendCount, sendDatatype));
    if (machine.rank !== root) return send(root, given(own));
    const length = lengthOf(count, datatype);
    checkLengths(own?.length ?? length, length);
    changeBuffer(type, buffer, length * machine.size, (bytes) => {
      if (own) bytes.set(own, root * length);
      shares(bytes).forEach((share, rank) => rank !== root && receive(rank, share));
    });
  });
}

export function mpiScatter<S, R>(
  sendType: ElementType<S>,
  sendBuffer: Source<S>,
  sendCount: number,
  sendDatatype: number,
  type: ElementType<R>,
  buffer: Target<R> | undefined,
  count: number,
  datatype: number,
  root: number,
  communicator: number,
): void {
  together(communicator, root, () => {
    if (machine.rank !== root)
      return changeBuffer(type, given(buffer), lengthOf(count, datatype), (bytes) => receive(root, bytes));
    const parts = shares(readBuffer(sendType, sendBuffer, lengthOf(sendCount, sendDatatype) * machine.size));
    parts.forEach((part, rank) => rank !== root && send(rank, part));
    if (buffer === undefined) return;
    checkLengths(parts[root].length, lengthOf(count, datatype));
    changeBuffer(type, buffer, parts[root].length, (bytes) => bytes.set(parts[root]));
  });
}

export function mpiAllgather<S, R>(
  sendType: ElementType<S>,
  sendBuffer: Source<S> | undefined,
  sendCount: number,
  sendDatatype: number,
  type: ElementType<R>,
  buffer: Target<R>,
  count: number,
  datatype: number,
  communicator: number,
): void {
  together(communicator, 0, () =>
    changeBuffer(type, buffer, lengthOf(count, datatype) * machine.size, (bytes) => {
      const incoming = shares(bytes);
      const own =
        sendBuffer === undefined
          ? incoming[machine.rank]
          : readBuffer(sendType, sendBuffer, lengthOf(sendCount, sendDatatype));
      checkLengths(own.length, incoming[0].length);
      allToAllInto(
        incoming.map(() => own),
        incoming,
      );
    }),
  );
}

export function mpiAlltoall<S, R>(
  sendType: ElementType<S>,
  sendBuffer: Source<S> | undefined,
  sendCount: number,
  sendDatatype: number,
  type: ElementType<R>,
  buffer: Target<R>,
  count: number,
  datatype: number,
  communicator: number,
): void {
  together(communicator, 0, () =>
    changeBuffer(type, buffer, lengthOf(count, datatype) * machine.size, (bytes) => {
      const own =
        sendBuffer === undefined
          ? bytes.slice()
          : readBuffer(sendType, sendBuffer, lengthOf(sendCount, sendDatatype) * machine.size);
      checkLengths(own.length / machine.size, bytes.length / machine.size);
      allToAllInto(shares(own), shares(bytes));
    }),
  );
}
