// Files in memory, for browsers.
import {
  type Action,
  cannotOpen,
  type Creation,
  FILE_EXISTS,
  type FileFacts,
  type FileStatus,
  type FileSystem,
  NO_SUCH_FILE,
  NOT_A_DIRECTORY,
  NOT_IMPLEMENTED,
  type OpenFile,
  type UnixCalls,
} from "./file-system";
import { IoError } from "../errors";
import { asProgramText } from "../../parallel/host";
import { bytesOfText, legible } from "../text";

export interface MemoryOptions {
  /** Strings are stored as UTF-8. */
  files?: Record<string, Uint8Array | string>;
  input?: Uint8Array | string;
  /** Gets standard output and standard error as they are written. */
  onOutput(bytes: Uint8Array, stream: "stdout" | "stderr"): void;
}

const bytesOf = (data: Uint8Array | string): Uint8Array => (typeof data === "string" ? bytesOfText(data) : data);

let filesMade = 0;

export class MemoryFile implements OpenFile {
  readonly seekable: boolean = true;
  readonly serial = ++filesMade;
  /** Unix's permissions, which only STAT and ACCESS look at. */
  mode = 0o644;
  private bytes: Uint8Array;
  private length: number;

  constructor(initial: Uint8Array | string = "") {
    this.bytes = typeof initial === "string" ? new TextEncoder().encode(initial) : new Uint8Array(initial);
    this.length = this.bytes.length;
  }

  get contents(): Uint8Array {
    return this.bytes.slice(0, this.length);
  }

  read(into: Uint8Array, position: number): number {
    const part = this.bytes.subarray(position, Math.min(this.length, position + into.length));
    into.set(part);
    return part.length;
  }

  write(data: Uint8Array | string, position: number): void {
    this.length = Math.max(this.length, position + data.length);
    if (this.length > this.bytes.length) {
      const larger = new Uint8Array(2 * this.length);
      larger.set(this.bytes);
      this.bytes = larger;
    }
    this.bytes.set(bytesOf(data), position);
  }

  size(): number {
    return this.length;
  }

  truncate(size: number): void {
    this.bytes.fill(0, size, this.length);
    this.length = Math.min(this.length, size);
  }

  flush(): void {}

  close(): void {}
}

class Listener extends MemoryFile {
  override readonly seekable = false;
  private isHolding = false;

  constructor(private readonly hear: (bytes: Uint8Array) => void) {
    super();
  }

  override write(data: Uint8Array | string): void {
    if (this.isHolding) super.write(data, this.size());
    else this.hear(bytesOf(data).slice());
  }

  hold(): void {
    this.isHolding = true;
  }

  recall(): Uint8Array {
    const { contents } = this;
    this.truncate(0);
    this.isHolding = false;
    return contents;
  }

  override flush(): void {
    if (this.size() > 0) this.hear(this.contents);
    this.truncate(0);
  }
}

/** Where a program starts. The files in it are known by their relative names. */
const HOME = "/files";
const [REGULAR_FILE, DIRECTORY] = [0o100000, 0o040755];
const NOT_PERMITTED = 13;
const BLOCK_BYTES = 512;

function absolute(name: string): string {
  const parts: string[] = [];
  for (const part of (name.startsWith("/") ? name : `${HOME}/${name}`).split("/")) {
    if (part === "..") parts.pop();
    else if (part !== "" && part !== ".") parts.push(part);
  }
  return `/${parts.join("/")}`;
}

function keyOf(name: string): string {
  const path = absolute(name);
  return path.startsWith(`${HOME}/`) ? path.slice(HOME.length + 1) : path;
}

const noSuchFile = (): IoError => new IoError("No such file or directory", NO_SUCH_FILE);

/** A directory exists where the name of some file leads through it. */
class MemoryUnixCalls implements UnixCalls {
  private readonly madeAt = Math.floor(Date.now() / 1000);

  constructor(private readonly files: Map<string, MemoryFile>) {}

