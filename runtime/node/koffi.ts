import type * as Koffi from "koffi";
import { createRequire } from "node:module";
import { Fault } from "../fortran/fault";

/** The build puts koffi's binary beside the runtime, for programs that call C or MPI. */
export function loadKoffi(): typeof Koffi {
  try {
    return createRequire(import.meta.url)("./koffi/koffi.node") as typeof Koffi;
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new Fault(
      code === "MODULE_NOT_FOUND"
        ? "this folder cannot call native code; to run it under MPI, build it again with --mpi"
        : `this folder calls native code, and was built on another kind of machine: ${message}`,
    );
  }
}
