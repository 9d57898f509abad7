// The last words of a run.
import fs from "node:fs";
import { APPENDED, writeFully } from "./output";
import { type Ending, FAULT_STATUS, type Report } from "../../parallel/ending";

function say(message: string): void {
  try {
    writeFully(2, Buffer.from(`${message}\n`), APPENDED);
  } catch {
    // There is nowhere left to complain.
  }
}

export const warn = (message: string): void => say(`warning: ${message}`);

export function complain(error: unknown): number {
  say(`error: ${(error as Error).message}`);
  return FAULT_STATUS;
}

/** Prints the message, writes the `--stats` file, and returns the exit status. */
export function announce(
  { status, message }: Ending,
  reports: readonly Report[],
  statsFile: string | undefined,
): number {
  if (message) say(message);
  const processors = reports.flatMap(({ figures }) => figures ?? []);
  try {
    if (statsFile) fs.writeFileSync(statsFile, `${JSON.stringify({ processors }, null, 2)}\n`);
    return status;
  } catch (error) {
    return complain(new Error(`cannot write the --stats file: ${(error as Error).message}`));
  }
}
