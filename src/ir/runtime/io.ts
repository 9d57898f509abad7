// Input and output.
import type * as exported from "../../../runtime/io";
import { COLLECTIVE, type Table, VALUE } from "./properties";

export const IO: Table<typeof exported> = {
  LIST: VALUE,
  STDIN: VALUE,
  STDOUT: VALUE,
  UNFORMATTED: VALUE,
  assignedFormat: COLLECTIVE,
  backspace: COLLECTIVE,
  charactersRead: COLLECTIVE,
  close: COLLECTIVE,
  endfile: COLLECTIVE,
  flush: COLLECTIVE,
  formatIn: COLLECTIVE,
  inquire: COLLECTIVE,
  internalFile: COLLECTIVE,
  ioLength: COLLECTIVE,
  ioMessage: COLLECTIVE,
  namelist: COLLECTIVE,
  newUnit: COLLECTIVE,
  open: COLLECTIVE,
  pause: COLLECTIVE,
  read: COLLECTIVE,
  rewind: COLLECTIVE,
  transferId: COLLECTIVE,
  wait: COLLECTIVE,
  windowOn: COLLECTIVE,
  withOwnIo: COLLECTIVE,
  write: COLLECTIVE,
  writeInternal: COLLECTIVE,
};
