// Starts a program under the system's MPI launcher, for `run --mpi`.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import { usableCores } from "../../runtime/parallel/cores";
import { messages } from "../base/catalogue";
import { CompileError } from "../base/diagnostics";

const LAUNCHER_VARIABLE = "HPF2TS_MPIRUN";

const coreCount = (): number => usableCores(os.availableParallelism(), (file) => fs.readFileSync(file, "utf8"));

/** `version` is what the launcher says of itself. */
function launcherFlags(version: string): string[] {
  const major = /Open ?(?:MPI|RTE)\D*(\d+)/.exec(version)?.[1];
  if (!major) return [];
  return [
    // Like threads, ranks may outnumber the cores.
    "--oversubscribe",
    // The program has said why it failed, if it did. Open MPI 5 has no such flag.
    ...(Number(major) < 5 ? ["--quiet"] : []),
    ...(process.getuid?.() === 0 ? ["--allow-run-as-root"] : []),
  ];
}

/** The launcher and its arguments, to be followed by the command that each rank runs. */
export function mpiCommand(ranks: number = coreCount()): string[] {
  const named = process.env[LAUNCHER_VARIABLE];
  for (const launcher of named ? [named] : ["mpirun", "mpiexec"]) {
    const { error, stdout } = spawnSync(launcher, ["--version"], { encoding: "utf8" });
    if (!error) return [launcher, ...launcherFlags(stdout), "-np", String(ranks)];
  }
  throw new CompileError(undefined, messages.mpiLauncherNotFound(named ?? "mpirun", LAUNCHER_VARIABLE));
}
