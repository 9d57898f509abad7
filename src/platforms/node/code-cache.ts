// Keeps V8's bytecode for the compiler between runs.
import Module from "node:module";
import { getEnvironmentData, setEnvironmentData } from "node:worker_threads";
import { cacheFolder } from "./cache-folder";
import { patchLoader } from "./code-cache-node20";

const COMMAND = "hpf2ts command";

/** A thread goes by the command of its parent, and caches nothing if that does not. */
export function cacheCompiledCode(command = getEnvironmentData(COMMAND) as string | undefined): void {
  if (!command || process.env.HPF2TS_CACHE === "off") return;
  setEnvironmentData(COMMAND, command);
  const folder = cacheFolder("code");
  const { enableCompileCache } = Module as { enableCompileCache?(folder: string): unknown };
  if (!enableCompileCache) patchLoader(command, folder);
  else if (folder) enableCompileCache(folder);
}
