// What the driver needs of the place where it runs. `src/platforms` has one for Node and one for browsers.
import type { Packed } from "../../runtime/parallel/program";
import type { FileReader, OutputFiles } from "../base/options";
import type { ForeignTools } from "../foreign/tools";
import type { Job } from "./compile";
import type { Outcome, Request } from "./request";

/** A second thread, for one translation. */
export interface Helper {
  finish: Job["helper"];
  dismiss(): void;
}

export interface Platform extends ForeignTools {
  /** For a request whose files are not in memory. */
  disk?: FileReader;
  /** The built runtime's files whose names are `wanted`, by their paths within it. */
  runtimeFiles(wanted: RegExp): Promise<[string, Uint8Array][]>;
  /** Bundles a folder's main.js with all that it imports. */
  asOneScript?(files: OutputFiles): Promise<Packed>;
  /** Undefined if it would not pay. */
  helperFor?(request: Request): Helper | undefined;
  /** Performs the request again, on a thread with a deep stack. */
  onDeepStack?(request: Request): Promise<Outcome>;
}
