// The collective calls that only move data (MPI 1.3 sections 4.3 to 4.8). A buffer is undefined for MPI_IN_PLACE.
import { NOTHING } from "../../../parallel/transport";
import { bufferOf, type BufferType, isInPlace, type Items, type MessageBuffer } from "../buffers";
import { ranksBelow } from "../communicators";
import { MpiError } from "../errors";
import { subroutine } from "../subroutine";
import { checkLengths, type Team, teamOf } from "../team";
import { readList, type Source } from "../variables";

/** This rank's one buffer. Only the ranks that need a buffer look at its arguments. */
type Own = () => MessageBuffer | undefined;
/** A buffer's part for each of so many ranks. */
type Shares = (size: number) => MessageBuffer[];

/** The arguments that describe a buffer with a count and a displacement for each rank. */
type Listed = [type: BufferType, buffer: Source, counts: Source<number>, starts: Source<number>, datatype: number];

const own =
  (...args: Items): Own =>
  () =>
    isInPlace(args[0], args[1]) ? undefined : bufferOf(...args);

const equalShares =
  (...args: Items): Shares =>
  (size) => {
    const first = bufferOf(...args);
    return ranksBelow(size).map((rank) => first.part(rank * first.count, first.count));
  };

const listedShares =
  (...[type, buffer, counts, starts, datatype]: Listed): Shares =>
  (size) => {
    const whole = bufferOf(type, buffer, 0, datatype);
    const lengths = readList(counts, size);
    return readList(starts, size).map((start, rank) => whole.part(start, lengths[rank]));
  };

function given(buffer: MessageBuffer | undefined): MessageBuffer {
  if (!buffer) throw new MpiError("buffer", "only the root may give MPI_IN_PLACE");
  return buffer;
}

function copyOwn(from: MessageBuffer | undefined, to: MessageBuffer | undefined): void {
  if (!from || !to) return;
  checkLengths(from.length, to.length);
  to.write(from.read());
}

function gather(sent: Own, received: Shares, root: number, comm: number): void {
  const team = teamOf(comm, "MPI_GATHER", root);
  if (team.rank !== root) return team.send(root, given(sent()).read());
  const shares = received(team.size);
  copyOwn(sent(), shares[root]);
  shares.forEach((share, rank) => rank !== root && team.receiveInto(rank, share));
}

function scatter(sent: Shares, received: Own, root: number, comm: number): void {
  const team = teamOf(comm, "MPI_SCATTER", root);
  if (team.rank !== root) return team.receiveInto(root, given(received()));
  const shares = sent(team.size);
  shares.forEach((share, rank) => rank !== root && team.send(rank, share.read()));
  copyOwn(shares[root], received());
}

/** In each turn, all send to the rank so far ahead. */
function exchange(team: Team, messageFor: (rank: number) => Uint8Array, shares: MessageBuffer[]): void {
  const { rank, size } = team;
  for (let turn = 1; turn < size; turn++) {
    const [to, from] = [(rank + turn) % size, (rank - turn + size) % size];
    team.send(to, messageFor(to));
    team.receiveInto(from, shares[from]);
  }
}

function allGather(sent: Own, received: Shares, comm: number): void {
  const team = teamOf(comm, "MPI_ALLGATHER");
  const shares = received(team.size);
  copyOwn(sent(), shares[team.rank]);
  const message = shares[team.rank].read();
  exchange(team, () => message, shares);
}

function allToAll(sent: Shares | undefined, received: Shares, comm: number): void {
  const team = teamOf(comm, "MPI_ALLTOALL");
  const shares = received(team.size);
  if (sent) {
    const parts = sent(team.size);
    copyOwn(parts[team.rank], shares[team.rank]);
    return exchange(team, (rank) => parts[rank].read(), shares);
  }
  const copies = shares.map((share) => share.read().slice());
  exchange(team, (rank) => copies[rank], shares);
}

export const mpiBarrier = subroutine((comm: number) => void teamOf(comm, "MPI_BARRIER").allReduce(NOTHING, () => {}));

export const mpiBcast = subroutine(
  (type: BufferType, variable: Source, count: number, datatype: number, root: number, comm: number) => {
    const team = teamOf(comm, "MPI_BCAST", root);
    const buffer = bufferOf(type, variable, count, datatype);
    team.broadcast(root, (from) => {
      if (from !== team.rank) team.receiveInto(from, buffer);
      return () => buffer.read();
    });
  },
);

export const mpiGather = subroutine<[...Items, ...Items, root: number, comm: number]>(
  (sendType, send, sendCount, sendDatatype, recvType, recv, recvCount, recvDatatype, root, comm) =>
    gather(
      own(sendType, send, sendCount, sendDatatype),
      equalShares(recvType, recv, recvCount, recvDatatype),
      root,
      comm,
    ),
);

export const mpiGatherv = subroutine<[...Items, ...Listed, root: number, comm: number]>(
  (sendType, send, sendCount, sendDatatype, recvType, recv, recvCounts, recvStarts, recvDatatype, root, comm) =>
    gather(
      own(sendType, send, sendCount, sendDatatype),
      listedShares(recvType, recv, recvCounts, recvStarts, recvDatatype),
      root,
      comm,
    ),
);

export const mpiScatter = subroutine<[...Items, ...Items, root: number, comm: number]>(
  (sendType, send, sendCount, sendDatatype, recvType, recv, recvCount, recvDatatype, root, comm) =>
    scatter(
      equalShares(sendType, send, sendCount, sendDatatype),
      own(recvType, recv, recvCount, recvDatatype),
      root,
      comm,
    ),
);

export const mpiScatterv = subroutine<[...Listed, ...Items, root: number, comm: number]>(
  (sendType, send, sendCounts, sendStarts, sendDatatype, recvType, recv, recvCount, recvDatatype, root, comm) =>
    scatter(
      listedShares(sendType, send, sendCounts, sendStarts, sendDatatype),
      own(recvType, recv, recvCount, recvDatatype),
      root,
      comm,
    ),
);

export const mpiAllgather = subroutine<[...Items, ...Items, comm: number]>(
  (sendType, send, sendCount, sendDatatype, recvType, recv, recvCount, recvDatatype, comm) =>
    allGather(own(sendType, send, sendCount, sendDatatype), equalShares(recvType, recv, recvCount, recvDatatype), comm),
);

export const mpiAllgatherv = subroutine<[...Items, ...Listed, comm: number]>(
  (sendType, send, sendCount, sendDatatype, recvType, recv, recvCounts, recvStarts, recvDatatype, comm) =>
    allGather(
      own(sendType, send, sendCount, sendDatatype),
      listedShares(recvType, recv, recvCounts, recvStarts, recvDatatype),
      comm,
    ),
);

export const mpiAlltoall = subroutine<[...Items, ...Items, comm: number]>(
  (sendType, send, sendCount, sendDatatype, recvType, recv, recvCount, recvDatatype, comm) =>
    allToAll(
      isInPlace(sendType, send) ? undefined : equalShares(sendType, send, sendCount, sendDatatype),
      equalShares(recvType, recv, recvCount, recvDatatype),
      comm,
    ),
);

export const mpiAlltoallv = subroutine<[...Listed, ...Listed, comm: number]>(
  (sendType, send, sendCounts, sendStarts, sendDatatype, recvType, recv, recvCounts, recvStarts, recvDatatype, comm) =>
    allToAll(
      isInPlace(sendType, send) ? undefined : listedShares(sendType, send, sendCounts, sendStarts, sendDatatype),
      listedShares(recvType, recv, recvCounts, recvStarts, recvDatatype),
      comm,
    ),
);
