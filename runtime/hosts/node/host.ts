import os from "node:os";
import { flushOutput } from "../../io/files/units";
import { asProgramText, type Host } from "../../parallel/host";
import type { Orders } from "./crew";
import { cutExitShort, loadKoffi, loadLibrary } from "./koffi";

/** Programs time their innermost loops, and asking the system takes microseconds. It is asked this often. */
const CPU_READING_MILLISECONDS = 1;

/** A processor's share of the process's time. Between readings it is taken to be busy. */
function cpuClock(size: number): Host["cpuSeconds"] {
  let reading = { user: 0, system: 0 };
  let readAt = -Infinity;
  let user = 0;
  return () => {
    const now = performance.now();
    if (now - readAt >= CPU_READING_MILLISECONDS) {
      reading = process.cpuUsage();
      readAt = now;
    }
    user = Math.max(user, reading.user / 1e6 / size + (now - readAt) / 1e3);
    return { user, system: reading.system / 1e6 / size };
  };
}

/** The orders count only the processors in this process. */
export function nodeHost({ url, flags, programName, rank, size, ownsProcess }: Orders): Omit<Host, "stopUnderC"> {
  return {
    programName: asProgramText(programName),
    arguments: flags.arguments.map(asProgramText),
    environment: (name) => {
      const value: unknown = process.env[Buffer.from(name, "latin1").toString()];
      return typeof value === "string" ? asProgramText(value) : undefined;
    },

    elapsedSeconds: () => process.uptime(),
    cpuSeconds: cpuClock(size),
    sleep: (seconds) => void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1000 * seconds),
    flushOutput,
    hostName: () => asProgramText(os.hostname()),
    processId: process.pid,
    nativeTools: () => loadKoffi(url),
    loadLibrary(source, options) {
      if (ownsProcess) cutExitShort(loadKoffi(url));
      return loadLibrary(loadKoffi(url), source, { ...options, own: options.own && rank > 0 });
    },
  };
}
