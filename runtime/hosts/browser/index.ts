// What a `--target browser` build imports: `runInWorkers` for the page, and `launch` for each Web Worker.
import type { Launch } from "../../parallel/program";
import type { Orders } from "./protocol";

export { runInWorkers } from "./page";
export type { RunOptions, RunResult } from "../../parallel/page-run";

export function launch(program: Omit<Launch, "defaultProcessors">): void {
  const begin = async ({ data }: MessageEvent<Orders>): Promise<void> =>
    (await import("./processor.js")).runProcessor(program, data);
  addEventListener("message", (event: MessageEvent<Orders>) => void begin(event).catch(reportError), { once: true });
}
