import { Fault } from "../../fortran/fault";
import { ERROR_CLASSES } from "./constants";

export type ErrorClass = (typeof ERROR_CLASSES)[number];

/** A misuse of MPI. It ends the program as any fault does, unless the program has set another error handler. */
export class MpiError extends Fault {
  readonly code: number;

  constructor(errorClass: ErrorClass, message: string) {
    super(message);
    this.code = ERROR_CLASSES.indexOf(errorClass) + 1;
  }
}

export function checkCount(count: number, what = "the count of an MPI call"): number {
  if (count < 0) throw new MpiError("count", `${what} is ${count}`);
  return count;
}
