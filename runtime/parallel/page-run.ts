// What a page gives to a run on Web Workers, and what it gets back.
import type { Figures } from "./ending";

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
  /** Asks for the result's `stats`. */
  stats?: boolean;
  /** For scripts that a tool has rewritten without changing their meaning: twins run though their kernels' text differs. */
  trustTwins?: boolean;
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
  /** As `--stats` writes them, but with no time by line. Absent if the page is not cross-origin isolated. */
  stats?: { processors: Figures[] };
}
