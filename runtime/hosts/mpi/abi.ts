// The two binary interfaces of MPI libraries, as their mpi.h defines them.
export interface Abi {
  name: string;
  /** The C type of a communicator, datatype, request or error handler. */
  handle: "uintptr_t" | "int";
  /** Each is a number, or the symbol whose address it is. */
  handles: Record<"world" | "byte" | "errorsReturn", number | string>;
  anySource: number;
  anyTag: number;
  /** Where MPI_Status has these fields, and its size, in `int`s. */
  status: { source: number; tag: number; size: number };
  libraries: string[];
  /** The environment variables in which its launchers give the number of ranks, and each its own. */
  variables: { size: string; rank: string };
}

export const OPEN_MPI: Abi = {
  name: "Open MPI",
  handle: "uintptr_t",
  handles: { world: "ompi_mpi_comm_world", byte: "ompi_mpi_byte", errorsReturn: "ompi_mpi_errors_return" },
  anySource: -1,
  anyTag: -1,
  status: { source: 0, tag: 1, size: 6 },
  libraries: ["libmpi.so.40", "libmpi.40.dylib"],
  variables: { size: "OMPI_COMM_WORLD_SIZE", rank: "OMPI_COMM_WORLD_RANK" },
};

/** Also that of Intel MPI, MVAPICH and Cray MPICH. */
export const MPICH: Abi = {
  name: "MPICH",
  handle: "int",
  handles: { world: 0x44000000, byte: 0x4c00010d, errorsReturn: 0x54000001 },
  anySource: -2,
  anyTag: -1,
  status: { source: 2, tag: 3, size: 5 },
  libraries: ["libmpich.so.12", "libmpi.so.12", "libmpi.12.dylib"],
  variables: { size: "PMI_SIZE", rank: "PMI_RANK" },
};

/** The number of ranks that a launcher of this kind says it started. */
export const launchedSize = ({ variables }: Abi): string | undefined => process.env[variables.size];
export const launchedRank = ({ variables }: Abi): string | undefined => process.env[variables.rank];

/** The same in both. */
export const THREAD_FUNNELED = 1;
