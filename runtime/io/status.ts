// How a statement ends: IOSTAT=, IOMSG=, SIZE= and the statuses that asynchronous transfers keep for WAIT.
import { Fault } from "../fortran/fault";
import { enterScope, leaveScope } from "../fortran/scope";
import { END_OF_FILE, END_OF_RECORD, IoError } from "./errors";
import type { InternalFile } from "./files/internal-files";
import { textOf } from "./text";
import { faultOn } from "./files/units";

/** The conditions that the program deals with. Any other ends it. */
export interface Catches {
  catchesError?: boolean;
  catchesEnd?: boolean;
  catchesEor?: boolean;
}

/** Of the latest statement. */
export const outcome = { error: undefined as IoError | undefined, unit: undefined as unknown, size: 0 };

/** For IOMSG=: `old` stays if all went well. */
export function ioMessage(old: string): string {
  return outcome.error ? textOf(new TextEncoder().encode(outcome.error.message)) : old;
}

/** For SIZE=. */
export function charactersRead(): number {
  return outcome.size;
}

/** Runs the statement, and returns its IOSTAT. */
export function settled(unit: number | InternalFile, catches: Catches, statement: () => void): number {
  const scope = enterScope();
  try {
    statement();
    outcome.error = undefined;
    return 0;
  } catch (error) {
    if (!(error instanceof IoError)) throw error;
    const { status } = error;
    const isCaught =
      status === END_OF_FILE
        ? catches.catchesEnd
        : status === END_OF_RECORD
          ? catches.catchesEor
          : catches.catchesError;
    outcome.error = error;
    outcome.unit = unit;
    leaveScope(scope);
    if (isCaught) return status;
    throw typeof unit === "number" ? faultOn(unit, error) : new Fault(`${error.message} (internal file)`);
  }
}

export const EVERY_CONDITION: Catches = { catchesError: true, catchesEnd: true, catchesEor: true };

let transfers = 0;
const failedTransfers = new Map<number, typeof outcome>();

/** For ID=: an asynchronous transfer is done at once, and its error is kept under this number. */
export function transferId(): number {
  if (outcome.error) failedTransfers.set(transfers + 1, { ...outcome });
  return ++transfers;
}

/** Throws the kept error of that transfer, or of the unit's first that failed. */
export function completeTransfers(unit: number, wanted?: number): void {
  for (const [id, failed] of failedTransfers) {
    if (failed.unit !== unit || id !== (wanted ?? id)) continue;
    failedTransfers.delete(id);
    throw failed.error;
  }
}
