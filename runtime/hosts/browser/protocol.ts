// What a page, its Web Workers and its own caller tell one another.
import type { Report } from "../../parallel/ending";

export type Stream = "stdout" | "stderr";

export interface RunOptions {
  /** By default as many as the program would run on. A page that is not cross-origin isolated gets one. */
  processors?: number;
  /** For GETARG. */
  arguments?: string[];
  /** Standard input. */
  input?: string | Uint8Array;
  /** The files that exist at the start, by name. */
  files?: Record<string, string | Uint8Array>;
  /** False runs the TypeScript alone. */
  wasm?: boolean;
  /** Gets the output as it is written; by default the console does. */
  onOutput?(text: string, stream: Stream): void;
  /** Gets whatever a JavaScript procedure of the program gives to `postMessage`. */
  onMessage?(message: unknown): void;
  /** Ends the run, and rejects its promise. */
  signal?: AbortSignal;
}

export interface RunResult {
  /** 0, the STOP code, or 2 after a fault. */
  status: number;
  processors: number;
  /** The files that exist at the end. */
  files: Record<string, Uint8Array>;
}

export interface Orders extends Pick<RunOptions, "arguments" | "input" | "files" | "wasm"> {
  rank: number;
  size: number;
  /** Absent for one processor. */
  shared?: SharedArrayBuffer;
  /** Given when the worker runs the packed copy of the program: its source map. */
  packedMap?: string;
}

/** A report's value holds the processor's files. */
export type Notice =
  { kind: "started" } | { kind: "report"; report: Report } | { kind: "output"; bytes: Uint8Array; stream: Stream };

/** Notices travel under this key, which tells them from the program's own messages. */
export interface Envelope {
  hpf2ts?: Notice;
}
