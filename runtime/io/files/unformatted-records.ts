// The records of unformatted files. A sequential one is a chain of subrecords, each between two copies of its length:
// the first copy is negative if another subrecord follows, and the second if one came before. That is gfortran's layout.
import type { ByteStream } from "./byte-stream";
import { CORRUPT_FILE, DIRECT_OVERFLOW, endOfFile, endOfRecord, IoError, SHORT_RECORD } from "../errors";
import { missingRecord } from "./text-records";
import type { Unit } from "./unit";

export interface ByteSink {
  write(bytes: Uint8Array): void;
  end(): void;
}

export interface ByteSource {
  read(into: Uint8Array): void;
  end(): void;
}

const LONGEST_SUBRECORD = 2147483639;
const MARKER_BYTES = 4;
/** A pipe cannot go back to fill a length in, so it gets subrecords short enough to hold. */
const PIPED_SUBRECORD = 2 ** 20;

const marker = new Uint8Array(MARKER_BYTES);
const markerView = new DataView(marker.buffer);

function corrupt(): IoError {
  return new IoError(
    "The record lengths of the unformatted file make no sense; it may be cut short, or need CONVERT=",
    CORRUPT_FILE,
  );
}

function shortRecord(): IoError {
  return new IoError("The list needs more data than the record holds", SHORT_RECORD);
}

function writeMarker(stream: ByteStream, length: number, bigEndian: boolean): void {
  markerView.setInt32(0, length, !bigEndian);
  stream.write(marker);
}

/** Undefined at the end of the file. */
function readMarker(stream: ByteStream, bigEndian: boolean): number | undefined {
  const count = stream.read(marker);
  if (count > 0 && count < MARKER_BYTES) throw corrupt();
  return count === 0 ? undefined : markerView.getInt32(0, !bigEndian);
}

export function backOverRecord(stream: ByteStream, bigEndian: boolean): void {
  for (let length: number | undefined = -1; length < 0;) {
    const end = stream.position;
    stream.position = Math.max(0, end - MARKER_BYTES);
    length = readMarker(stream, bigEndian);
    const start = end - Math.abs(length ?? Infinity) - 2 * MARKER_BYTES;
    stream.position = start < 0 ? end : start;
    if (length === undefined || start < 0) throw corrupt();
  }
}

export class SequentialSink implements ByteSink {
  private length = 0;
  private room: number;
  private isFirst = true;
  private readonly held?: Uint8Array[];

  constructor(
    private readonly unit: Unit,
    private readonly longest = unit.file.seekable ? LONGEST_SUBRECORD : PIPED_SUBRECORD,
  ) {
    this.room = unit.connection.recl ?? Infinity;
    if (!unit.file.seekable) this.held = [];
    this.beginSubrecord();
  }

  write(bytes: Uint8Array): void {
    if ((this.room -= bytes.length) < 0) {
      this.end();
      throw endOfRecord();
    }
    while (this.length + bytes.length > this.longest) {
      const fitting = this.longest - this.length;
      this.add(bytes.subarray(0, fitting));
      bytes = bytes.subarray(fitting);
      this.endSubrecord(true);
      this.beginSubrecord();
    }
    this.add(bytes);
  }

  end(): void {
    this.endSubrecord(false);
  }

  private add(bytes: Uint8Array): void {
    if (this.held) this.held.push(bytes.slice());
    else this.unit.stream.write(bytes);
    this.length += bytes.length;
  }

  private beginSubrecord(): void {
    if (!this.held) writeMarker(this.unit.stream, 0, false);
  }

  private endSubrecord(continues: boolean): void {
    const { stream, connection } = this.unit;
    const { length, held } = this;
    if (!held) stream.position -= length + MARKER_BYTES;
    writeMarker(stream, continues ? -length : length, connection.bigEndian);
    if (held) for (const bytes of held.splice(0)) stream.write(bytes);
    else stream.position += length;
    writeMarker(stream, this.isFirst ? length : -length, connection.bigEndian);
    this.length = 0;
    this.isFirst = false;
  }
}

class SequentialSource implements ByteSource {
  private length = 0;
  private left = 0;
  private continues = false;

  constructor(private readonly unit: Unit) {
    if (!this.beginSubrecord()) throw unit.reachedEnd();
  }

  read(into: Uint8Array): void {
    while (into.length > this.left) {
      this.take(into.subarray(0, this.left));
      into = into.subarray(this.left);
      this.left = 0;
      if (!this.nextSubrecord()) throw shortRecord();
    }
    this.take(into);
    this.left -= into.length;
  }

  end(): void {
    while (this.nextSubrecord());
  }

  private take(into: Uint8Array): void {
    if (this.unit.stream.read(into) < into.length) throw corrupt();
  }

  private beginSubrecord(): boolean {
    const length = readMarker(this.unit.stream, this.unit.connection.bigEndian);
    if (length === undefined) return false;
    this.left = this.length = Math.abs(length);
    this.continues = length < 0;
    return true;
  }

  private nextSubrecord(): boolean {
    const { stream, connection, file } = this.unit;
    if (file.seekable) stream.position += this.left;
    else for (let count = 1; this.left > 0 && count > 0; this.left -= count) count = stream.some(this.left).length;
    if (Math.abs(readMarker(stream, connection.bigEndian) ?? NaN) !== this.length) throw corrupt();
    if (!this.continues) return false;
    if (!this.beginSubrecord()) throw corrupt();
    return true;
  }
}

const ZEROS = new Uint8Array(4096);

function directSink(unit: Unit): ByteSink {
  let room = unit.enterDirectRecord();
  return {
    write(bytes) {
      if (bytes.length > room) throw new IoError("The list is longer than the record", DIRECT_OVERFLOW);
      unit.stream.write(bytes);
      room -= bytes.length;
    },
    end() {
      for (; room > 0; room -= ZEROS.length) unit.stream.write(ZEROS.subarray(0, room));
    },
  };
}

function directSource(unit: Unit): ByteSource {
  let left = unit.enterDirectRecord();
  if (unit.stream.some(left).length === 0) throw missingRecord(unit);
  unit.stream.position = (unit.place.nextRecord - 2) * left;
  return {
    read(into) {
      if ((left -= into.length) < 0 || unit.stream.read(into) < into.length) throw shortRecord();
    },
    end() {},
  };
}

export function byteSink(unit: Unit): ByteSink {
  const { access } = unit.connection;
  if (access === "stream") return { write: (bytes) => unit.stream.write(bytes), end() {} };
  return access === "direct" ? directSink(unit) : new SequentialSink(unit);
}

export function byteSource(unit: Unit): ByteSource {
  const { access } = unit.connection;
  if (access !== "stream") return access === "direct" ? directSource(unit) : new SequentialSource(unit);
  const read = (into: Uint8Array): void => {
    if (unit.stream.read(into) < into.length) throw endOfFile();
  };
  return { read, end() {} };
}
