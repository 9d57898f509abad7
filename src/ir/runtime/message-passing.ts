// The MPI procedures that local code may call.
import type * as exported from "../../../runtime/extrinsic/message-passing";
import { COLLECTIVE, type Table } from "./properties";

export const MESSAGE_PASSING: Table<typeof exported> = {
  mpiAbort: COLLECTIVE,
  mpiAllgather: COLLECTIVE,
  mpiAllreduce: COLLECTIVE,
  mpiAlltoall: COLLECTIVE,
  mpiBarrier: COLLECTIVE,
  mpiBcast: COLLECTIVE,
  mpiCommRank: COLLECTIVE,
  mpiCommSize: COLLECTIVE,
  mpiFinalize: COLLECTIVE,
  mpiGather: COLLECTIVE,
  mpiGetCount: COLLECTIVE,
  mpiInit: COLLECTIVE,
  mpiInitialized: COLLECTIVE,
  mpiIrecv: COLLECTIVE,
  mpiIsend: COLLECTIVE,
  mpiRecv: COLLECTIVE,
  mpiReduce: COLLECTIVE,
  mpiScatter: COLLECTIVE,
  mpiSend: COLLECTIVE,
  mpiSendrecv: COLLECTIVE,
  mpiWait: COLLECTIVE,
  mpiWaitall: COLLECTIVE,
  mpiWtime: COLLECTIVE,
};
