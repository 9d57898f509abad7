// A second thread, which loads the formatter while this one translates, and formats while this one compiles kernels.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { Worker } from "node:worker_threads";
import type { Finished, Finishing } from "../../backends/typescript/finish";
import type { Request } from "../../driver/request";

/** Less source than this is translated before a thread has started. */
const FEWEST_BYTES = 4000;
/** A process that translates again and again does better to load the formatter once, on its own thread. */
const FEWEST_BYTES_LATER = 200_000;

let hasTranslated = false;

function sizeOf(file: string, { memory }: Request): number {
  try {
    return memory ? (memory.get(file)?.length ?? 0) : fs.statSync(file).size;
  } catch {
    return 0;
  }
}

export function isWorthHelping(request: Request): boolean {
  const { goal, options, paths } = request;
  if ((goal !== "program" && goal !== "modules") || options.format === false) return false;
  const fewest = hasTranslated ? FEWEST_BYTES_LATER : FEWEST_BYTES;
  hasTranslated = true;
  return os.availableParallelism() > 1 && paths.reduce((sum, file) => sum + sizeOf(file, request), 0) >= fewest;
}

export class Helper {
  private readonly worker = new Worker(path.join(__dirname, "helper-thread.js"));
  private hasAnswered = false;
  private hasFailed = false;
  /** Takes the answer to the request that is under way. */
  private waiting?: (finished: Finished[] | undefined) => void;

  constructor() {
    this.worker.on("message", (finished: Finished[]) => {
      this.hasAnswered = true;
      this.waiting?.(finished);
    });
    for (const failure of ["error", "exit"])
      this.worker.on(failure, () => {
        this.hasFailed = true;
        this.waiting?.(undefined);
      });
  }

  /** One request at a time. After a failure the caller does the work again, and meets the error itself. */
  readonly finish = (finishing: Finishing): Promise<Finished[] | undefined> =>
    new Promise((resolve) => {
      if (this.hasFailed) return resolve(undefined);
      this.waiting = resolve;
      this.worker.postMessage(finishing);
    });

  /** One that has answered is left to end by itself, so that it saves its bytecode. */
  dismiss(): void {
    if (this.hasAnswered) this.worker.postMessage(undefined);
    else void this.worker.terminate();
  }
}
