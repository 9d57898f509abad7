// The world outside the program. Each launcher fills `host` in, so that the rest of the runtime loads anywhere.

import { Fault } from "../fortran/fault";

export interface Host {
  /** GETARG's argument 0. */
  programName: string;
  /** Without the launcher's own flags. Like all the strings here, they hold UTF-8, one byte to a character. */
  arguments: readonly string[];
  /** Undefined if the variable is not set. */
  environment(name: string): string | undefined;

  /** Wall-clock seconds since the program started. */
  elapsedSeconds(): number;
  /** Processor seconds of the whole process, shared equally among the processors in it. */
  cpuSeconds(): { user: number; system: number };
  sleep(seconds: number): void;
  flushOutput(): void;
  hostName(): string;
  processId: number;
  /** `source` is a file's URL, or the name of a library of the system. */
  loadLibrary(source: string, options: LoadOptions): NativeLibrary;
  nativeTools(): NativeTools;
  /** STOP, where C's frames keep the stack from unwinding. It returns only if the process is not the program's own. */
  stopUnderC(status: number): void;
}

export interface LoadOptions {
  /** Processors that share a process do not share the library's static data. */
  own: boolean;
  /** Later libraries may call it. */
  global: boolean;
  /** The files beside it that it loads in turn. */
  companions?: string[];
}

/** Types are koffi's. */
export interface NativeLibrary {
  func(name: string, result: unknown, parameters: unknown[]): (...args: unknown[]) => unknown;
}

/** The functions of koffi that marshalling needs. */
export interface NativeTools {
  address(bytes: Uint8Array): bigint;
  view(address: bigint, length: number): ArrayBuffer;
  struct(members: Record<string, unknown>): unknown;
  array(type: unknown, length: number): unknown;
  decode(bytes: Uint8Array, type: unknown): unknown;
  proto(result: string, parameters: string[]): unknown;
  pointer(type: unknown): unknown;
  register(callback: (...args: never[]) => unknown, type: unknown): unknown;
}

function noNativeCode(): never {
  throw new Fault("native code needs Node; it cannot be called here");
}

export const host: Host = {
  programName: "main.js",
  arguments: [],
  environment: () => undefined,

  elapsedSeconds: () => performance.now() / 1000,
  cpuSeconds: () => ({ user: host.elapsedSeconds(), system: 0 }),
  sleep: (seconds) => {
    const end = performance.now() + 1000 * seconds;
    while (performance.now() < end);
  },
  flushOutput: () => {},
  hostName: () => "localhost",
  processId: 1,
  loadLibrary: noNativeCode,
  nativeTools: noNativeCode,
  stopUnderC: () => {},
};

/** Text as the program holds it: UTF-8, one byte to a character. */
export function asProgramText(text: string): string {
  return Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte)).join("");
}
