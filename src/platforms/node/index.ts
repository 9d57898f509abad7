// What Node offers the driver: the disk, threads, esbuild and the system's C compiler.
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { parentPort, Worker, workerData } from "node:worker_threads";
import type { Platform } from "../../driver/platform";
import { type Outcome, perform, type Request } from "../../driver/request";
import { disk } from "./disk";
import { Helper, isWorthHelping } from "./helper";
import { koffiFiles } from "./koffi";
import { nativeCode, standardLibraries } from "./native";
import { asOneScript } from "./one-script";
import { bundleScript } from "./scripts";

const STACK_MEGABYTES = 200;

/** The files in a folder that the build has put beside the compiler, by their paths within it. */
export function builtFiles(part: string, wanted: RegExp): [string, Uint8Array][] {
  const folder = path.join(__dirname, part);
  const names = (fs.readdirSync(folder, { recursive: true }) as string[]).filter((name) => wanted.test(name));
  return names.sort().map((name) => [name.replaceAll(path.sep, "/"), fs.readFileSync(path.join(folder, name))]);
}

async function onDeepStack(request: Request): Promise<Outcome> {
  const worker = new Worker(__filename, {
    workerData: { deepRequest: request },
    resourceLimits: { stackSizeMb: STACK_MEGABYTES },
  });
  return (await once(worker, "message"))[0];
}

const ONE_THREAD: Platform = {
  disk,
  bundleScript,
  native: { nativeCode, standardLibraries, koffiFiles },
  runtimeFiles: async (wanted) => builtFiles("runtime", wanted),
  asOneScript,
};

export const NODE: Platform = {
  ...ONE_THREAD,
  helperFor: (request) => (isWorthHelping(request) ? new Helper() : undefined),
  onDeepStack,
};

if (workerData?.deepRequest)
  void perform(workerData.deepRequest, ONE_THREAD).then((outcome) => parentPort!.postMessage(outcome));
