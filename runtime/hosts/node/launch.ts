// Runs a program under Node. Every processor is a worker; the main thread only supervises.
import fs from "node:fs";
import os from "node:os";
import { launchedRank, launchedSize, MPICH, OPEN_MPI } from "../mpi/abi";
import { conclude } from "../../parallel/ending";
import { type Launch, processorCount } from "../../parallel/program";
import { announce, complain, warn } from "./announce";
import { coreCount } from "./cores";
import { Crew, ordersFor } from "./crew";
import { type Flags, parseFlags, USAGE } from "./flags";
import { exitFromUnderC } from "./koffi";
import { sampleWorkers } from "./sampler";

/** Flushes, and then dies of the signal, so that a shell knows what happened. */
function answerSignals(crew: Crew): void {
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    const answer = (): void => {
      crew.flush();
      // Windows can report a SIGHUP, but not raise one.
      if (process.platform === "win32") process.exit(128 + os.constants.signals[signal]);
      process.off(signal, answer).kill(process.pid, signal);
    };
    process.on(signal, answer);
  }
}

/** Of several processes that a launcher started, only the first speaks. */
function warnOfMistakes({ ignoresArguments }: Launch, flags: Flags): void {
  const launcher = [OPEN_MPI, MPICH].find((abi) => Number(launchedSize(abi)) > 1);
  if (launcher && Number(launchedRank(launcher)) > 0) return;
  if (launcher && !flags.mpi)
    warn(`an MPI launcher started ${launchedSize(launcher)} copies, and without --mpi each runs the whole program`);
  if (flags.ignored.length > 0) warn(`'${flags.ignored.join(" ")}' is ignored: of pghpf's options only -np is taken`);
  if (ignoresArguments && flags.arguments.length > 0)
    warn(`'${flags.arguments.join(" ")}' is ignored, since the program reads no arguments; --help lists its flags`);
}

async function supervise(program: Launch): Promise<number> {
  const flags = parseFlags(process.argv.slice(2), program.convert);
  if (program.ignoresArguments && flags.arguments.some((arg) => arg === "--help" || arg === "-h")) {
    fs.writeSync(1, `usage: node ${process.argv[1]} [FLAGS]\n\n${USAGE}`);
    return 0;
  }
  const cores = coreCount();
  const size = processorCount(flags.processors, "--np", program.defaultProcessors, cores);
  warnOfMistakes(program, flags);
  if (flags.stats && process.features.inspector) await sampleWorkers();
  // UCX, under many an MPI, would take the signal by which V8 finds a kernel's bad address.
  if (flags.mpi) process.env.UCX_ERROR_SIGNALS ??= "";
  const crew = new Crew({ url: program.url, size: flags.mpi ? 1 : size, cores, ownsProcess: true, flags });
  answerSignals(crew);
  const reports = await crew.reports;
  crew.flush();
  // Under MPI the ranks have agreed among themselves, and written the figures.
  const status = announce(conclude(reports), reports, flags.mpi ? undefined : flags.stats);
  if (reports.length < crew.size || crew.staysUnderC) exitFromUnderC(program.url, status);
  return status;
}

export async function launch(program: Launch): Promise<void> {
  const orders = ordersFor(program.url);
  if (orders) await (await import("./processor.js")).runProgram(program, orders);
  else process.exit(await supervise(program).catch(complain));
}
