// How a routine of the Unix Fortran library is carried out, and how it reports failure.
import { IoError } from "../errors";
import { fileName } from "../files/names";
import { writeError } from "../files/units";
import { doesIo, shared } from "../parallel/sharing";
import { asProgramText } from "../../parallel/host";

let latestStatus = 0;
/** As C's `errno`, it is not cleared by a success. */
let latestFailure: IoError | undefined;

/**
 * Runs `call` once, where the I/O is done, and gives its result to `use` on every processor.
 * The status is what `use` returns, or 0, or the system's error number.
 */
export function unixCall<T>(call: () => T, use?: (result: T) => number | void): number {
  try {
    const result = shared(call);
    return (latestStatus = use?.(result) ?? 0);
  } catch (error) {
    if (!(error instanceof IoError)) throw error;
    latestFailure = error;
    return (latestStatus = error.status);
  }
}

/** For the STATUS argument of the subroutine that has just been called. */
export const unixStatus = (): number => latestStatus;

export const ierrno = (): number => latestFailure?.status ?? 0;
export const gerror = (): string => asProgramText(latestFailure?.message ?? "Success");

export function perror(prefix: string): void {
  const text = fileName(prefix);
  if (doesIo()) writeError(`${text && `${text}: `}${gerror()}\n`);
}
