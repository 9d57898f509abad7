// Starts a program under the system's MPI launcher, for `run --mpi`.
import { spawnSync } from "node:child_process";
import os from "node:os";
import { messages } from "../base/catalogue";
import { CompileError } from "../base/diagnostics";

const LAUNCHER_VARIABLE = "HPF2TS_MPIRUN";

/** The launcher and its arguments, to be followed by the command that each rank runs. */
export function mpiCommand(ranks: number = os.availableParallelism()): string[] {
  const named = process.env[LAUNCHER_VARIABLE];
  for (const launcher of named ? [named] : ["mpirun", "mpiexec"]) {
    const { error, stdout } = spawnSync(launcher, ["--version"], { encoding: "utf8" });
    if (error) continue;
    // Like threads, ranks may outnumber the cores; and the program has said why it failed, if it did.
    const asRoot = process.getuid?.() === 0 ? ["--allow-run-as-root"] : [];
    const own = /Open ?(MPI|RTE)/.test(stdout) ? ["--oversubscribe", "--quiet", ...asRoot] : [];
    return [launcher, ...own, "-np", String(ranks)];
  }
  throw new CompileError(undefined, messages.mpiLauncherNotFound(named ?? "mpirun", LAUNCHER_VARIABLE));
}
