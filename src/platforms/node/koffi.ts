// koffi, the foreign function interface through which programs call C and MPI.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { messages } from "../../base/catalogue";
import { CompileError } from "../../base/diagnostics";

/** What an output folder needs of it, by path: the binary that suits this machine, and its licence. */
export function koffiFiles(): Map<string, Uint8Array> {
  const load = createRequire(__filename);
  try {
    load("koffi");
  } catch (error) {
    const cause = (error as Error).message.split("\n")[0];
    throw new CompileError(undefined, messages.koffiNotLoaded(cause));
  }
  const binary = Object.keys(load.cache).find((file) => path.basename(file) === "koffi.node")!;
  const licence = path.join(path.dirname(load.resolve("koffi")), "LICENSE.txt");
  return new Map([binary, licence].map((file) => [`runtime/koffi/${path.basename(file)}`, fs.readFileSync(file)]));
}
