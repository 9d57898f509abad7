// One line on a terminal that says what a long translation is doing.
import fs from "node:fs";

const QUIET_MILLISECONDS = 1000;
const ERASE_LINE = "\r\x1b[K";

export class Progress {
  private readonly start = performance.now();
  private isShown = false;

  show(step: string): void {
    const elapsed = performance.now() - this.start;
    if (elapsed < QUIET_MILLISECONDS || !process.stderr.isTTY || process.env.TERM === "dumb") return;
    const line = `hpf2ts: ${Math.floor(elapsed / 1000)} s: ${step.replace(/\p{Cc}/gu, "?")}`;
    fs.writeSync(2, ERASE_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
    this.isShown = true;
  }

  clear(): void {
    if (this.isShown) fs.writeSync(2, ERASE_LINE);
    this.isShown = false;
  }
}
