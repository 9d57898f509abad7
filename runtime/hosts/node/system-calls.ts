// Turns the failures of Node's system calls into IoErrors.
import os from "node:os";
import { IoError } from "../../io/errors";

export const isSystemError = (error: unknown): boolean => error instanceof Error && "code" in error;

export function failure(error: unknown): IoError {
  const { message, code } = error as { message: string; code: keyof typeof os.constants.errno };
  const cause = /^\w+: ([^,]+)/.exec(message)?.[1] ?? message;
  // By name, since on Windows the error's own number is libuv's, and not the C library's.
  return new IoError(cause[0].toUpperCase() + cause.slice(1), os.constants.errno[code] ?? os.constants.errno.EIO);
}

export function attempt<T>(call: () => T): T {
  try {
    return call();
  } catch (error) {
    throw isSystemError(error) ? failure(error) : error;
  }
}

export const pathOf = (name: string): Buffer => Buffer.from(name, "latin1");
