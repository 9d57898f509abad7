// The MPI procedures that local code may call.
import type { BuiltIns } from "./expressions/built-ins";

export const mpi: BuiltIns = {};
