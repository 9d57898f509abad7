// The records of formatted files. A long record passes through in pieces.
import { BAD_OPTION, BAD_VALUE, endOfRecord, IoError } from "../errors";
import { blanks, textOf } from "../text";
import { wideEncodingOf } from "./encodings";
import type { Unit } from "./unit";

export interface TextSink {
  write(text: string, endsRecord: boolean): void;
  /** Absent where records have a fixed length, so that no statement can leave one open. */
  readonly openRecord?: OpenRecord;
}

export interface OpenRecord {
  /** What a non-advancing WRITE has left to the right of the position, having tabbed back over it. */
  overhang: string;
}

export interface TextSource {
  /** Whether the last piece ended its record. */
  readonly complete: boolean;
  /** Of the last piece, for messages. */
  readonly recordNumber?: number;
  /** The next piece of this record, or the first of the next. */
  next(): string;
  /** For non-advancing input: the next statement starts `unread` characters before the end of the last piece. */
  stopShort(unread: number): void;
}

/** How much of a record a writer collects before passing it on. */
export const PIECE_LENGTH = 16384;
/** DOS ends text files with a Ctrl-Z. */
const END_MARK = "\x1a";
const BYTE_ORDER_MARK = "\xef\xbb\xbf";

export function missingRecord({ place }: Unit): IoError {
  return new IoError(`The file has no record ${--place.nextRecord}`, BAD_OPTION);
}

/** `keepsWhole`: other processors write to the file too, so no part of a record may go out alone. */
function lineSink(unit: Unit, keepsWhole: boolean): TextSink {
  const { place, stream } = unit;
  const { access, recl = Infinity } = unit.connection;
  return {
    openRecord: unit,
    write(text, endsRecord) {
      if (unit.overhang) {
        const rest = unit.overhang.slice(text.length);
        [text, unit.overhang] = endsRecord ? [text + rest, ""] : [text, rest];
      }
      const column = (place.column ?? 0) + text.length;
      if (column > recl) throw endOfRecord();
      place.column = endsRecord ? undefined : column;
      if (keepsWhole && !endsRecord) return void (unit.held += text);
      stream.write(unit.held + text + (endsRecord ? unit.recordEnd : ""));
      unit.held = "";
      if (endsRecord && access === "stream") stream.endHere();
    },
  };
}

function directSink(unit: Unit): TextSink {
  let room: number | undefined;
  return {
    write(text, endsRecord) {
      room = (room ?? unit.enterDirectRecord()) - text.length;
      if (room < 0) throw endOfRecord();
      unit.stream.write(endsRecord ? text + blanks(room) : text);
      if (endsRecord) room = undefined;
    },
  };
}

export function textSink(unit: Unit, keepsWhole: boolean): TextSink {
  return unit.connection.access === "direct" ? directSink(unit) : lineSink(unit, keepsWhole);
}

class LineSource implements TextSource {
  complete: boolean;
  /** Where in the file the last piece ends. */
  private end = 0;

  constructor(private readonly unit: Unit) {
    this.complete = unit.place.column === undefined;
  }

  get recordNumber(): number | undefined {
    return this.unit.place.recordsBegun;
  }

  next(): string {
    const { stream, place } = this.unit;
    const start = stream.position;
    const piece = stream.linePiece();
    const isPastData = piece === undefined || (piece === END_MARK && stream.position === start + 1);
    if (isPastData && this.complete) throw this.unit.reachedEnd();
    if (this.complete && place.recordsBegun !== undefined) place.recordsBegun++;
    place.column = undefined;
    this.complete = piece === undefined || stream.endedLine;
    this.end = start + (piece?.length ?? 0);
    const encoding = start === 0 && wideEncodingOf(stream.opening());
    if (encoding) throw new IoError(`The file is ${encoding}; save it as UTF-8`, BAD_VALUE);
    return start === 0 && piece?.startsWith(BYTE_ORDER_MARK) ? piece.slice(BYTE_ORDER_MARK.length) : (piece ?? "");
  }

  stopShort(unread: number): void {
    this.unit.stream.position = this.end - unread;
    this.unit.place.column = 0;
  }
}

function directSource(unit: Unit): TextSource {
  const next = (): string => {
    const record = new Uint8Array(unit.enterDirectRecord());
    const count = unit.stream.read(record);
    if (count === 0) throw missingRecord(unit);
    return textOf(record.subarray(0, count));
  };
  return {
    complete: true,
    get recordNumber() {
      return unit.place.nextRecord - 1;
    },
    next,
    stopShort() {},
  };
}

export function textSource(unit: Unit): TextSource {
  return unit.connection.access === "direct" ? directSource(unit) : new LineSource(unit);
}

/** The record that a statement is reading: `text` is as much of it as was needed, and `at` is the position in that. */
export class InputRecord {
  text = "";
  at = 0;
  /** How many characters of the record went before `text`. */
  dropped = 0;
  private isOpen = false;

  /** `goesBack`: the reader may return to earlier characters, so none is dropped. */
  constructor(
    private readonly source: TextSource,
    private readonly goesBack = false,
  ) {}

  /** Whether `text` reaches the end of the record. */
  get isWhole(): boolean {
    return this.source.complete;
  }

  /** Makes `text` reach `count` characters past the position, if the record is that long. */
  need(count: number): void {
    if (!this.isOpen) {
      this.text = this.source.next();
      this.isOpen = true;
    }
    while (this.at + count > this.text.length && !this.source.complete) {
      const done = this.goesBack ? 0 : Math.min(this.at, this.text.length);
      this.text = this.text.slice(done) + this.source.next();
      this.at -= done;
      this.dropped += done;
    }
  }

  /** The code of the character at the position: NaN at the end of the record. */
  peek(): number {
    if (this.at >= this.text.length) this.need(1);
    return this.text.charCodeAt(this.at);
  }

  /** Passes the rest of the record. The next one is not read until it is needed. */
  advance(): void {
    if (!this.isOpen) this.source.next();
    while (!this.source.complete) this.source.next();
    this.text = "";
    this.at = this.dropped = 0;
    this.isOpen = false;
  }

  stay(): void {
    this.need(0);
    this.source.stopShort(Math.max(0, this.text.length - this.at));
  }
}
