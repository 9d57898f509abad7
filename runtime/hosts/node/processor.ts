// One processor, on a worker thread.
import fs from "node:fs";
import { Writable } from "node:stream";
import { parentPort, receiveMessageOnPort } from "node:worker_threads";
// All of it, so that the build keeps the core in one file, which loads sooner than many.
import "../../core";
import { fileSystem, useFileSystem } from "../../io/files/file-system";
import { nodeFileSystem } from "./file-system";
import { APPENDED } from "./output";
import { closeAll, flushOutput, setDefaultConversion } from "../../io/files/units";
import { useWebAssembly } from "../../kernels";
import type { Outcome, Report } from "../../parallel/ending";
import { host } from "../../parallel/host";
import type { HeapPost } from "../../parallel/loans";
import { join, machine } from "../../parallel/machine";

import { attempt, outcomeOf } from "../outcome";
import { Places } from "../../parallel/places";
import type { Launch } from "../../parallel/program";
import { SharedMemoryTransport } from "../../parallel/shared-memory";
import { Stop } from "../../parallel/stop";
import type { Transport } from "../../parallel/transport";

import type { Notice, Orders } from "./crew";
import { tuneEngine } from "./engine";
import { nodeHost } from "./host";
import { inputReader } from "./input";
import { Meter } from "../meter";

export const notify = (notice: Notice): void => parentPort!.postMessage(notice);

/** A worker's own streams need an event loop, which a processor never returns to. JavaScript callees print here. */
function writeStreamsAtOnce(): void {
  for (const [name, file] of [
    ["stdout", "output"],
    ["stderr", "error"],
  ] as const) {
    const write = (bytes: Buffer, _encoding: string, done: () => void): void => {
      flushOutput();
      fileSystem()[file].write(bytes, APPENDED);
      fileSystem()[file].flush();
      done();
    };
    Object.defineProperty(process, name, { value: new Writable({ write }) });
  }
}

/** Makes this thread a processor, and returns the means to run steps of the program on it. `deliver` gets the report if C ends the program. */
export function becomeProcessor(
  orders: Orders,
  rank: number,
  size: number,
  transport: Transport,
  deliver?: (report: Report) => void,
): (action: () => unknown, tidy: () => void) => Promise<Report> {
  const { flags, url } = orders;
  const places = new Places(url, (file) => fs.readFileSync(new URL(file), "utf8"));
  const meter = flags.stats ? new Meter(transport, places, rank, size) : undefined;
  if (meter) Object.assign(globalThis, { hpf2tsSample: () => meter.sample() });
  join(rank, size, meter ?? transport);
  Object.assign(host, nodeHost(orders));
  useWebAssembly(flags.wasm);
  const readInput = inputReader((mailbox, most) => notify({ kind: "input", mailbox, most }));
  useFileSystem(nodeFileSystem((buffer) => notify({ kind: "output", buffer }), readInput));
  setDefaultConversion(flags.convert);
  writeStreamsAtOnce();
  if (orders.ownsProcess) tuneEngine(size, flags.wasm);
  if (deliver) {
    host.stopUnderC = (status) => {
      let outcome = outcomeOf(new Stop(status), places);
      try {
        closeAll();
      } catch (error) {
        outcome = outcomeOf(error, places);
      }
      notify({ kind: "staysUnderC" });
      deliver({ rank, outcome, figures: meter?.figures() });
      host.sleep(Infinity);
    };
  }
  return async (action, tidy) => ({
    rank: machine.rank,
    outcome: await attempt(action, tidy, places),
    figures: meter?.figures(),
  });
}

export function threadTransport({ shared, rank, size, cores, ports }: Orders): SharedMemoryTransport {
  const posts = ports.map(
    (port): HeapPost | undefined =>
      port && {
        send: (heap) => port.postMessage(heap),
        receive: () => receiveMessageOnPort(port)!.message as ArrayBufferLike,
      },
  );
  return new SharedMemoryTransport(shared, rank, size, size <= cores, posts);
}

export async function runProgram(program: Launch, orders: Orders): Promise<void> {
  const run = async (): Promise<void> => {
    const main = await program.load();
    notify({ kind: "started" });
    main();
  };
  if (orders.flags.mpi) {
    const { runRank } = await import("./rank");
    const endJob = (outcome: Outcome): void => notify({ kind: "report", report: { rank: 0, outcome } });
    return endJob(
      await runRank(orders, (rank, size, transport, settle) =>
        becomeProcessor(orders, rank, size, transport, (report) => endJob(settle(report)))(run, closeAll),
      ),
    );
  }
  const transport = threadTransport(orders);
  const deliver = (report: Report): void => {
    transport.end();
    notify({ kind: "report", report });
  };
  deliver(await becomeProcessor(orders, orders.rank, orders.size, transport, deliver)(run, closeAll));
}
