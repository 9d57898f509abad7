import os from "node:os";
import type { Host } from "../parallel/host";
import { machine } from "../parallel/machine";
import type { Flags } from "./flags";
import { loadLibrary } from "./koffi";

const asBytes = (text: string): string => Buffer.from(text).toString("latin1");

/** `sharers` is the number of processors in this process. */
export function nodeHost(flags: Flags, programName: string, sharers: number): Host {
  return {
    programName: asBytes(programName),
    arguments: flags.arguments.map(asBytes),
    environment: (name) => {
      const value: unknown = process.env[Buffer.from(name, "latin1").toString()];
      return typeof value === "string" ? asBytes(value) : undefined;
    },
    convert: flags.convert,
    elapsedSeconds: () => process.uptime(),
    cpuSeconds: () => {
      const { user, system } = process.cpuUsage();
      return { user: user / 1e6 / sharers, system: system / 1e6 / sharers };
    },
    sleep: (seconds) => void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1000 * seconds),
    hostName: () => asBytes(os.hostname()),
    processId: process.pid,
    loadLibrary: (url, { own, global }) => loadLibrary(url, global, own && sharers > 1 && machine.rank > 0),
  };
}
