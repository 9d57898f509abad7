import type * as Koffi from "koffi";
import fs from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { Fault } from "../../fortran/fault";
import type { NativeLibrary } from "../../parallel/host";

/** The build puts koffi's binary beside the runtime, for programs that call C or MPI. */
export function loadKoffi(programUrl: string): typeof Koffi {
  try {
    return createRequire(programUrl)("./runtime/koffi/koffi.node") as typeof Koffi;
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new Fault(
      code === "MODULE_NOT_FOUND"
        ? "this folder cannot call native code; to run it under MPI, build it again with --mpi"
        : `this folder calls native code, and was built on another kind of machine: ${message}`,
    );
  }
}

/** Node's own exit waits for every thread, even one that never returns from C. Without koffi none can be there. */
export function exitFromUnderC(programUrl: string, status: number): void {
  try {
    loadKoffi(programUrl).load(null).func("_exit", "void", ["int"])(status);
  } catch {
    // Node's exit will do.
  }
}

/** A private copy has its own static data, since the system loads a file only once in a process. */
export function loadLibrary(koffi: typeof Koffi, url: string, global: boolean, privately: boolean): NativeLibrary {
  const file = fileURLToPath(url);
  let folder: string | undefined;
  try {
    if (!privately) return koffi.load(file, { global }) as NativeLibrary;
    folder = fs.mkdtempSync(path.join(os.tmpdir(), "hpf2ts-"));
    const copy = path.join(folder, path.basename(file));
    fs.copyFileSync(file, copy);
    return koffi.load(copy, { global }) as NativeLibrary;
  } catch (error) {
    throw new Fault(`cannot load '${path.basename(file)}': ${(error as Error).message}`);
  } finally {
    if (folder) fs.rmSync(folder, { recursive: true, force: true });
  }
}
