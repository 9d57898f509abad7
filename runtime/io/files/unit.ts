// A connected unit: what OPEN said of it, where it stands, and the statements that move it.
import { ByteStream } from "./byte-stream";
import { BAD_ACTION, BAD_OPTION, CONFLICT, endOfFile, IoError, MISSING_OPTION, PAST_ENDFILE } from "../errors";
import { type Action, CANNOT_SEEK, type OpenFile } from "./file-system";
import type { OpenRecord } from "./text-records";
import { backOverRecord } from "./unformatted-records";

/** What a later OPEN of the same file may change. */
export interface Modes {
  blank: "null" | "zero";
  pad: "yes" | "no";
  delim?: "none" | "apostrophe" | "quote";
}

export const DEFAULT_MODES: Modes = { blank: "null", pad: "yes" };

export interface Connection extends Modes {
  /** Absent for a scratch file. */
  name?: string;
  /** What leads to the file whatever CHDIR has done since. */
  path?: string;
  identity?: string;
  access: "sequential" | "direct" | "stream";
  form: "formatted" | "unformatted";
  /** Connected by an ENDFILE, so the first transfer settles the form. */
  formUndecided?: boolean;
  action: Action;
  /** In bytes. */
  recl?: number;
  bigEndian: boolean;
  asynchronous: boolean;
  /** DEC's CARRIAGECONTROL=. With "none", nothing marks the end of a formatted record. */
  carriageControl?: "list" | "fortran" | "none";
  /** DEC's DISPOSE='DELETE': the file goes when it is closed, unless CLOSE keeps it. */
  isDisposable?: boolean;
  /** DEC's MAXREC=. */
  lastRecord?: number;
  /** Opened by global code, so other processors know the unit but do not hold it. */
  global?: boolean;
}

export interface Place {
  /** How many characters of the present record a non-advancing statement has passed; absent between records. */
  column?: number;
  /** The last transfer was a WRITE, so a sequential file ends here. */
  wrote: boolean;
  afterEndfile: boolean;
  nextRecord: number;
  /** For messages: how many formatted records have been read, in whole or part. Absent once that is not known. */
  recordsBegun?: number;
  /** For INQUIRE: where OPEN put the file, while it has not moved. */
  opened?: "asis" | "rewind" | "append";
}

/** What a data transfer statement says of where it starts. */
export interface Start {
  rec?: number;
  pos?: number;
}

export class Unit implements OpenRecord {
  readonly stream: ByteStream;
  place: Place = { wrote: false, afterEndfile: false, nextRecord: 1, recordsBegun: 0, opened: "asis" };
  /** The start of a record that must go out whole. */
  held = "";
  overhang = "";

  constructor(
    readonly connection: Connection,
    readonly file: OpenFile,
  ) {
    this.stream = new ByteStream(file);
  }

  get recordEnd(): string {
    return this.connection.carriageControl === "none" ? "" : (this.stream.lineEnd ?? "\n");
  }

  /** Checks that the statement suits the connection, and goes to where it starts. */
  beginTransfer(writes: boolean, formatted: boolean, { rec, pos }: Start): void {
    const { connection, place, stream } = this;
    if (connection.formUndecided)
      Object.assign(connection, { form: formatted ? "formatted" : "unformatted", formUndecided: false });
    const { access, form, action } = connection;
    if (action === (writes ? "read" : "write")) {
      throw new IoError(
        `Cannot ${writes ? "write to" : "read from"} a file opened for ${action.toUpperCase()}`,
        BAD_ACTION,
      );
    }
    if (formatted !== (form === "formatted")) {
      throw new IoError(`${formatted ? "A format is given" : "No format is given"}, but the file is ${form}`, CONFLICT);
    }
    if (pos !== undefined && access !== "stream") throw new IoError("POS= needs stream access", BAD_OPTION);
    if (access === "direct") {
      if (rec === undefined) throw new IoError("Direct access needs REC=", MISSING_OPTION);
      if (rec < 1) throw new IoError(`The record number ${rec} is not positive`, BAD_OPTION);
      if (rec > (connection.lastRecord ?? rec))
        throw new IoError(`The record number ${rec} is beyond MAXREC=`, BAD_OPTION);
      place.nextRecord = rec;
    } else if (rec !== undefined) throw new IoError("REC= needs direct access", CONFLICT);
    if (pos !== undefined && pos !== stream.position + 1) {
      if (pos < 1) throw new IoError(`The position ${pos} is not positive`, BAD_OPTION);
      this.moveTo(pos - 1);
    }
    if (writes && !place.wrote && access === "sequential") stream.truncate();
    if (!writes && place.wrote && access === "sequential") this.endOutputRecord();
    if (!writes && place.afterEndfile && access === "sequential" && this.file.seekable) {
      throw new IoError("The file is already past its end; use REWIND or BACKSPACE", PAST_ENDFILE);
    }
    if (writes) place.recordsBegun = undefined;
    place.wrote = writes;
    place.afterEndfile = false;
    place.opened = undefined;
  }

