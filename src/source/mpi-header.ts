// The named constants of MPI, for USE MPI and as the text of mpif.h.
import * as mpi from "../../runtime/extrinsic/message-passing/constants";

const numbered = (names: readonly string[], first: number): Record<string, number> =>
  Object.fromEntries(names.map((name, k) => [name, first + k]));

const NULL_HANDLES = ["comm_null", "group_null", "datatype_null", "request_null", "op_null", "errhandler_null"];

const UNPREFIXED: Record<string, number> = {
  success: 0,
  comm_world: mpi.COMM_WORLD,
  comm_self: mpi.COMM_SELF,
  group_empty: mpi.GROUP_EMPTY,
  errors_are_fatal: mpi.ERRORS_ARE_FATAL,
  errors_return: mpi.ERRORS_RETURN,
  ...Object.fromEntries([...NULL_HANDLES, "keyval_invalid"].map((name) => [name, mpi.NULL_HANDLE])),
  any_source: mpi.ANY_SOURCE,
  any_tag: mpi.ANY_TAG,
  proc_null: mpi.PROC_NULL,
  undefined: mpi.UNDEFINED,
  status_size: mpi.STATUS.bytes,
  source: mpi.STATUS.source,
  tag: mpi.STATUS.tag,
  error: mpi.STATUS.error,
  in_place: mpi.IN_PLACE,
  bottom: mpi.BOTTOM,
  status_ignore: mpi.STATUS_IGNORE,
  statuses_ignore: mpi.STATUS_IGNORE,
  max_processor_name: 255,
  max_error_string: 255,
  bsend_overhead: 128,
  address_kind: 8,
  integer_kind: 4,
  ...mpi.CALLBACKS,
  ...Object.fromEntries(Object.entries(mpi.CALLBACKS).map(([name, value]) => [`comm_${name}`, value])),
  ...{ ...mpi.COMPARISONS, ...mpi.TOPOLOGIES, ...mpi.ORDERS, ...mpi.THREAD_LEVELS, ...mpi.KEYS, ...mpi.VERSION },
  ...numbered(
    mpi.ERROR_CLASSES.map((name) => `err_${name}`),
    1,
  ),
  ...numbered(mpi.DATATYPES, mpi.FIRST_DATATYPE),
  ...numbered(mpi.OPERATORS, mpi.FIRST_OPERATOR),
};

export const MPI_CONSTANTS: Record<string, number> = Object.fromEntries(
  Object.entries(UNPREFIXED).map(([name, value]) => [`mpi_${name}`, value]),
);

/** Valid in both source forms. */
export const MPIF_H = Object.entries(MPI_CONSTANTS)
  .map(([name, value]) => `      INTEGER, PARAMETER :: ${name.toUpperCase()} = ${value}\n`)
  .join("");
