// Files in memory, for browsers.
import {
  type Action,
  cannotOpen,
  type Creation,
  FILE_EXISTS,
  type FileFacts,
  type FileSystem,
  NO_SUCH_FILE,
  type OpenFile,
} from "./file-system";
import { bytesOfText, legible } from "../text";

export interface MemoryOptions {
  /** Strings are stored as UTF-8. */
  files?: Record<string, Uint8Array | string>;
  input?: Uint8Array | string;
  /** Gets standard output and standard error as they are written. */
  onOutput(bytes: Uint8Array, stream: "stdout" | "stderr"): void;
}

const bytesOf = (data: Uint8Array | string): Uint8Array => (typeof data === "string" ? bytesOfText(data) : data);

export class MemoryFile implements OpenFile {
  readonly seekable: boolean = true;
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

const keyOf = (name: string): string => name.replace(/^(\.\/)+/, "");

export class MemoryFileSystem implements FileSystem {
  readonly input: OpenFile;
  readonly output: OpenFile;
  readonly error: OpenFile;
  private readonly files: Map<string, MemoryFile>;

  constructor({ files = {}, input, onOutput }: MemoryOptions) {
    this.files = new Map(Object.entries(files).map(([name, data]) => [keyOf(name), new MemoryFile(data)]));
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
    this.files.delete(keyOf(legible(name)));
  }

  describe(name: string): FileFacts | undefined {
    const identity = keyOf(legible(name));
    const file = this.files.get(identity);
    return file && { identity, size: file.size(), readable: true, writable: true };
  }
}
