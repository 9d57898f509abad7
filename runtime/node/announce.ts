// The last words of a run.
import fs from "node:fs";
import { type Ending, FAULT_STATUS, type Report } from "../parallel/ending";

export function writeFully(descriptor: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length;) {
    try {
      done += fs.writeSync(descriptor, bytes, done);
    } catch (error) {
      // There is nowhere left to complain.
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") return;
    }
  }
}

export function complain(error: unknown): number {
  writeFully(2, Buffer.from(`error: ${(error as Error).message}\n`));
  return FAULT_STATUS;
}

/** Prints the message, writes the `--stats` file, and returns the exit status. */
export function announce(
  { status, message }: Ending,
  reports: readonly Report[],
  statsFile: string | undefined,
): number {
  if (message) writeFully(2, Buffer.from(`${message}\n`, "latin1"));
  const processors = reports.flatMap(({ figures }) => figures ?? []);
  try {
    if (statsFile) fs.writeFileSync(statsFile, `${JSON.stringify({ processors }, null, 2)}\n`);
    return status;
  } catch (error) {
    return complain(new Error(`cannot write the --stats file: ${(error as Error).message}`));
  }
}
