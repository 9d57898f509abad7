// The MPI subroutines that are supplied, with the standard's argument names. Each ends with IERROR, left out here.
export type Role =
  /** A default INTEGER that is read, or one that is defined. */
  | "integer"
  | "result"
  | "flag"
  /** Buffers of any type. */
  | "source"
  | "target"
  /** INTEGER arrays. */
  | "status"
  | "requests";

export interface Signature {
  dummies: { name: string; role: Role }[];
  /** The buffer for which MPI_IN_PLACE may stand. */
  inPlace?: string;
  /** It means the same on every processor, so global code may call it. */
  isUniform: boolean;
}

const SEND = "buf:source count datatype dest tag comm";
const RECEIVE = "buf:target count datatype source tag comm";
const REDUCE = "sendbuf:source? recvbuf:target count datatype op";
const SHARE = "sendbuf:source? sendcount sendtype recvbuf:target recvcount recvtype";

/** A name alone is an INTEGER that is read. "?" allows MPI_IN_PLACE. */
const ARGUMENTS: Record<string, string> = {
  init: "",
  initialized: "flag:flag",
  finalize: "",
  abort: "comm errorcode",
  comm_rank: "comm rank:result",
  comm_size: "comm size:result",
  send: SEND,
  recv: `${RECEIVE} status:status`,
  sendrecv:
    "sendbuf:source sendcount sendtype dest sendtag recvbuf:target recvcount recvtype source recvtag comm status:status",
  isend: `${SEND} request:result`,
  irecv: `${RECEIVE} request:result`,
  wait: "request:result status:status",
  waitall: "count array_of_requests:requests array_of_statuses:status",
  get_count: "status:requests datatype count:result",
  barrier: "comm",
  bcast: "buffer:target count datatype root comm",
  reduce: `${REDUCE} root comm`,
  allreduce: `${REDUCE} comm`,
  gather: `${SHARE} root comm`,
  allgather: `${SHARE} comm`,
  scatter: "sendbuf:source sendcount sendtype recvbuf:target? recvcount recvtype root comm",
  alltoall: `${SHARE} comm`,
};

const UNIFORM = ["init", "initialized", "finalize", "abort", "comm_size"];

export const SIGNATURES = new Map(
  Object.entries(ARGUMENTS).map(([name, text]): [string, Signature] => {
    const words = text
      .split(" ")
      .filter(Boolean)
      .map((word) => word.split(/[:?]/));
    const dummies = words.map(([dummy, role = "integer"]) => ({ name: dummy, role: role as Role }));
    return [
      `mpi_${name}`,
      { dummies, inPlace: words.find((parts) => parts.length > 2)?.[0], isUniform: UNIFORM.includes(name) },
    ];
  }),
);
