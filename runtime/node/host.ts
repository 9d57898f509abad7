import os from "node:os";
import { flushOutput } from "../io/units";
import { asProgramText, type Host } from "../parallel/host";
import type { Orders } from "./crew";
import { loadKoffi, loadLibrary } from "./koffi";

/** The orders count only the processors in this process. */
export function nodeHost({ url, flags, programName, rank, size }: Orders): Host {
  return {
    programName: asProgramText(programName),
    arguments: flags.arguments.map(asProgramText),
    environment: (name) => {
      const value: unknown = process.env[Buffer.from(name, "latin1").toString()];
      return typeof value === "string" ? asProgramText(value) : undefined;
    },

    elapsedSeconds: () => process.uptime(),
    cpuSeconds: () => {
      const { user, system } = process.cpuUsage();
      return { user: user / 1e6 / size, system: system / 1e6 / size };
    },
    sleep: (seconds) => void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1000 * seconds),
    flushOutput,
    hostName: () => asProgramText(os.hostname()),
    processId: process.pid,
    nativeTools: () => loadKoffi(url),
    loadLibrary: (library, { own, global }) => loadLibrary(loadKoffi(url), library, global, own && rank > 0),
  };
}
