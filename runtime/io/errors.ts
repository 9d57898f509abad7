import { Fault } from "../fortran/fault";
import { firstCharacter, quoted } from "./characters";

/** A fault that IOSTAT=, ERR=, END= or EOR= can catch. */
export class IoError extends Fault {
  constructor(
    message: string,
    /** One of the values below, which are gfortran's, or the system's error number. */
    readonly status: number,
  ) {
    super(message);
  }
}

export const END_OF_FILE = -1;
export const END_OF_RECORD = -2;
export const CONFLICT = 5001;
export const BAD_OPTION = 5002;
export const MISSING_OPTION = 5003;
export const BAD_UNIT = 5005;
export const BAD_FORMAT = 5006;
export const BAD_ACTION = 5007;
export const PAST_ENDFILE = 5008;
export const BAD_VALUE = 5010;
export const VALUE_OVERFLOW = 5011;
export const DIRECT_OVERFLOW = 5015;
export const SHORT_RECORD = 5016;
export const CORRUPT_FILE = 5017;

export const endOfFile = (): IoError => new IoError("End of file", END_OF_FILE);
export const endOfRecord = (): IoError => new IoError("End of record", END_OF_RECORD);

/** A fault in the text of the input. Whoever knows in which record it lies adds that. */
export class BadInput extends IoError {
  private isLocated = false;

  constructor(message: string, status = BAD_VALUE) {
    super(message, status);
  }

  locate(record: number | undefined): void {
    if (!this.isLocated && record) this.message += `, in record ${record}`;
    this.isLocated = true;
  }
}

/** `good` matches as much of the text's start as could begin such a value. The character after that is at fault. */
export function badValue(text: string, what: string, good?: RegExp): BadInput {
  const rest = good ? text.replace(good, "") : "";
  return new BadInput(`Bad ${what} ${quoted(text)} in the input${rest && `, at ${firstCharacter(rest)}`}`);
}

export function tooLarge(text: string, what: string, status: number): BadInput {
  return new BadInput(`Bad ${what} ${quoted(text)} in the input`, status);
}

/** Thrown when nothing reads standard output any more. The program then ends quietly. */
export class OutputClosed extends Error {}
