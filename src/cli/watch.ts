// `--watch`: a command starts again when a file that it read, or looked for, changes. Files are polled, which also
// notices those that an editor replaces, those that do not exist yet, and those on a network's disk.
import fs from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import type { FileReader } from "../base/options";
import { disk } from "../platforms/node/disk";

const POLL_MILLISECONDS = 150;

/** One go of a command. */
export interface Session {
  reader: Required<FileReader>;
  /** Aborted when an input has changed. */
  outdated?: AbortSignal;
  /** Makes this go the last. */
  quit?(): void;
}

function stamp(file: string): string {
  try {
    const { ino, size, mtimeMs, ctimeMs } = fs.statSync(file);
    return `${ino} ${size} ${mtimeMs} ${ctimeMs}`;
  } catch {
    return "";
  }
}

/** Each is noted before it is read, so that a change in between is not missed. */
class Inputs {
  private readonly stamps = new Map<string, string>();

  readonly reader: Session["reader"] = {
    read: (file) => {
      this.note(file);
      return disk.read(file);
    },
    // Folders are not followed, since the command and its program write to them.
    list: disk.list,
  };

  note(file: string): void {
    if (!this.stamps.has(file)) this.stamps.set(file, stamp(file));
  }

  get haveChanged(): boolean {
    return [...this.stamps].some(([file, known]) => stamp(file) !== known);
  }
}

/** `go` gives an exit status, and does not throw. `say` is told what happens between goes. */
export async function watch(
  files: string[],
  go: (session: Session) => Promise<number>,
  say: (news: string) => void,
): Promise<number> {
  for (;;) {
    const [inputs, change] = [new Inputs(), new AbortController()];
    for (const file of files) inputs.note(file);
    let isLast = false;
    const ended = go({ reader: inputs.reader, outdated: change.signal, quit: () => (isLast = true) }).then((status) => {
      if (!isLast && !change.signal.aborted) say(`${status === 0 ? "done" : `status ${status}`}; waiting for a change`);
      return status;
    });
    while (!isLast && !inputs.haveChanged) await delay(POLL_MILLISECONDS);
    if (!isLast) change.abort();
    const status = await ended;
    if (isLast) return status;
    say("a file has changed; starting again");
  }
}
