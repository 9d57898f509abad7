// Files under Node.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { IoError } from "../../io/errors";
import {
  type Action,
  CANNOT_SEEK,
  cannotOpen,
  type Creation,
  type FileFacts,
  type FileSystem,
  type OpenFile,
} from "../../io/files/file-system";
import { OutputClosed } from "../../io/errors";
import { APPENDED, patiently, PendingOutput, writeFully } from "./output";
import { attempt, failure, isSystemError, pathOf } from "./system-calls";
import { isTerminal } from "./terminals";
import { nodeUnixCalls } from "./unix";

const { O_RDONLY, O_WRONLY, O_RDWR, O_CREAT, O_EXCL, O_TRUNC, R_OK, W_OK } = fs.constants;
const ACTIONS: Record<Action, number> = { read: O_RDONLY, write: O_WRONLY, readwrite: O_RDWR };
const CREATIONS: Record<Creation, number> = {
  old: 0,
  new: O_CREAT | O_EXCL,
  replace: O_CREAT | O_TRUNC,
  unknown: O_CREAT,
};
const STANDARD_NAMES: Record<string, "input" | "output" | "error"> = {
  "/dev/stdin": "input",
  "/dev/stdout": "output",
  "/dev/stderr": "error",
};
/** Up to this length a loop copies text faster than a call of Node does. */
const SHORT_TEXT = 40;
const IS_DIRECTORY = 21;
const [STANDARD_INPUT, STANDARD_OUTPUT, STANDARD_ERROR] = [0, 1, 2];

/** Buffers are used again, since the supervisor keeps hold of each. */
class OutputPool {
  readonly spare: PendingOutput[] = [];

  constructor(private readonly share: (buffer: SharedArrayBuffer) => void) {}

  take(): PendingOutput {
    if (this.spare.length > 0) return this.spare.pop()!;
    const output = new PendingOutput();
    this.share(output.shared);
    return output;
  }
}

class NodeFile implements OpenFile {
  private pending?: PendingOutput;
  private consumed = 0;

  constructor(
    private readonly descriptor: number,
    readonly seekable: boolean,
    private readonly pool: OutputPool,
    /** Reads on from where the descriptor stands, which is all that a pipe allows. */
    private readonly readOn?: (into: Uint8Array) => number,
  ) {}

  read(into: Uint8Array, position: number): number {
    this.flush();
    if (this.readOn && position === this.consumed) {
      const count = this.readOn(into);
      this.consumed += count;
      return count;
    }
    if (!this.seekable) throw new IoError("Illegal seek", CANNOT_SEEK);
    return attempt(() => fs.readSync(this.descriptor, into, 0, into.length, position));
  }

  write(data: Uint8Array | string, position: number): void {
    const pending = (this.pending ??= this.pool.take());
    let at = this.seekable ? position - pending.position : pending.length;
    if (pending.length === 0 || at < 0 || at > pending.length || at + data.length > pending.bytes.length) {
      this.flush();
      const place = this.seekable ? position : APPENDED;
      if (data.length > pending.bytes.length) {
        const bytes = typeof data === "string" ? Buffer.from(data, "latin1") : data;
        return this.send(() => writeFully(this.descriptor, bytes, place));
      }
      pending.aim(this.descriptor, place);
      at = 0;
    }
    if (typeof data !== "string") pending.bytes.set(data, at);
    else if (data.length > SHORT_TEXT) pending.bytes.write(data, at, "latin1");
    else for (let k = 0; k < data.length; k++) pending.bytes[at + k] = data.charCodeAt(k);
    if (at + data.length > pending.length) pending.length = at + data.length;
  }

  flush(): void {
    if (this.pending?.length) this.send(() => this.pending!.empty());
  }

  hold(): void {
    (this.pending ??= this.pool.take()).hold(true);
  }

  recall(): Uint8Array {
    const unsent = this.pending?.drain((bytes) => new Uint8Array(bytes));
    this.pending?.hold(false);
    return unsent ?? new Uint8Array(0);
  }

