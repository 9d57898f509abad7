// One processor, in a Web Worker.
import "../..";
import { useFileSystem } from "../../io/files/file-system";
import { MemoryFileSystem } from "../../io/files/memory-file-system";
import { closeAll, setDefaultConversion } from "../../io/files/units";
import { useWebAssembly } from "../../kernels";
import { trustTwins } from "../../kernels/twins";
import { asProgramText, host } from "../../parallel/host";
import { join } from "../../parallel/machine";
import { attempt } from "../outcome";
import { Places } from "../../parallel/places";
import type { Launch } from "../../parallel/program";
import { SharedMemoryTransport } from "../../parallel/shared-memory";
import type { Envelope, Notice, Orders } from "./protocol";

const notify = (notice: Notice): void => postMessage({ hpf2ts: notice } satisfies Envelope);

/** A worker may block, and this is needed only after a fault. */
function download(url: string): string {
  const request = new XMLHttpRequest();
  request.open("GET", url, false);
  request.send();
  return request.responseText;
}

export async function runProcessor(program: Omit<Launch, "defaultProcessors">, orders: Orders): Promise<void> {
  const { rank, size, shared, files, input, packedMap, wasm = true } = orders;
  const transport = shared && new SharedMemoryTransport(shared, rank, size, size <= navigator.hardwareConcurrency);
  const fileSystem = new MemoryFileSystem({
    files,
    input,
    onOutput: (bytes, stream) => notify({ kind: "output", bytes, stream }),
  });
  if (transport) join(rank, size, transport);
  host.arguments = (orders.arguments ?? []).map(asProgramText);
  setDefaultConversion(program.convert ?? "native");
  useFileSystem(fileSystem);
  useWebAssembly(wasm);
  if (packedMap) trustTwins();
  const read = (url: string): string => (packedMap && url.endsWith(".map") ? packedMap : download(url));
  const run = async (): Promise<void> => {
    const main = await program.load();
    notify({ kind: "started" });
    main();
  };
  const outcome = await attempt(run, closeAll, new Places(program.url, read));
  transport?.end();
  notify({ kind: "report", report: { rank, outcome, value: fileSystem.contents() } });
}
