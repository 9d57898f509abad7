// `hpf2ts run`: translates, unless the cache has the translation, and runs the program as a child.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { proxySignals } from "foreground-child/proxy-signals";
import { messages } from "../base/catalogue";
import { CompileError } from "../base/diagnostics";
import { isForeignFile } from "../foreign";
import { NODE } from "../platforms/node";
import type { Flags } from "./flags";
import { createFolder } from "./folder";
import { mpiCommand } from "./mpi";
import { RunCache } from "./run-cache";
import { supportFiles } from "../driver/support-files";
import { requestOf, translate } from "./translate";
import type { Session } from "./watch";

const REQUESTS_TO_END: NodeJS.Signals[] = ["SIGINT", "SIGTERM", "SIGHUP"];
/** These must stop this process too, or the shell would go on waiting for it. */
const JOB_CONTROL: NodeJS.Signals[] = ["SIGTSTP", "SIGTTIN", "SIGTTOU"];

function programArguments({ np, stats, convert, mpi, "--": rest = [] }: Flags): string[] {
  const valued = Object.entries({ np: mpi ? undefined : np, stats, convert }).filter(
    ([, value]) => value !== undefined,
  );
  const own = [...valued.flatMap(([name, value]) => [`--${name}`, String(value)]), ...(mpi ? ["--mpi"] : [])];
  return rest.length > 0 ? [...own, "--", ...rest] : own;
}

/** Gives the program's exit status. */
async function execute(folder: string, flags: Flags, { outdated, quit = () => {} }: Session): Promise<number> {
  if (outdated?.aborted) return 1;
  const node = [process.execPath, path.join(folder, "main.js"), ...programArguments(flags)];
  const [command, ...args] = flags.mpi ? [...mpiCommand(flags.np), ...node] : node;
  const child = spawn(command, args, { stdio: "inherit" });
  // A signal is the program's to answer, so that it can flush its output.
  proxySignals(child);
  for (const signal of JOB_CONTROL) process.removeAllListeners(signal);
  outdated?.addEventListener("abort", () => child.kill());
  for (const signal of REQUESTS_TO_END) process.on(signal, quit);
  const [status, signal] = (await once(child, "exit").finally(() => {
    for (const request of REQUESTS_TO_END) process.off(request, quit);
  })) as [number | null, NodeJS.Signals];
  if (status !== null) return status;
  if (signal !== "SIGPIPE" && !REQUESTS_TO_END.includes(signal))
    process.stderr.write(`hpf2ts: error: the program was ended by ${signal}\n`);
  return 128 + os.constants.signals[signal];
}

export async function run(flags: Flags, session: Session): Promise<number> {
  if (flags.target === "browser")
    throw new CompileError(undefined, messages.flagOfOtherCommand("--target browser", "build"));
  const request = requestOf("program", { ...flags, convert: undefined });
  request.options.format = false;
  const cache = new RunCache(request, session.reader);
  const known = cache.find();
  if (known) {
    process.stderr.write(known.report);
    return execute(known.folder, flags, session);
  }
  const { files: program, report, wasObserved } = await translate(request, cache.reader);
  if (!program) return 1;
  const files = new Map([...program, ...(await supportFiles(program, request.options, NODE, false))]);
  // What a C or JavaScript file includes is read by other tools, so no change to it would be noticed.
  const cached = wasObserved && !flags.files.some(isForeignFile) ? cache.store(files, report) : undefined;
  if (cached) return execute(cached, flags, session);
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "hpf2ts-"));
  try {
    createFolder(path.join(scratch, "program"), files);
    return await execute(path.join(scratch, "program"), flags, session);
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true });
  }
}
