// What a page and its Web Workers tell one another.
import type { Report } from "../../parallel/ending";
import type { RunOptions, Stream } from "../../parallel/page-run";

export interface Orders extends Pick<RunOptions, "arguments" | "input" | "files" | "wasm" | "stats" | "trustTwins"> {
  rank: number;
  size: number;
  /** Absent for one processor, unless its figures are wanted. */
  shared?: SharedArrayBuffer;
  /** Counts the pieces of output that the page has yet to take. Absent without shared memory. */
  unread?: Int32Array;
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
