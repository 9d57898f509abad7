// One line on a terminal that says what a long translation is doing.
import fs from "node:fs";

const QUIET_MILLISECONDS = 1000;
const REDRAW_MILLISECONDS = 100;
const ERASE_LINE = "\r\x1b[K";

export class Progress {
  private readonly start = performance.now();
  private isShown = false;
  /** The last line's step without its numbers, and when it was drawn. */
  private last = { kind: "", elapsed: 0 };

  show(step: string): void {
    const elapsed = performance.now() - this.start;
    if (elapsed < QUIET_MILLISECONDS || !process.stderr.isTTY || process.env.TERM === "dumb") return;
    const kind = step.replace(/\d+/g, "");
    if (kind === this.last.kind && elapsed - this.last.elapsed < REDRAW_MILLISECONDS) return;
    this.last = { kind, elapsed };
    const line = `hpf2ts: ${Math.floor(elapsed / 1000)} s: ${step.replace(/\p{Cc}/gu, "?")}`;
    fs.writeSync(2, ERASE_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
    this.isShown = true;
  }

  clear(): void {
    if (this.isShown) fs.writeSync(2, ERASE_LINE);
    this.isShown = false;
  }
}
