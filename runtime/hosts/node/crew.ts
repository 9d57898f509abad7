// A worker thread for each processor, and what the thread that supervises them must do for them.

import { MessageChannel, type MessagePort, Worker, workerData } from "node:worker_threads";
import { OutputKeeper } from "./output";
import { type Report, Roll } from "../../parallel/ending";
import { resetStates, sharedMemory } from "../../parallel/shared-layout";
import type { Flags } from "./flags";
import { supplyInput } from "./input";

/** What a worker is told at its start. */
export interface Orders {
  /** Of the module that it runs as a processor. */
  url: string;
  rank: number;
  size: number;
  /** Those that the process can keep busy. */
  cores: number;
  /** False for a library, whose process is its caller's. */
  ownsProcess: boolean;
  shared: SharedArrayBuffer;
  /** By processor: a port to it, by which the two show each other their heaps. */
  ports: (MessagePort | undefined)[];
  flags: Flags;
  programName: string;
}

export type Notice =
  | { kind: "started" }
  | { kind: "staysUnderC" }
  | { kind: "report"; report: Report }
  | { kind: "output"; buffer: SharedArrayBuffer }
  | { kind: "printed"; bytes: Uint8Array; stream: "stdout" | "stderr" }
  | { kind: "input"; mailbox: SharedArrayBuffer; most: number };

/** Address space only, until it is used; but `ulimit -v` counts that. The stack is eight times a native program's. */
const RESOURCE_LIMITS = { stackSizeMb: 64, codeRangeSizeMb: 64 };

/** Undefined unless this thread was started as a processor of that module. */
export function ordersFor(url: string): Orders | undefined {
  const orders = (workerData as { hpf2ts?: Orders } | null)?.hpf2ts;
  return orders?.url === url ? orders : undefined;
}

/** Each pair needs a channel, and so many would slow the start of a larger crew. */
const MOST_WITH_PORTS = 16;

function portsFor(size: number): Orders["ports"][] {
  const ports = Array.from({ length: size }, (): Orders["ports"] => []);
  for (let one = 0; one < size && size <= MOST_WITH_PORTS; one++)
    for (let other = 0; other < one; other++)
      ({ port1: ports[one][other], port2: ports[other][one] } = new MessageChannel());
  return ports;
}

export class Crew {
  readonly size: number;
  /** Gets what the processors print, when they have been asked to send it. */
  onOutput?: (text: string, stream: "stdout" | "stderr") => void;
  /** A processor has ended within a C procedure, so its thread cannot be joined. */
  staysUnderC = false;
  private readonly workers: Worker[] = [];
  private readonly shared: SharedArrayBuffer;
  private readonly keeper = new OutputKeeper();
  private roll: Roll;

  constructor(common: Omit<Orders, "rank" | "shared" | "ports" | "programName">) {
    const size = (this.size = common.size);
    this.shared = sharedMemory(size);
    this.roll = new Roll(size);
    const ports = portsFor(size);
    const programName = process.argv[1] ?? "node";
    for (let rank = 0; rank < size; rank++)
      this.workers.push(this.start({ ...common, rank, shared: this.shared, ports: ports[rank], programName }));
  }

  /** Of the program, or of the loading of a library. */
  get reports(): Promise<Report[]> {
    return this.roll.complete;
  }

  /** Gives idle processors more to do. */
  call(request: unknown): Promise<Report[]> {
    resetStates(this.shared, this.size);
    this.roll = new Roll(this.size);
    for (const worker of this.workers) worker.postMessage(request);
    return this.reports;
  }

  /** Whether the workers keep the process alive. */
  hold(holds: boolean): void {
    for (const worker of this.workers) worker[holds ? "ref" : "unref"]();
  }

  /** Writes what waits in the buffers of the processors, which can write no more afterwards. */
  flush(): void {
    this.keeper.flush();
  }

  async dismiss(): Promise<void> {
    this.flush();
    await Promise.all(this.workers.map((worker) => worker.terminate()));
  }

  private start(orders: Orders): Worker {
    const { rank } = orders;
    const died = (cause: string): void =>
      this.roll.add({
        rank,
        outcome: { kind: "fault", message: `a processor died: ${cause}` },
      });
    // Processors write to the descriptors themselves; piping their streams would make those non-blocking.
    const streams = { stdout: true, stderr: true, trackUnmanagedFds: false };
    // A caller that was itself given as text has a flag under which no file can be loaded.
    const execArgv = process.execArgv.some((arg) => arg.startsWith("--input-type")) ? [] : undefined;
    const decoders = { stdout: new TextDecoder(), stderr: new TextDecoder() };
    let worker: Worker;
    try {
      worker = new Worker(new URL(orders.url), {
        workerData: { hpf2ts: orders },
        transferList: orders.ports.filter((port) => port !== undefined),
        resourceLimits: RESOURCE_LIMITS,
        execArgv,
        ...streams,
      });
    } catch (cause) {
      for (const started of this.workers) void started.terminate();
      throw new Error(`the system refuses a thread for processor ${rank}; ask for fewer, or raise ulimit -v or -u`, {
        cause,
      });
    }
    return worker
      .on("error", (error) => died(String(error instanceof Error ? error.message : error)))
      .on("exit", (status) => died(`it exited with status ${status}`))
      .on("message", (notice: Notice) => {
        if (notice.kind === "started") this.roll.started(rank);
        else if (notice.kind === "staysUnderC") this.staysUnderC = true;
        else if (notice.kind === "report") this.roll.add(notice.report);
        else if (notice.kind === "input") supplyInput(notice.mailbox, notice.most);
        else if (notice.kind === "printed")
          this.onOutput?.(decoders[notice.stream].decode(notice.bytes, { stream: true }), notice.stream);
        else this.keeper.add(notice.buffer);
      });
  }
}
