// Standard input. A thread that is blocked in a read can never be ended, so the supervisor reads for the processors.
import fs from "node:fs";

const CAPACITY = 65536;
const HEADER = 8;
const PENDING = -1;

/** For a processor. `ask` passes its mailbox to the supervisor. The reader returns 0 at the end of the input. */
export function inputReader(ask: (mailbox: SharedArrayBuffer, most: number) => void): (into: Uint8Array) => number {
  let mailbox: SharedArrayBuffer | undefined;
  return (into) => {
    if (!mailbox && fs.fstatSync(0).isFile()) return fs.readSync(0, into);
    mailbox ??= new SharedArrayBuffer(HEADER + CAPACITY);
    const count = new Int32Array(mailbox, 0, 1);
    Atomics.store(count, 0, PENDING);
    ask(mailbox, Math.min(into.length, CAPACITY));
    while (Atomics.load(count, 0) === PENDING) Atomics.wait(count, 0, PENDING);
    into.set(new Uint8Array(mailbox, HEADER, count[0]));
    return count[0];
  };
}

/** For the supervisor. */
export function supplyInput(mailbox: SharedArrayBuffer, most: number): void {
  const { stdin } = process;
  const events = ["readable", "end", "error"];
  const answer = (): void => {
    const chunk = stdin.read(Math.min(most, stdin.readableLength) || undefined) as Buffer | null;
    if (!chunk && stdin.readable) return;
    for (const event of events) stdin.off(event, answer);
    const count = new Int32Array(mailbox, 0, 1);
    if (chunk) new Uint8Array(mailbox, HEADER).set(chunk);
    Atomics.store(count, 0, chunk?.length ?? 0);
    Atomics.notify(count, 0);
  };
  for (const event of events) stdin.on(event, answer);
  answer();
}
