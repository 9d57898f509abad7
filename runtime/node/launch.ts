// Starts a worker for each processor. The main thread only supervises.
import fs from "node:fs";
import os from "node:os";
import v8 from "node:v8";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";
import { Fault } from "../fortran/fault";
import { useWebAssembly } from "../kernels";
import { memoryUse } from "../fortran/memory";
import { closeAll } from "../io/units";
import { host } from "../parallel/host";
import { inStep, join, machine } from "../parallel/machine";
import { parseFlags } from "./flags";
import { nodeHost } from "./host";
import { sharedRings, ThreadTransport } from "./threads";

export interface Launch {
  url: string;
  defaultProcessors: number | "cores";
  /** Loads the program, once this processor knows its place. */
  load(): Promise<() => void>;
}

interface Report {
  status: number;
  message?: string;
  /** The other processors do not know that the program has ended. */
  endsAll: boolean;
  figures: { messages: number; bytesSent: number; peakArrayBytes: number };
}

const MOST_PROCESSORS = 256;
const STACK_MEGABYTES = 256;
/** How long the others get to reach the end too, and so to write what came before a fault. */
const GRACE_MILLISECONDS = 500;

class Stop {
  constructor(
    readonly status: number,
    readonly message?: string,
  ) {}
}

export function stop(code?: number | string): void {
  throw new Stop(typeof code === "number" ? code : 0, code === undefined ? undefined : `STOP ${code}`);
}

export function exit(status = 0): void {
  throw new Stop(status);
}

export function errorStop(code: number | string = ""): void {
  throw new Stop(typeof code === "number" ? code : 1, `ERROR STOP ${code}`);
}

async function runProcessor(load: Launch["load"]): Promise<void> {
  const { rank, size, shared, flags, programName } = workerData;
  join(rank, size, new ThreadTransport(shared, rank, size, size <= os.availableParallelism()));
  Object.assign(host, nodeHost(flags, programName, size));
  useWebAssembly(flags.wasm);
  let outcome: Omit<Report, "figures"> = { status: 0, endsAll: false };
  for (const step of [async () => (await load())(), closeAll]) {
    try {
      await step();
    } catch (error) {
      const cause =
        error instanceof Fault ? error.message : process.env.HPF2TS_TRACE ? (error as Error).stack : String(error);
      outcome =
        error instanceof Stop
          ? { ...error, endsAll: !inStep() }
          : { status: 2, message: `error: ${cause}`, endsAll: true };
    }
  }
  parentPort!.postMessage({
    ...outcome,
    figures: { messages: machine.messages, bytesSent: machine.bytesSent, peakArrayBytes: memoryUse.peakBytes },
  });
}

function finish(status: number, message?: string): never {
  if (message) fs.writeSync(2, `${message}\n`);
  process.exit(status);
}

function supervise({ url, defaultProcessors }: Launch): void {
  const args = process.argv.slice(2);
  const flag = (name: string): string | undefined =>
    args.includes(name) ? (args[args.indexOf(name) + 1] ?? "") : undefined;
  const size = Number(flag("--np") ?? (defaultProcessors === "cores" ? os.availableParallelism() : defaultProcessors));
  if (!Number.isInteger(size) || size < 1 || size > MOST_PROCESSORS)
    finish(2, `error: --np needs a count from 1 to ${MOST_PROCESSORS}`);
  // V8 never promotes a running WebAssembly call from its baseline tier.
  v8.setFlagsFromString("--no-liftoff");
  // The optimiser's threads take a core from a processor, and all then wait for that one: keep it for really hot code.
  v8.setFlagsFromString("--interrupt-budget=8000000");
  const shared = sharedRings(size);
  const reports = new Map<number, Report>();
  const conclude = (): void => {
    const all = [...reports.values()];
    const { status, message } = all.find(({ endsAll }) => endsAll) ?? all[0];
    const processors = [...reports].sort(([a], [b]) => a - b).map(([, { figures }]) => figures);
    try {
      if (flag("--stats")) fs.writeFileSync(flag("--stats")!, `${JSON.stringify({ processors }, null, 2)}\n`);
    } catch (error) {
      finish(2, `error: ${(error as Error).message}`);
    }
    finish(status, message);
  };
  for (let rank = 0; rank < size; rank++) {
    const worker = new Worker(new URL(url), {
      workerData: { rank, size, shared, flags: parseFlags(args), programName: process.argv[1] },
      resourceLimits: { stackSizeMb: STACK_MEGABYTES },
    });
    worker.on("error", (error) => finish(2, `error: processor ${rank} died: ${error.message}`));
    worker.on("message", (report: Report) => {
      reports.set(rank, report);
      if (reports.size === size) conclude();
      else if (report.endsAll) setTimeout(conclude, GRACE_MILLISECONDS);
    });
  }
}

export async function launch(program: Launch): Promise<void> {
  if (isMainThread) supervise(program);
  else await runProcessor(program.load);
}
