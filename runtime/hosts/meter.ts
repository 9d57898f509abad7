// What --stats measures. It wraps the transport, so a run without the flag pays nothing.
import { memoryUse } from "../fortran/memory";
import type { Figures, LineFigures } from "../parallel/ending";
import type { Place, Places } from "../parallel/places";
import { Channel, type Transport } from "../parallel/transport";

const seconds = (): number => performance.now() / 1000;

const unformatted = (_error: Error, sites: NodeJS.CallSite[]): NodeJS.CallSite[] => sites;

/** The stack without its text, which would cost many times more. Engines other than V8 give the text. */
function callSites(): NodeJS.CallSite[] | string {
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
  private started = seconds();
  private sampled = this.started;
  private waitSeconds = 0;

  constructor(
    private readonly inner: Transport,
    private readonly places: Places,
    private readonly rank: number,
    private readonly size: number,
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

  /** Waits for all the processors and starts the clock again, so that a short run's figures are not those of loading. */
  startTogether(): void {
    const { rank, size } = this;
    for (let step = 1; step < size; step *= 2)
      this.inner.exchange(
        Channel.compiler,
        (rank + step) % size,
        new Uint8Array(1),
        (rank + size - step) % size,
        new Uint8Array(1),
      );
    [this.started, this.waitSeconds] = [seconds(), 0];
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

  private placeHere(): Place | undefined {
    const sites = callSites();
    if (typeof sites === "string") return this.places.frames(sites).at(0);
    for (const site of sites) {
      const place = this.places.at(site.getFileName() ?? "", () => site.getLineNumber()!);
      if (place) return place;
    }
    return undefined;
  }

  private lineHere(): LineFigures | undefined {
    const place = this.placeHere();
    if (!place) return undefined;
    const { file, line } = place;
    const key = `${line} ${file}`;
    if (!this.lines.has(key)) this.lines.set(key, { file, line, seconds: 0, messages: 0, bytesSent: 0 });
    return this.lines.get(key);
  }
}
