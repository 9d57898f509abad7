// Where hpf2ts keeps what it can make again. Nothing depends on the cache being there.
import fs from "node:fs";
import path from "node:path";

/** Where this system keeps caches. The library throws as it loads if the user has no home. */
function customaryFolder(): string {
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  const { default: envPaths } = require("env-paths") as typeof import("env-paths");
  return envPaths("hpf2ts", { suffix: "" }).cache;
}

/** Undefined if caching is off, or the folder cannot be written. */
export function cacheFolder(part: string): string | undefined {
  const { HPF2TS_CACHE, XDG_CACHE_HOME } = process.env;
  if (HPF2TS_CACHE === "off") return undefined;
  try {
    const root = HPF2TS_CACHE || (XDG_CACHE_HOME ? path.join(XDG_CACHE_HOME, "hpf2ts") : customaryFolder());
    const folder = path.resolve(root, part);
    fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
    fs.accessSync(folder, fs.constants.W_OK);
    return folder;
  } catch {
    return undefined;
  }
}

/** Changes whenever the file does. */
export function stampOf(file: string): string {
  const { size, mtimeMs } = fs.statSync(file);
  return `${process.version} ${size} ${mtimeMs}`;
}

/** Others see the old file or the new one, never a part. */
export function replaceFile(file: string, contents: string | Uint8Array): void {
  const draft = `${file}.${process.pid}`;
  fs.writeFileSync(draft, contents);
  fs.renameSync(draft, file);
}

/** Removes the cache's oldest entries. They are known by their names, which are digests. */
export function keepNewest(folder: string, count: number): void {
  const entries = fs.readdirSync(folder).filter((name) => /^[\da-f]{32}/.test(name));
  if (entries.length <= count) return;
  const aged = entries
    .map((name) => path.join(folder, name))
    .map((entry) => ({ entry, time: fs.statSync(entry, { throwIfNoEntry: false })?.mtimeMs ?? 0 }));
  for (const { entry } of aged.sort((a, b) => b.time - a.time).slice(count))
    fs.rmSync(entry, { recursive: true, force: true });
}
