// A position in a file, and a bounded window of the bytes around it.
import type { OpenFile } from "./file-system";
import { textOf } from "../text";

/** Reads start small after a jump, and double while the file is read in order. */
const [FIRST_READ, LARGEST_READ] = [512, 65536];
/** A longer line is handed out in pieces. So much is kept behind the position, for going back in a pipe. */
const LONGEST_PIECE = 16384;
/** Up to this, a loop is quicker than making a view. */
const SHORT_READ = 48;
const [LINE_FEED, CARRIAGE_RETURN] = [10, 13];

export class ByteStream {
  position = 0;
  /** Whether the last `linePiece` reached the end of its line. */
  endedLine = false;
  /** Known once a line has been read. Lines end in CR only if the file has no LF, since a record may hold a CR. */
  lineEnd?: "\n" | "\r";
  private bytes = new Uint8Array(0);
  /** The place in the file of `bytes[0]`, and how many of them are known. */
  private start = 0;
  private length = 0;
  /** The window as text, made when a line is first asked for. */
  private text?: string;
  private readSize = FIRST_READ;
  private knownSize = Infinity;

  constructor(readonly file: OpenFile) {}

  write(data: Uint8Array | string): void {
    this.forget();
    this.file.write(data, this.position);
    this.position += data.length;
    this.knownSize = Math.max(this.knownSize, this.position);
  }

  truncate(): void {
    this.forget();
    this.file.truncate(this.position);
    this.knownSize = this.position;
    if (this.position === 0) this.lineEnd = undefined;
  }

  /** `truncate`, without a system call if the file is known to end here. */
  endHere(): void {
    if (this.position !== this.knownSize) this.truncate();
  }

  /** Some bytes, up to `count`; none at the end of the file. They are valid until the next call. */
  some(count: number): Uint8Array {
    if (this.ahead() === 0) this.fill(count);
    const at = this.position - this.start;
    const part = this.bytes.subarray(at, at + Math.min(count, this.ahead()));
    this.position += part.length;
    return part;
  }

  /** Returns the count, which falls short only at the end of the file. */
  read(into: Uint8Array): number {
    if (into.length <= SHORT_READ && into.length <= this.ahead()) {
      const { bytes } = this;
      for (let k = 0, at = this.position - this.start; k < into.length; k++) into[k] = bytes[at + k];
      this.position += into.length;
      return into.length;
    }
    let done = 0;
    while (done < into.length) {
      const part = this.some(into.length - done);
      if (part.length === 0) break;
      into.set(part, done);
      done += part.length;
    }
    return done;
  }

  /** The rest of the line, or a piece of a long one, without its end. Undefined at the end of the file. */
  linePiece(): string | undefined {
    for (let isLast = false; ; isLast = !this.fill()) {
      const ahead = this.ahead();
      if (ahead === 0 && isLast) return undefined;
      if (ahead === 0) continue;
      const text = (this.text ??= textOf(this.bytes.subarray(0, this.length)));
      const at = this.position - this.start;
      const feed = text.indexOf(this.lineEnd ?? "\n", at);
      const end = feed < 0 ? this.length : feed;
      this.endedLine = end - at <= LONGEST_PIECE;
      if (feed >= 0) this.lineEnd ??= "\n";
      else if (!this.lineEnd && (isLast || !this.endedLine) && text.includes("\r", at)) {
        // A pipe cannot be read twice, so it is judged by what has come.
        this.lineEnd = this.file.seekable ? this.lineEndInFile() : "\r";
        return this.linePiece();
      }
      if (!this.endedLine) {
        this.position += LONGEST_PIECE;
        return text.slice(at, at + LONGEST_PIECE);
      }
      if (feed < 0 && !isLast) continue;
      this.position += end - at + (feed < 0 ? 0 : 1);
      return text.slice(at, end > at && text.charCodeAt(end - 1) === CARRIAGE_RETURN ? end - 1 : end);
    }
  }

  /** As much of the file's first bytes as is at hand. */
  opening(): string {
    return this.start === 0 ? textOf(this.bytes.subarray(0, Math.min(this.length, FIRST_READ))) : "";
  }

  /** Goes back to just after the last line end before `limit`, or to the start of the file. */
  backToLineStart(limit: number): void {
    if (!this.lineEnd && this.file.seekable) this.lineEnd = this.lineEndInFile();
    while (limit > 0) {
      const known = limit > this.start && limit <= this.start + this.length;
      const from = (this.position = Math.max(known ? this.start : 0, limit - FIRST_READ));
      const part = new Uint8Array(limit - from);
      this.read(part);
      const feed = part.lastIndexOf(this.lineEnd === "\r" ? CARRIAGE_RETURN : LINE_FEED);
      if (feed >= 0) return void (this.position = from + feed + 1);
      limit = from;
    }
    this.position = 0;
  }

  private lineEndInFile(): "\n" | "\r" {
    const block = new Uint8Array(LONGEST_PIECE);
    let hasReturn = false;
    for (let at = 0, count: number; (count = this.file.read(block, at)) > 0; at += count) {
      const part = block.subarray(0, count);
      if (part.includes(LINE_FEED)) return "\n";
      hasReturn ||= part.includes(CARRIAGE_RETURN);
    }
    return hasReturn ? "\r" : "\n";
  }

  private forget(): void {
    if (!this.file.seekable) return;
    this.length = 0;
    this.text = undefined;
  }

  private ahead(): number {
    return this.position < this.start ? 0 : Math.max(0, this.start + this.length - this.position);
  }

  /** Adds to the window what follows it, or moves it to the position. False at the end of the file. */
  private fill(wanted = 0): boolean {
    const at = this.position - this.start;
    if (at < 0 || at > this.length) [this.start, this.length, this.readSize] = [this.position, 0, FIRST_READ];
    else if (at > LONGEST_PIECE) {
      const dropped = at - Math.min(LONGEST_PIECE + 2, at);
      this.bytes.copyWithin(0, dropped, this.length);
      this.start += dropped;
      this.length -= dropped;
    }
    const size = Math.min(LARGEST_READ, Math.max(wanted, this.readSize));
    this.readSize = Math.min(LARGEST_READ, 2 * size);
    if (this.length + size > this.bytes.length) {
      const larger = new Uint8Array(2 * (this.length + size));
      larger.set(this.bytes.subarray(0, this.length));
      this.bytes = larger;
    }
    this.text = undefined;
    const count = this.file.read(this.bytes.subarray(this.length, this.length + size), this.start + this.length);
    this.length += count;
    return count > 0;
  }
}
