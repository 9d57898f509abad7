// Runs a program under Node. Every processor is a worker; the main thread only supervises.
import os from "node:os";

import { conclude } from "../../parallel/ending";
import { type Launch, processorCount } from "../../parallel/program";
import { announce, complain } from "./announce";
import { Crew, ordersFor } from "./crew";
import { parseFlags } from "./flags";
import { exitFromUnderC } from "./koffi";
import { sampleWorkers } from "./sampler";

/** Flushes, and then dies of the signal, so that a shell knows what happened. */
function answerSignals(crew: Crew): void {
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    const answer = (): void => {
      crew.flush();
      process.off(signal, answer).kill(process.pid, signal);
    };
    process.on(signal, answer);
  }
}

async function supervise(program: Launch): Promise<number> {
  const flags = parseFlags(process.argv.slice(2), program.convert);
  const size = processorCount(flags.processors, "--np", program.defaultProcessors, os.availableParallelism());

  if (flags.stats && process.features.inspector) await sampleWorkers();
  // UCX, under many an MPI, would take the signal by which V8 finds a kernel's bad address.
  if (flags.mpi) process.env.UCX_ERROR_SIGNALS ??= "";
  const crew = new Crew(program.url, flags.mpi ? 1 : size, flags);
  answerSignals(crew);
  const reports = await crew.reports;
  crew.flush();
  // Under MPI the ranks have agreed among themselves, and written the figures.
  const status = announce(conclude(reports), reports, flags.mpi ? undefined : flags.stats);
  if (reports.length < crew.size) exitFromUnderC(program.url, status);
  return status;
}

export async function launch(program: Launch): Promise<void> {
  const orders = ordersFor(program.url);
  if (orders) await (await import("./processor.js")).runProgram(program, orders);
  else process.exit(await supervise(program).catch(complain));
}
