// One processor, in a Web Worker.
import "../../core";
import { useFileSystem } from "../../io/files/file-system";
import { MemoryFileSystem } from "../../io/files/memory-file-system";
import { closeAll, setDefaultConversion } from "../../io/files/units";
import { useWebAssembly } from "../../kernels";
import { trustTwins } from "../../kernels/twins";
import { asProgramText, host } from "../../parallel/host";
import { join } from "../../parallel/machine";
import { Meter } from "../meter";
import { attempt } from "../outcome";
import { Places } from "../../parallel/places";
import type { Launch } from "../../parallel/program";
import { SharedMemoryTransport } from "../../parallel/shared-memory";
import type { Envelope, Notice, Orders } from "./protocol";

const notify = (notice: Notice): void => postMessage({ hpf2ts: notice } satisfies Envelope);

const MOST_UNREAD = 256;

/** A program that writes without end would otherwise bury the page in messages. */
function keepPace(unread: Int32Array): void {
  for (let count; (count = Atomics.load(unread, 0)) >= MOST_UNREAD;) Atomics.wait(unread, 0, count);
  Atomics.add(unread, 0, 1);
}

/** A worker may block, and this is needed only after a fault or for `stats`. */
function download(url: string): string {
  const request = new XMLHttpRequest();
  request.open("GET", url, false);
  request.send();
  return request.responseText;
}

export async function runProcessor(program: Omit<Launch, "defaultProcessors">, orders: Orders): Promise<void> {
  const { rank, size, shared, files, input, packedMap, unread, wasm = true } = orders;
  const transport = shared && new SharedMemoryTransport(shared, rank, size, size <= navigator.hardwareConcurrency);
  const fileSystem = new MemoryFileSystem({
    files,
    input,
    onOutput: (bytes, stream) => {
      if (unread) keepPace(unread);
      notify({ kind: "output", bytes, stream });
    },
  });
  const read = (url: string): string => (packedMap && url.endsWith(".map") ? packedMap : download(url));
  const places = new Places(program.url, read);
  const meter = orders.stats ? new Meter(transport!, places, rank, size) : undefined;
  if (transport) join(rank, size, meter ?? transport);
  host.arguments = (orders.arguments ?? []).map(asProgramText);
  setDefaultConversion(program.convert ?? "native");
  useFileSystem(fileSystem);
  useWebAssembly(wasm);
  if (packedMap || orders.trustTwins) trustTwins();
  const run = async (): Promise<void> => {
    const main = await program.load();
    notify({ kind: "started" });
    if (meter) {
      // The source maps are fetched now, and not at the expense of the first line that sends.
      for (const { name } of performance.getEntriesByType("resource")) places.at(name, () => 1);
      meter.startTogether();
    }
    main();
  };
  const outcome = await attempt(run, closeAll, places);
  transport?.end();
  notify({ kind: "report", report: { rank, outcome, figures: meter?.figures(), value: fileSystem.contents() } });
}
