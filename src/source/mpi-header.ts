// The named constants of MPI, for USE MPI and as the text of mpif.h.
import * as mpi from "../../runtime/extrinsic/message-passing/constants";

/** These stand for arguments that are left out. In other MPIs they are variables, known by their addresses. */
export const IN_PLACE = -77001;
export const STATUS_IGNORE = -77002;

const numbered = (names: readonly string[], first: number): Record<string, number> =>
  Object.fromEntries(names.map((name, k) => [`mpi_${name}`, first + k]));

export const MPI_CONSTANTS: Record<string, number> = {
  mpi_success: 0,
  mpi_comm_world: mpi.COMM_WORLD,
  mpi_any_source: mpi.ANY_SOURCE,
  mpi_any_tag: mpi.ANY_TAG,
  mpi_proc_null: mpi.PROC_NULL,
  mpi_request_null: mpi.REQUEST_NULL,
  mpi_undefined: mpi.UNDEFINED,
  mpi_status_size: mpi.STATUS.bytes,
  mpi_source: mpi.STATUS.source,
  mpi_tag: mpi.STATUS.tag,
  mpi_error: mpi.STATUS.error,
  mpi_in_place: IN_PLACE,
  mpi_status_ignore: STATUS_IGNORE,
  mpi_statuses_ignore: STATUS_IGNORE,
  mpi_datatype_null: 0,
  mpi_comm_null: 0,
  mpi_err_other: 16,
  mpi_max_processor_name: 255,
  mpi_address_kind: 8,
  ...numbered(mpi.DATATYPES, mpi.FIRST_DATATYPE),
  ...numbered(mpi.OPERATORS, mpi.FIRST_OPERATOR),
};

/** Valid in both source forms. */
export const MPIF_H = Object.entries(MPI_CONSTANTS)
  .map(([name, value]) => `      INTEGER, PARAMETER :: ${name.toUpperCase()} = ${value}\n`)
  .join("");
