// Keeps V8's bytecode for the large modules between runs, which Node 20 cannot do by itself.
import { isAscii } from "node:buffer";
import fs from "node:fs";
import Module, { createRequire } from "node:module";
import path from "node:path";
import vm from "node:vm";
import { keepNewest, replaceFile, stampOf } from "./cache-folder";
import { digest } from "./digest";

const SMALLEST_CACHED = 40_000;
const MOST_ENTRIES = 120;
/** Where `npm run build` leaves the bytecode of a build. */
const PREPARED = path.join(__dirname, "code");
const [OPENING, CLOSING] = ["(function (exports, require, module, __filename, __dirname) {", "\n})"];

const entryName = (command: string, file: string): string => digest(`${command} ${file}`);

/** An entry starts with the stamp of the file that it was made from. */
function load(entry: string, stamp: Buffer): Buffer | undefined {
  try {
    const contents = fs.readFileSync(entry);
    return stamp.equals(contents.subarray(0, stamp.length)) ? contents.subarray(stamp.length) : undefined;
  } catch {
    return undefined;
  }
}

/** Megabytes of ASCII are copied much faster than they are decoded. */
function wrappedSource(file: string): string {
  const bytes = Buffer.concat([Buffer.from(OPENING), fs.readFileSync(file), Buffer.from(CLOSING)]);
  return bytes.toString(isAscii(bytes) ? "latin1" : "utf8");
}

/** The compiler and the libraries that it always needs are CommonJS. Other modules are left to Node. */
const isOurs = (file: string): boolean =>
  file.startsWith(__dirname + path.sep) || /node_modules[\\/]prettier[\\/]/.test(file);

/** Bytecode is saved at exit, so that it covers the functions that were run; each `command` runs others. */
export function patchLoader(command: string, folder: string | undefined): void {
  const unsaved = new Map<string, () => Buffer>();
  const loaders = (Module as unknown as { _extensions: NodeJS.RequireExtensions })._extensions;
  const loadPlainly = loaders[".js"];
  loaders[".js"] = (module, file) => {
    if (!isOurs(file) || fs.statSync(file).size < SMALLEST_CACHED) return loadPlainly(module, file);
    const entry = folder && path.join(folder, entryName(command, file));
    const stamp = Buffer.from(digest(stampOf(file)));
    const own = entry ? load(entry, stamp) : undefined;
    const cachedData = own ?? load(path.join(PREPARED, entryName("build", file)), stamp);
    const script = new vm.Script(wrappedSource(file), { filename: file, cachedData });
    if (entry && (!own || script.cachedDataRejected))
      unsaved.set(entry, () => Buffer.concat([stamp, script.createCachedData()]));
    const { exports } = module;
    script.runInThisContext().call(exports, exports, createRequire(file), module, file, path.dirname(file));
  };
  process.on("exit", () => {
    try {
      for (const [entry, contents] of unsaved) replaceFile(entry, contents());
      if (unsaved.size > 0) keepNewest(folder!, MOST_ENTRIES);
    } catch {
      // A full disk costs only time.
    }
  });
}
