// Keeps V8's bytecode for the large modules between runs, which Node 20 cannot do by itself.
import fs from "node:fs";
import Module, { createRequire } from "node:module";
import path from "node:path";
import vm from "node:vm";
import { cacheFolder, keepNewest, replaceFile, stampOf } from "./cache-folder";
import { digest } from "./digest";

const SMALLEST_CACHED = 40_000;
const MOST_ENTRIES = 120;

interface Compiling extends Module {
  _compile(source: string, file: string, ...rest: unknown[]): unknown;
}

/** An entry starts with the stamp of the file that it was made from. */
function load(entry: string, stamp: Buffer): Buffer | undefined {
  try {
    const contents = fs.readFileSync(entry);
    return stamp.equals(contents.subarray(0, stamp.length)) ? contents.subarray(stamp.length) : undefined;
  } catch {
    return undefined;
  }
}

/** Bytecode is saved at exit, so that it covers the functions that were run; each `command` runs others. */
export function cacheCompiledCode(command: string): void {
  const folder = cacheFolder("code");
  if (!folder) return;
  const unsaved = new Map<string, () => Buffer>();
  const prototype = Module.prototype as Compiling;
  const compile = prototype._compile;
  prototype._compile = function (source, file, ...rest) {
    if (source.length < SMALLEST_CACHED || rest[0] === "module") return compile.call(this, source, file, ...rest);
    const entry = path.join(folder, digest(`${command} ${file}`));
    const stamp = Buffer.from(digest(stampOf(file)));
    const cachedData = load(entry, stamp);
    const script = new vm.Script(Module.wrap(source), { filename: file, cachedData });
    if (!cachedData || script.cachedDataRejected)
      unsaved.set(entry, () => Buffer.concat([stamp, script.createCachedData()]));
    const wrapper = script.runInThisContext();
    return wrapper.call(this.exports, this.exports, createRequire(file), this, file, path.dirname(file));
  };
  process.on("exit", () => {
    try {
      for (const [entry, contents] of unsaved) replaceFile(entry, contents());
      if (unsaved.size > 0) keepNewest(folder, MOST_ENTRIES);
    } catch {
      // A full disk costs only time.
    }
  });
}
