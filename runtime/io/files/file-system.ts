// What I/O needs of the operating system. Names hold a byte in each character, and failures are IoErrors.
import { IoError } from "../errors";
import { legible } from "../text";

export interface OpenFile {
  /** Otherwise it is a pipe or a terminal, and each transfer must start where the last one ended. */
  readonly seekable: boolean;
  /** Waits for at least one byte, and returns their count: 0 at the end of the file. */
  read(into: Uint8Array, position: number): number;
  /** Others may not see the data before `flush`. */
  write(data: Uint8Array | string, position: number): void;
  flush(): void;
  /** Asks that what is written should wait for `recall`, if that comes soon. */
  hold?(): void;
  /** Takes back what was written but has not gone out yet. */
  recall?(): Uint8Array;
  size(): number;
  truncate(size: number): void;
  close(): void;
}

export type Action = "read" | "write" | "readwrite";
export type Creation = "old" | "new" | "replace" | "unknown";

export interface FileFacts {
  /** Equal for all names of one file. */
  identity: string;
  size: number;
  readable: boolean;
  writable: boolean;
}

export interface FileSystem {
  readonly input: OpenFile;
  readonly output: OpenFile;
  readonly error: OpenFile;
  open(name: string, action: Action, creation: Creation): OpenFile;
  /** A file with no name, which goes away when it is closed. */
  scratch(): OpenFile;
  remove(name: string): void;
  /** Undefined if there is no such file. */
  describe(name: string): FileFacts | undefined;
}

export const NO_SUCH_FILE = 2;
export const FILE_EXISTS = 17;
export const CANNOT_SEEK = 29;

export function cannotOpen(name: string, cause: string, status: number): IoError {
  return new IoError(`Cannot open file '${legible(name)}': ${cause}`, status);
}

let current: FileSystem | undefined;

export function useFileSystem(system: FileSystem): void {
  current = system;
}

export function fileSystem(): FileSystem {
  if (!current) throw new Error("the launcher has not provided a file system");
  return current;
}
