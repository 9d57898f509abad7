// What all of MPI's subroutines share: the last argument, IERROR, and the error handlers (MPI 1.3 section 7.2).
import { ref, type Ref } from "../../fortran/array";
import { invoke } from "../../fortran/association";
import { presentCall, world } from "./communicators";
import { ERRORS_ARE_FATAL } from "./constants";
import { MpiError } from "./errors";

/** The code for IERROR, if the program goes on. */
function handled(error: unknown): number {
  const { handle, errorHandler } = presentCall.communicator ?? world();
  if (!(error instanceof MpiError) || errorHandler.handle === ERRORS_ARE_FATAL) throw error;
  if (errorHandler.procedure) invoke(errorHandler.procedure, ref(handle), ref(error.code));
  return error.code;
}

/** Adds IERROR to the arguments of `body`, none of which may have a default value: they are counted by its `length`. */
export function subroutine<Args extends unknown[]>(
  body: (...args: Args) => void,
): (...args: [...Args, ierror?: Ref<number>]) => void {
  const count = body.length;
  return (...args) => {
    let code = 0;
    presentCall.communicator = undefined;
    try {
      body(...(args as unknown[] as Args));
    } catch (error) {
      code = handled(error);
    }
    const ierror = args[count] as Ref<number> | undefined;
    if (ierror) ierror.value = code;
  };
}
