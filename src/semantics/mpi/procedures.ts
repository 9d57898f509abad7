// The MPI subroutines that are supplied, with the standard's argument names. Each ends with IERROR, left out here.
import type { Role } from "./arguments";

export interface Dummy {
  name: string;
  role: Role;
  /** MPI_IN_PLACE may stand for it. */
  allowsInPlace: boolean;
}

export interface Signature {
  /** The procedure whose function in the runtime does the work. */
  implementation: string;
  dummies: Dummy[];
  /** It means the same on every processor, so global code may call it. */
  isUniform: boolean;
}

/** The same arguments for several procedures. */
const each = (names: string, dummies: string): Record<string, string> =>
  Object.fromEntries(names.split(" ").map((name) => [name, dummies]));

const SEND = "count datatype dest tag comm";
const RECEIVE = "count datatype source tag comm";
const SENT = "sendbuf:source? sendcount sendtype";
const RECEIVED = "recvbuf:target recvcount recvtype";
const REDUCE = "sendbuf:source? recvbuf:target count datatype op";
const REQUESTS = "array_of_requests:results";
const BLOCKS = "count array_of_blocklengths:integers array_of_displacements";
const DERIVED = "oldtype newtype:result";
const GRID = "ndims dims:integers periods:logicals";
const GRAPH = "nnodes index:integers edges:integers";

// In these tables a name alone is an INTEGER that is read, and "?" allows MPI_IN_PLACE.

const POINT_TO_POINT = {
  ...each("send bsend ssend rsend", `buf:source ${SEND}`),
  ...each("isend ibsend issend irsend", `buf:source ${SEND} request:result`),
  ...each("send_init bsend_init ssend_init rsend_init", `buf:keptSource ${SEND} request:result`),
  recv: `buf:target ${RECEIVE} status:status`,
  irecv: `buf:target ${RECEIVE} request:result`,
  recv_init: `buf:keptTarget ${RECEIVE} request:result`,
  sendrecv: `sendbuf:source sendcount sendtype dest sendtag ${RECEIVED} source recvtag comm status:status`,
  sendrecv_replace: "buf:target count datatype dest sendtag source recvtag comm status:status",
  probe: "source tag comm status:status",
  iprobe: "source tag comm flag:flag status:status",
  buffer_attach: "buffer:source size",
  buffer_detach: "buffer_addr:source size:result",
};

const COMPLETION = {
  wait: "request:result status:status",
  test: "request:result flag:flag status:status",
  waitall: `count ${REQUESTS} array_of_statuses:status`,
  testall: `count ${REQUESTS} flag:flag array_of_statuses:status`,
  waitany: `count ${REQUESTS} index:result status:status`,
  testany: `count ${REQUESTS} index:result flag:flag status:status`,
  ...each("waitsome testsome", `incount ${REQUESTS} outcount:result array_of_indices:results array_of_statuses:status`),
  ...each("start cancel", "request"),
  startall: "count array_of_requests:integers",
  request_free: "request:result",
  test_cancelled: "status:integers flag:flag",
  ...each("get_count get_elements", "status:integers datatype count:result"),
};

const DATATYPES = {
  type_contiguous: `count ${DERIVED}`,
  type_vector: `count blocklength stride ${DERIVED}`,
  type_hvector: `count blocklength stride:address ${DERIVED}`,
  type_indexed: `${BLOCKS}:integers ${DERIVED}`,
  type_hindexed: `${BLOCKS}:addresses ${DERIVED}`,
  type_struct: `${BLOCKS}:addresses array_of_types:integers newtype:result`,
  type_create_indexed_block: `count blocklength array_of_displacements:integers ${DERIVED}`,
  type_create_subarray: `ndims array_of_sizes:integers array_of_subsizes:integers array_of_starts:integers order ${DERIVED}`,
  type_create_resized: "oldtype lb:address extent:address newtype:result",
  type_dup: DERIVED,
  type_commit: "datatype",
  type_free: "datatype:result",
  type_size: "datatype size:result",
  type_extent: "datatype extent:addressResult",
  ...each("type_lb type_ub", "datatype displacement:addressResult"),
  type_get_extent: "datatype lb:addressResult extent:addressResult",
  type_get_true_extent: "datatype true_lb:addressResult true_extent:addressResult",
  address: "location:location address:addressResult",
  pack: "inbuf:source incount datatype outbuf:target outsize position:result comm",
  unpack: "inbuf:source insize position:result outbuf:target outcount datatype comm",
  pack_size: "incount datatype comm size:result",
};

const COLLECTIVES = {
  barrier: "comm",
  bcast: "buffer:target count datatype root comm",
  gather: `${SENT} ${RECEIVED} root comm`,
  gatherv: `${SENT} recvbuf:target recvcounts:integers displs:integers recvtype root comm`,
  scatter: "sendbuf:source sendcount sendtype recvbuf:target? recvcount recvtype root comm",
  scatterv: "sendbuf:source sendcounts:integers displs:integers sendtype recvbuf:target? recvcount recvtype root comm",
  ...each("allgather alltoall", `${SENT} ${RECEIVED} comm`),
  allgatherv: `${SENT} recvbuf:target recvcounts:integers displs:integers recvtype comm`,
  alltoallv:
    "sendbuf:source? sendcounts:integers sdispls:integers sendtype recvbuf:target recvcounts:integers rdispls:integers recvtype comm",
  reduce: `${REDUCE} root comm`,
  ...each("allreduce scan exscan", `${REDUCE} comm`),
  reduce_scatter: "sendbuf:source? recvbuf:target recvcounts:integers datatype op comm",
  op_create: "user_fn:operator commute:logical op:result",
  op_free: "op:result",
};

