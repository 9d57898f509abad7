// The collective calls that combine data (MPI 1.3 sections 4.9 to 4.11).
import type { Ref } from "../../../fortran/array";
import type { Procedure } from "../../../fortran/association";
import { bufferOf, type BufferType, isInPlace } from "../buffers";
import { checkCount } from "../errors";
import { combinerOf, operators } from "../operators";
import { subroutine } from "../subroutine";
import { teamOf } from "../team";
import { readList, type Source } from "../variables";

type Buffers = [sendType: BufferType, send: Source, recvType: BufferType, recv: Source];
type Arguments = [...Buffers, count: number, datatype: number, operator: number];

/** A copy of this rank's operand. */
function operand(...[sendType, send, recvType, recv, count, datatype]: [...Buffers, number, number]): Uint8Array {
  const [type, variable] = isInPlace(sendType, send) ? [recvType, recv] : [sendType, send];
  return bufferOf(type, variable, count, datatype).read().slice();
}

export const mpiReduce = subroutine<[...Arguments, root: number, comm: number]>(
  (sendType, send, recvType, recv, count, datatype, operator, root, comm) => {
    const team = teamOf(comm, "MPI_REDUCE", root);
    const own = operand(sendType, send, recvType, recv, count, datatype);
    const result = team.reduce(own, combinerOf(operator, datatype));
    if (team.rank === root)
      bufferOf(recvType, recv, count, datatype).write(root === 0 ? result : team.receive(0, own.length));
    else if (team.rank === 0) team.send(root, result);
  },
);

export const mpiAllreduce = subroutine<[...Arguments, comm: number]>(
  (sendType, send, recvType, recv, count, datatype, operator, comm) => {
    const team = teamOf(comm, "MPI_ALLREDUCE");
    const own = operand(sendType, send, recvType, recv, count, datatype);
    bufferOf(recvType, recv, count, datatype).write(team.allReduce(own, combinerOf(operator, datatype)));
  },
);

export const mpiReduceScatter = subroutine<
  [...Buffers, counts: Source<number>, datatype: number, operator: number, comm: number]
>((sendType, send, recvType, recv, countList, datatype, operator, comm) => {
  const team = teamOf(comm, "MPI_REDUCE_SCATTER");
  const counts = readList(countList, team.size);
  const total = counts.reduce((sum, count) => sum + checkCount(count), 0);
  const result = team.reduce(operand(sendType, send, recvType, recv, total, datatype), combinerOf(operator, datatype));
  const buffer = bufferOf(recvType, recv, counts[team.rank], datatype);
  if (team.rank > 0) return team.receiveInto(0, buffer);
  for (let rank = 1, at = buffer.length; rank < team.size; rank++)
    team.send(rank, result.subarray(at, (at += counts[rank] * buffer.datatype.size)));
  buffer.write(result.subarray(0, buffer.length));
});

/** In each step, the span of lower ranks that a result covers doubles. */
function scan(includesOwn: boolean): (...args: [...Arguments, comm: number, ierror?: Ref<number>]) => void {
  return subroutine<[...Arguments, number]>((sendType, send, recvType, recv, count, datatype, operator, comm) => {
    const team = teamOf(comm, "MPI_SCAN");
    const combine = combinerOf(operator, datatype);
    const inclusive = operand(sendType, send, recvType, recv, count, datatype);
    let exclusive: Uint8Array | undefined;
    for (let span = 1; span < team.size; span *= 2) {
      if (team.rank + span < team.size) team.send(team.rank + span, inclusive);
      if (team.rank < span) continue;
      const lower = team.receive(team.rank - span, inclusive.length);
      combine(lower, inclusive);
      if (exclusive && !includesOwn) combine(lower, exclusive);
      exclusive ??= lower;
    }
    const result = includesOwn ? inclusive : exclusive;
    if (result) bufferOf(recvType, recv, count, datatype).write(result);
  });
}

export const mpiScan = scan(true);
export const mpiExscan = scan(false);

/** `type` is that of the subroutine's operands, if the compiler could see them. */
export const mpiOpCreate = subroutine(
  (type: BufferType, procedure: Procedure, _commutes: boolean, operator: Ref<number>) => {
    operator.value = operators.add({ procedure, type });
  },
);

export const mpiOpFree = subroutine((operator: Ref<number>) => operators.free(operator));
