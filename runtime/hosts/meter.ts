// What --stats measures. It wraps the transport, so a run without the flag pays nothing.
import { memoryUse } from "../fortran/memory";
import type { Figures, LineFigures } from "../parallel/ending";
import type { Places } from "../parallel/places";
import type { Channel, Transport } from "../parallel/transport";

const seconds = (): number => performance.now() / 1000;

const unformatted = (_error: Error, sites: NodeJS.CallSite[]): NodeJS.CallSite[] => sites;

/** The stack without its text, which would cost many times more. */
function callSites(): NodeJS.CallSite[] {
  const { prepareStackTrace } = Error;
  Error.prepareStackTrace = unformatted;
  const sites = new Error().stack as unknown as NodeJS.CallSite[];
  Error.prepareStackTrace = prepareStackTrace;
  return sites;
}

export class Meter implements Transport {
  readonly broadcast?: Transport["broadcast"];
  private readonly lines = new Map<string, LineFigures>();
  private readonly totals = { messages: 0, bytesSent: 0 };
  private readonly started = seconds();
  private sampled = this.started;
  private waitSeconds = 0;

  constructor(
    private readonly inner: Transport,
    private readonly places: Places,
    rank: number,
    size: number,
  ) {
    if (inner.broadcast)
      this.broadcast = (root, bytes) => {
        if (root === rank) this.charge(size - 1, bytes.length);
        this.waiting(() => inner.broadcast!(root, bytes));
      };
  }

  exchange(channel: Channel, to: number, bytes: Uint8Array, from: number, into: Uint8Array): void {
    if (bytes.length > 0) this.charge(1, bytes.length);
    this.waiting(() => this.inner.exchange(channel, to, bytes, from, into));
  }

  nextSender(channel: Channel): number {
    return this.waiting(() => this.inner.nextSender(channel));
  }

  pendingSender(channel: Channel): number | undefined {
    return this.inner.pendingSender(channel);
  }

  nextLength(channel: Channel, from: number): number {
    return this.waiting(() => this.inner.nextLength(channel, from));
  }

  /** Called from an interrupt: the time since the last one goes to the line that is running. */
  sample(): void {
    const now = seconds();
    const line = this.lineHere();
    if (line) line.seconds += now - this.sampled;
    this.sampled = now;
  }

  figures(): Figures {
    return {
      ...this.totals,
      peakArrayBytes: memoryUse.peakBytes,
      seconds: seconds() - this.started,
      waitSeconds: this.waitSeconds,
      lines: [...this.lines.values()].sort((a, b) => (a.file === b.file ? a.line - b.line : a.file < b.file ? -1 : 1)),
    };
  }

  private charge(messages: number, bytesEach: number): void {
    for (const cost of [this.totals, this.lineHere()]) {
      if (!cost) continue;
      cost.messages += messages;
      cost.bytesSent += messages * bytesEach;
    }
  }

  private waiting<T>(action: () => T): T {
    const start = seconds();
    const result = action();
    this.waitSeconds += seconds() - start;
    return result;
  }

  private lineHere(): LineFigures | undefined {
    for (const site of callSites()) {
      const place = this.places.at(site.getFileName() ?? "", () => site.getLineNumber()!);
      if (!place) continue;
      const { file, line } = place;
      const key = `${line} ${file}`;
      if (!this.lines.has(key)) this.lines.set(key, { file, line, seconds: 0, messages: 0, bytesSent: 0 });
      return this.lines.get(key);
    }
    return undefined;
  }
}
