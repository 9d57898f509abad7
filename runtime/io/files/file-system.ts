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

/** The fields of C's `struct stat`, in the order of STAT's array. Times are seconds since 1970. */
export const STATUS_FIELDS = [
  ...(["dev", "ino", "mode", "nlink", "uid", "gid", "rdev", "size"] as const),
  ...(["atime", "mtime", "ctime", "blksize", "blocks"] as const),
];
export type FileStatus = Record<(typeof STATUS_FIELDS)[number], number>;

/** What the routines of the Unix Fortran library need besides. */
export interface UnixCalls {
  rename(from: string, to: string): void;
  link(existing: string, name: string, isSymbolic: boolean): void;
  setMode(name: string, mode: number): void;
  /** Fails unless all of `permissions` are granted: 4 to read, 2 to write, 1 to execute. */
  access(name: string, permissions: number): void;
  status(name: string, followsLinks: boolean): FileStatus;
  /** The full path of a directory. */
  directory(name: string): string;
  user(): { name: string; uid: number; gid: number };
  isTerminal(descriptor: number): boolean;
  /** Runs a command of the shell, and returns the status as C's `system` does. */
  run(command: string, directory: string): number;
}

export interface FileSystem {
  readonly unix: UnixCalls;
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
export const BAD_DESCRIPTOR = 9;
export const FILE_EXISTS = 17;
export const NOT_A_DIRECTORY = 20;
export const INVALID_ARGUMENT = 22;
export const CANNOT_SEEK = 29;
export const NOT_IMPLEMENTED = 38;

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