  rename(from: string, to: string): void {
    const file = this.file(from);
    this.files.delete(keyOf(legible(from)));
    this.files.set(keyOf(legible(to)), file);
  }

  link(existing: string, name: string): void {
    if (this.files.has(keyOf(legible(name)))) throw new IoError("File already exists", FILE_EXISTS);
    this.files.set(keyOf(legible(name)), this.file(existing));
  }

  setMode(name: string, mode: number): void {
    this.file(name).mode = mode;
  }

  access(name: string, permissions: number): void {
    if (permissions & ~(this.status(name).mode >> 6)) throw new IoError("Permission denied", NOT_PERMITTED);
  }

  status(name: string): FileStatus {
    const file = this.isDirectory(name) ? undefined : this.file(name);
    const size = file?.size() ?? 0;
    return {
      ...{ dev: 0, ino: file?.serial ?? 0, mode: file ? REGULAR_FILE | file.mode : DIRECTORY, nlink: 1 },
      ...{ uid: 0, gid: 0, rdev: 0, size, atime: this.madeAt, mtime: this.madeAt, ctime: this.madeAt },
      ...{ blksize: BLOCK_BYTES, blocks: Math.ceil(size / BLOCK_BYTES) },
    };
  }

  directory(name: string): string {
    if (this.status(name).mode !== DIRECTORY) throw new IoError("Not a directory", NOT_A_DIRECTORY);
    return asProgramText(absolute(legible(name)));
  }

  user(): ReturnType<UnixCalls["user"]> {
    return { name: "", uid: 0, gid: 0 };
  }

  isTerminal(): boolean {
    return false;
  }

  run(): never {
    throw new IoError("SYSTEM needs Node; there is no shell here", NOT_IMPLEMENTED);
  }

  private file(name: string): MemoryFile {
    const file = this.files.get(keyOf(legible(name)));
    if (!file) throw noSuchFile();
    return file;
  }

  private isDirectory(name: string): boolean {
    const prefix = absolute(legible(name)).replace(/\/?$/, "/");
    return name !== "" && [`${HOME}/`, ...[...this.files.keys()].map(absolute)].some((path) => path.startsWith(prefix));
  }
}

export class MemoryFileSystem implements FileSystem {
  readonly input: OpenFile;
  readonly output: OpenFile;
  readonly error: OpenFile;
  readonly unix: UnixCalls;
  private readonly files: Map<string, MemoryFile>;

  constructor({ files = {}, input, onOutput }: MemoryOptions) {
    this.files = new Map(Object.entries(files).map(([name, data]) => [keyOf(name), new MemoryFile(data)]));
    this.unix = new MemoryUnixCalls(this.files);
    this.input = new MemoryFile(input);
    this.output = new Listener((bytes) => onOutput(bytes, "stdout"));
    this.error = new Listener((bytes) => onOutput(bytes, "stderr"));
  }

  /** Every file, as it is now. */
  contents(): Record<string, Uint8Array> {
    return Object.fromEntries([...this.files].map(([name, file]) => [name, file.contents]));
  }

  open(name: string, _action: Action, creation: Creation): OpenFile {
    const key = keyOf(legible(name));
    const exists = this.files.has(key);
    if (creation === "old" && !exists) throw cannotOpen(name, "No such file or directory", NO_SUCH_FILE);
    if (creation === "new" && exists) throw cannotOpen(name, "File already exists", FILE_EXISTS);
    if (creation === "replace" || !exists) this.files.set(key, new MemoryFile());
    return this.files.get(key)!;
  }

  scratch(): OpenFile {
    return new MemoryFile();
  }

  remove(name: string): void {
    if (!this.files.delete(keyOf(legible(name)))) throw noSuchFile();
  }

  describe(name: string): FileFacts | undefined {
    const file = this.files.get(keyOf(legible(name)));
    return file && { identity: String(file.serial), size: file.size(), readable: true, writable: true };
  }
}
