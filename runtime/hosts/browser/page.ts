// The page's side: it starts a Web Worker for each processor, and supervises.
import { conclude, type Report, Roll } from "../../parallel/ending";
import type { RunOptions, RunResult, Stream } from "../../parallel/page-run";
import { type Launch, type PackedLoader, processorCount } from "../../parallel/program";
import { sharedMemory } from "../../parallel/shared-layout";
import { processorUrl } from "../own-folder";
import type { Envelope, Orders } from "./protocol";

const NOT_ISOLATED =
  "hpf2ts: running on one processor, since this page is not cross-origin isolated. Serve it over HTTPS or from localhost with the headers\n" +
  "Cross-Origin-Opener-Policy: same-origin\nCross-Origin-Embedder-Policy: require-corp\n";

const toConsole = (text: string, stream: Stream): void =>
  console[stream === "stdout" ? "log" : "error"](text.replace(/\n$/, ""));

/** Each processor has files of its own, as on a cluster. Processor 0's come back, with those that others made. */
function filesOf(reports: Report[], initial: object): RunResult["files"] {
  const entries = reports.flatMap(({ rank, value }) =>
    Object.entries((value ?? {}) as RunResult["files"]).filter(([name]) => rank === 0 || !Object.hasOwn(initial, name)),
  );
  return Object.fromEntries(entries.reverse());
}

function startWorker(url: string, orders: Orders, roll: Roll, { onOutput = toConsole, onMessage }: RunOptions): Worker {
  const { rank, unread } = orders;
  const decoders = { stdout: new TextDecoder(), stderr: new TextDecoder() };
  const worker = new Worker(url, { type: "module", name: `processor ${rank}` });
  worker.onerror = (event) => {
    event.preventDefault();
    roll.add({
      rank,
      outcome: { kind: "fault", message: `a processor died: ${event.message ?? `'${url}' did not load`}` },
    });
  };
  worker.onmessage = ({ data }: MessageEvent<Envelope | null>) => {
    const notice = data?.hpf2ts;
    if (!notice) onMessage?.(data);
    else if (notice.kind === "started") roll.started(rank);
    else if (notice.kind === "report") roll.add(notice.report);
    else {
      if (unread && Atomics.sub(unread, 0, 1) === 1) Atomics.notify(unread, 0);
      onOutput(decoders[notice.stream].decode(notice.bytes, { stream: true }), notice.stream);
    }
  };
  worker.postMessage(orders);
  return worker;
}

/** With a `map`, the URL is a blob's, and must be revoked. */
async function scriptOf(program: string | PackedLoader): Promise<{ url: string; map?: string }> {
  if (typeof program === "string") return { url: program };
  const url = processorUrl();
  if (url) return { url };
  const { "main.js": script, "main.js.map": map } = (await program()).files as Record<string, string>;
  return { url: URL.createObjectURL(new Blob([script], { type: "text/javascript" })), map };
}

/** The workers run the module at a URL, or else the built folder's main.js, or its packed copy in a bundle. */
export async function runInWorkers(
  program: string | PackedLoader,
  defaultProcessors: Launch["defaultProcessors"],
  options: RunOptions,
): Promise<RunResult> {
  const { onOutput = toConsole, signal, input, files = {}, wasm, trustTwins } = options;
  signal?.throwIfAborted();
  const wanted = processorCount(options.processors, "'processors'", defaultProcessors, navigator.hardwareConcurrency);
  const size = crossOriginIsolated ? wanted : 1;
  if (size < wanted) onOutput(NOT_ISOLATED, "stderr");
  const { url, map } = await scriptOf(program);
  const stats = options.stats && crossOriginIsolated;
  const shared = size > 1 || stats ? sharedMemory(size) : undefined;
  const unread = crossOriginIsolated ? new Int32Array(new SharedArrayBuffer(4)) : undefined;
  const common = { size, shared, unread, arguments: options.arguments, files, wasm, stats, trustTwins };
  const roll = new Roll(size);
  const workers = Array.from({ length: size }, (_, rank) =>
    startWorker(url, { ...common, packedMap: map, rank, input: rank === 0 ? input : undefined }, roll, options),
  );
  try {
    signal?.throwIfAborted();
    const aborted = new Promise<never>((_, reject) =>
      signal?.addEventListener("abort", () => reject(signal.reason as Error), { once: true }),
    );
    const reports = await Promise.race([roll.complete, aborted]);
    const { status, message } = conclude(reports);
    if (message) onOutput(`${message}\n`, "stderr");
    const result = { status, processors: size, files: filesOf(reports, files) };
    return stats ? { ...result, stats: { processors: reports.flatMap(({ figures }) => figures ?? []) } } : result;
  } finally {
    for (const worker of workers) worker.terminate();
    if (map) URL.revokeObjectURL(url);
  }
}