  size(): number {
    this.flush();
    return attempt(() => fs.fstatSync(this.descriptor).size);
  }

  truncate(size: number): void {
    if (this.seekable && size < this.size()) attempt(() => fs.ftruncateSync(this.descriptor, size));
  }

  close(): void {
    try {
      this.flush();
    } finally {
      if (this.pending) this.pool.spare.push(this.pending);
      this.pending = undefined;
      if (this.descriptor > STANDARD_ERROR) attempt(() => fs.closeSync(this.descriptor));
    }
  }

  private send(write: () => void): void {
    try {
      write();
    } catch (error) {
      const closed = (error as { code?: string }).code === "EPIPE" && this.descriptor <= STANDARD_ERROR;
      throw closed ? new OutputClosed() : isSystemError(error) ? failure(error) : error;
    }
  }
}

function isSeekable(descriptor: number, stats: fs.Stats): boolean {
  return !stats.isFIFO() && !stats.isSocket() && !(stats.isCharacterDevice() && isTerminal(descriptor));
}

function permits(name: string, access: number): boolean {
  try {
    fs.accessSync(pathOf(name), access);
    return true;
  } catch {
    return false;
  }
}

function readNext(descriptor: number, into: Uint8Array): number {
  return patiently(() => fs.readSync(descriptor, into, 0, into.length, null));
}

/** `share` hands the supervisor's OutputKeeper each buffer in which output will wait. */
export function nodeFileSystem(
  share: (buffer: SharedArrayBuffer) => void,
  readInput = (into: Uint8Array): number => readNext(STANDARD_INPUT, into),
): FileSystem {
  const pool = new OutputPool(share);
  const output = new NodeFile(STANDARD_OUTPUT, false, pool);
  /** Whoever answers must have seen the prompt. */
  const prompting =
    (read: typeof readInput) =>
    (into: Uint8Array): number => (output.flush(), attempt(() => read(into)));
  let input: OpenFile | undefined;
  return {
    get input() {
      return (input ??= new NodeFile(
        STANDARD_INPUT,
        attempt(() => fs.fstatSync(STANDARD_INPUT)).isFile(),
        pool,
        prompting(readInput),
      ));
    },
    output,
    unix: nodeUnixCalls,
    error: new NodeFile(STANDARD_ERROR, false, pool),

    open(name, action, creation) {
      // Opening these anew would put their lines out of order, or write over a file that they are sent to.
      if (Object.hasOwn(STANDARD_NAMES, name)) return this[STANDARD_NAMES[name]];
      let descriptor: number;
      try {
        descriptor = fs.openSync(pathOf(name), ACTIONS[action] | CREATIONS[creation]);
      } catch (error) {
        const { message, status } = failure(error);
        throw cannotOpen(name, message, status);
      }
      const stats = fs.fstatSync(descriptor);
      const readOn = isSeekable(descriptor, stats) ? undefined : prompting((into) => readNext(descriptor, into));
      if (!stats.isDirectory()) return new NodeFile(descriptor, !readOn, pool, readOn);
      fs.closeSync(descriptor);
      throw cannotOpen(name, "Is a directory", IS_DIRECTORY);
    },

    scratch() {
      const name = path.join(os.tmpdir(), `hpf2ts-${crypto.randomUUID()}`);
      const descriptor = attempt(() => fs.openSync(name, O_RDWR | CREATIONS.new, 0o600));
      attempt(() => fs.unlinkSync(name));
      return new NodeFile(descriptor, true, pool);
    },

    remove: (name) => attempt(() => fs.unlinkSync(pathOf(name))),

    describe(name): FileFacts | undefined {
      if (!permits(name, fs.constants.F_OK)) return undefined;
      const { dev, ino, size } = attempt(() => fs.statSync(pathOf(name), { bigint: true }));
      return {
        identity: `${dev}:${ino}`,
        size: Number(size),
        readable: permits(name, R_OK),
        writable: permits(name, W_OK),
      };
    },
  };
}