  /** Goes to the start of the next record of a direct file, and returns its length. */
  enterDirectRecord(): number {
    const recl = this.connection.recl!;
    this.stream.position = (this.place.nextRecord++ - 1) * recl;
    return recl;
  }

  reachedEnd(): IoError {
    this.place.afterEndfile = this.connection.access === "sequential";
    return endOfFile();
  }

  rewind(): void {
    this.requireOrder("REWIND");
    this.endOutputRecord();
    if (this.file.seekable || !this.place.wrote) this.moveTo(0);
    this.file.flush();
    this.place.opened = "rewind";
  }

  backspace(): void {
    this.requireOrder("BACKSPACE");
    const { connection, place, stream } = this;
    if (connection.access === "stream" && connection.form === "unformatted") {
      throw new IoError("An unformatted stream has no records to BACKSPACE over", CONFLICT);
    }
    this.endOutputRecord();
    if (place.wrote && !this.file.seekable) throw new IoError("Illegal seek", CANNOT_SEEK);
    let { recordsBegun } = place;
    if (!place.afterEndfile && stream.position > 0) {
      if (recordsBegun) recordsBegun--;
      if (connection.form === "unformatted") backOverRecord(stream, connection.bigEndian);
      else stream.backToLineStart(stream.position - (place.column === undefined ? 1 : 0));
    }
    this.moveTo(stream.position);
    place.recordsBegun ??= recordsBegun;
  }

  endfile(): void {
    this.requireOrder("ENDFILE");
    const { connection, place, stream } = this;
    if (connection.action === "read") throw new IoError("Cannot ENDFILE a file opened for READ", BAD_ACTION);
    if (place.afterEndfile) throw new IoError("The file is already past its end", CONFLICT);
    this.endOutputRecord();
    if (place.column !== undefined) while (stream.linePiece() !== undefined && !stream.endedLine);
    this.moveTo(stream.position);
    stream.truncate();
    place.afterEndfile = connection.access === "sequential";
  }

  flush(): void {
    if (this.held) this.stream.write(this.held);
    this.held = "";
    this.file.flush();
  }

  close(): void {
    try {
      // As in gfortran, a prompt that ends the output of a pipe or terminal is left as it is.
      if (this.file.seekable) this.endOutputRecord();
      this.held += this.overhang;
      this.flush();
    } finally {
      this.file.close();
    }
  }

  moveTo(position: number): void {
    if (this.overhang) this.stream.write(this.overhang);
    this.overhang = "";
    this.stream.position = position;
    this.place.recordsBegun = position === 0 ? 0 : undefined;
    Object.assign(this.place, { column: undefined, wrote: false, afterEndfile: false, opened: undefined });
  }

  endOutputRecord(): void {
    if (!this.place.wrote || this.place.column === undefined) return;
    this.stream.write(this.held + this.overhang + this.recordEnd);
    this.held = this.overhang = "";
    this.place.column = undefined;
  }

  private requireOrder(statement: string): void {
    if (this.connection.access === "direct") throw new IoError(`Cannot ${statement} a direct-access file`, BAD_OPTION);
  }
}