const COMMUNICATORS = {
  group_size: "group size:result",
  group_rank: "group rank:result",
  group_translate_ranks: "group1 n ranks1:integers group2 ranks2:results",
  group_compare: "group1 group2 result:result",
  ...each("group_union group_intersection group_difference", "group1 group2 newgroup:result"),
  ...each("group_incl group_excl", "group n ranks:integers newgroup:result"),
  ...each("group_range_incl group_range_excl", "group n ranges:integers newgroup:result"),
  group_free: "group:result",
  comm_rank: "comm rank:result",
  ...each("comm_size comm_remote_size", "comm size:result"),
  ...each("comm_group comm_remote_group", "comm group:result"),
  comm_compare: "comm1 comm2 result:result",
  comm_dup: "comm newcomm:result",
  comm_create: "comm group newcomm:result",
  comm_split: "comm color key newcomm:result",
  comm_free: "comm:result",
  comm_test_inter: "comm flag:flag",
  intercomm_create: "local_comm local_leader peer_comm remote_leader tag newintercomm:result",
  intercomm_merge: "intercomm high:logical newintracomm:result",
  keyval_create: "copy_fn:onCopy delete_fn:onDelete keyval:result extra_state:address",
  keyval_free: "keyval:result",
  attr_put: "comm keyval attribute_val:address",
  attr_get: "comm keyval attribute_val:addressResult flag:flag",
  attr_delete: "comm keyval",
};

const TOPOLOGIES = {
  dims_create: "nnodes ndims dims:results",
  cart_create: `comm_old ${GRID} reorder:logical comm_cart:result`,
  cart_map: `comm ${GRID} newrank:result`,
  cart_sub: "comm remain_dims:logicals newcomm:result",
  cartdim_get: "comm ndims:result",
  cart_get: "comm maxdims dims:results periods:flags coords:results",
  cart_rank: "comm coords:integers rank:result",
  cart_coords: "comm rank maxdims coords:results",
  cart_shift: "comm direction disp rank_source:result rank_dest:result",
  graph_create: `comm_old ${GRAPH} reorder:logical comm_graph:result`,
  graph_map: `comm ${GRAPH} newrank:result`,
  graphdims_get: "comm nnodes:result nedges:result",
  graph_get: "comm maxindex maxedges index:results edges:results",
  graph_neighbors_count: "comm rank nneighbors:result",
  graph_neighbors: "comm rank maxneighbors neighbors:results",
  topo_test: "comm status:result",
};

const ENVIRONMENT = {
  ...each("init finalize", ""),
  init_thread: "required provided:result",
  ...each("initialized finalized", "flag:flag"),
  abort: "comm errorcode",
  get_version: "version:result subversion:result",
  get_processor_name: "name:text resultlen:result",
  errhandler_create: "function:handler errhandler:result",
  errhandler_set: "comm errhandler",
  errhandler_get: "comm errhandler:result",
  errhandler_free: "errhandler:result",
  error_class: "errorcode errorclass:result",
  error_string: "errorcode string:text resultlen:result",
};

const ARGUMENTS: Record<string, string> = {
  ...POINT_TO_POINT,
  ...COMPLETION,
  ...DATATYPES,
  ...COLLECTIVES,
  ...COMMUNICATORS,
  ...TOPOLOGIES,
  ...ENVIRONMENT,
};

/** MPI-2's names for procedures of MPI-1. They differ in the kind of an address, and both names take either kind. */
const RENAMED: Record<string, string> = {
  get_address: "address",
  type_create_hvector: "type_hvector",
  type_create_hindexed: "type_hindexed",
  type_create_struct: "type_struct",
  comm_create_keyval: "keyval_create",
  comm_free_keyval: "keyval_free",
  comm_set_attr: "attr_put",
  comm_get_attr: "attr_get",
  comm_delete_attr: "attr_delete",
  comm_create_errhandler: "errhandler_create",
  comm_set_errhandler: "errhandler_set",
  comm_get_errhandler: "errhandler_get",
};

const UNIFORM = ["init", "init_thread", "initialized", "finalize", "finalized", "abort", "get_version", "comm_size"];

function signatureOf(name: string): Signature {
  const dummies = `${ARGUMENTS[name]} ierror:result`
    .trim()
    .split(" ")
    .map((word): Dummy => {
      const [dummy, role = "integer"] = word.split(/[:?]/);
      return { name: dummy, role: role as Role, allowsInPlace: word.endsWith("?") };
    });
  return { implementation: `mpi_${name}`, dummies, isUniform: UNIFORM.includes(name) };
}

export const SIGNATURES = new Map(
  Object.keys({ ...ARGUMENTS, ...RENAMED }).map((name) => [`mpi_${name}`, signatureOf(RENAMED[name] ?? name)]),
);

export const CLOCKS = ["mpi_wtime", "mpi_wtick"];
/** It has no IERROR, and only a profiling library would heed it. */
export const PCONTROL = "mpi_pcontrol";

export const MPI_PROCEDURES = [...SIGNATURES.keys(), ...CLOCKS, PCONTROL];
