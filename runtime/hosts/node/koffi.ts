import type * as Koffi from "koffi";
import fs from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { Fault } from "../../fortran/fault";
import type { LoadOptions, NativeLibrary } from "../../parallel/host";

/** The most that koffi allows. */
const C_STACK_BYTES = 16 * 2 ** 20;

/** The build puts koffi's binary beside the runtime, for programs that call C or MPI. */
export function loadKoffi(programUrl: string): typeof Koffi {
  try {
    const koffi = createRequire(programUrl)("./runtime/koffi/koffi.node") as typeof Koffi;
    // It can be set only before the first library is loaded.
    if (koffi.config().sync_stack_size !== C_STACK_BYTES) koffi.config({ sync_stack_size: C_STACK_BYTES });
    return koffi;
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

/**
 * A shared library may call the C library's `exit`, which would go on to destroy Node's data under the other threads.
 * These handlers run first, flush C's files, and end the process with the status. Only glibc has `on_exit`.
 */
export function cutExitShort(koffi: typeof Koffi): void {
  try {
    const libc = koffi.load("libc.so.6");
    libc.func("on_exit", "int", ["void *", "void *"])(libc.symbol("_exit"), null);
    libc.func("__cxa_atexit", "int", ["void *", "void *", "void *"])(libc.symbol("fflush"), null, null);
  } catch {
    // `exit` stays as it is.
  }
}

/** A private copy has its own static data, since the system loads a file only once in a process. */
export function loadLibrary(
  koffi: typeof Koffi,
  source: string,
  { own, global, companions = [] }: LoadOptions,
): NativeLibrary {
  const file = source.startsWith("file:") ? fileURLToPath(source) : source;
  let folder: string | undefined;
  try {
    if (!own) return koffi.load(file, { global }) as NativeLibrary;
    folder = fs.mkdtempSync(path.join(os.tmpdir(), "hpf2ts-"));
    for (const name of [path.basename(file), ...companions])
      fs.copyFileSync(path.join(path.dirname(file), name), path.join(folder, name));
    return koffi.load(path.join(folder, path.basename(file)), { global }) as NativeLibrary;
  } catch (error) {
    throw new Fault(`cannot load '${path.basename(file)}': ${(error as Error).message}`);
  } finally {
    if (folder) fs.rmSync(folder, { recursive: true, force: true });
  }
}
