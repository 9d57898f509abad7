// One processor, on a worker thread.
import fs from "node:fs";
import os from "node:os";
import { Writable } from "node:stream";
import v8 from "node:v8";
import { parentPort } from "node:worker_threads";
// All of it, so that the build keeps the runtime in one file, which loads sooner than many.
import "../..";
import { runRank } from "./rank";
import { useFileSystem } from "../../io/files/file-system";
import { nodeFileSystem } from "./file-system";
import { APPENDED, writeFully } from "./output";
import { closeAll, flushOutput, setDefaultConversion } from "../../io/files/units";
import { useWebAssembly } from "../../kernels";
import type { Report } from "../../parallel/ending";
import { host } from "../../parallel/host";
import { join, machine } from "../../parallel/machine";

import { attempt } from "../outcome";
import { Places } from "../../parallel/places";
import type { Launch } from "../../parallel/program";
import { SharedMemoryTransport } from "../../parallel/shared-memory";
import type { Transport } from "../../parallel/transport";

import type { Notice, Orders } from "./crew";
import { nodeHost } from "./host";
import { inputReader } from "./input";
import { Meter } from "./meter";

export const notify = (notice: Notice): void => parentPort!.postMessage(notice);

/** A worker's own streams need an event loop, which a processor never returns to. JavaScript callees print here. */
function writeStreamsAtOnce(): void {
  for (const [name, descriptor] of [
    ["stdout", 1],
    ["stderr", 2],
  ] as const) {
    const write = (bytes: Buffer, _encoding: string, done: () => void): void => {
      flushOutput();
      writeFully(descriptor, bytes, APPENDED);
      done();
    };
    Object.defineProperty(process, name, { value: new Writable({ write }) });
  }
}

/** As late as can be: a change of flags makes V8 refuse Node's own compiled code, and a worker then starts slowly. */
function tuneEngine(size: number, wasm: boolean): void {
  // V8 never promotes a running WebAssembly call from its baseline tier.
  v8.setFlagsFromString("--no-liftoff");
  // Splitting copies whole chains of arithmetic into the branches of a loop, which then compute them again and again.
  v8.setFlagsFromString("--no-turbo-splitting");
  // Records and complex numbers are slow unless all is inlined. But between twins the hot code plans nests, and inlining
  // that costs several processors more than it saves them.
  const isSparing = wasm && size > 1;
  v8.setFlagsFromString(`--max-inlined-bytecode-size-cumulative=${isSparing ? 150 : 3000}`);
  if (isSparing) v8.setFlagsFromString("--max-inlined-bytecode-size-absolute=400");
  // Once many records have lasted, V8 would put the descriptor of every later array straight into the old generation.
  v8.setFlagsFromString("--no-allocation-site-pretenuring");
  // Else V8 learns nothing of a kernel's first lines in its first call, throws the code away, and may never compile it again.
  if (!wasm) v8.setFlagsFromString("--no-lazy-feedback-allocation");
  // The optimiser's threads take a core from a processor, and all then wait for that one: keep it for hotter code.
  if (size > 1) v8.setFlagsFromString("--interrupt-budget=1000000");
  // Likewise the collector would wait for helper threads that have no core.
  if (size > 1) v8.setFlagsFromString("--no-parallel-scavenge");
}

/** Makes this thread a processor, and returns the means to run steps of the program on it. */
export function becomeProcessor(
  orders: Orders,
  rank: number,
  size: number,
  transport: Transport,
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
  tuneEngine(size, flags.wasm);
  return async (action, tidy) => ({
    rank: machine.rank,
    outcome: await attempt(action, tidy, places),
    figures: meter?.figures(),
  });
}

export function threadTransport({ shared, rank, size }: Orders): SharedMemoryTransport {
  return new SharedMemoryTransport(shared, rank, size, size <= os.availableParallelism());
}

export async function runProgram(program: Launch, orders: Orders): Promise<void> {
  const run = async (): Promise<void> => {
    const main = await program.load();
    notify({ kind: "started" });
    main();
  };
  if (orders.flags.mpi) {
    const outcome = await runRank(orders, (rank, size, transport) =>
      becomeProcessor(orders, rank, size, transport)(run, closeAll),
    );
    return notify({ kind: "report", report: { rank: 0, outcome } });
  }
  const transport = threadTransport(orders);
  const report = await becomeProcessor(orders, orders.rank, orders.size, transport)(run, closeAll);
  transport.end();
  notify({ kind: "report", report });
}
