// What --stats measures. It wraps the transport, so a run without the flag pays nothing.
import { memoryUse } from "../fortran/memory";
import type { Figures, LineFigures } from "./ending";
import type { Places } from "./places";
import type { Channel, Transport } from "./transport";

type Cost = Omit<LineFigures, "file" | "line">;

const seconds = (): number => performance.now() / 1000;

export class Meter implements Transport {
  readonly broadcast?: Transport["broadcast"];
  /** By the text of the stack, which is resolved only at the end. */
  private readonly costs = new Map<string, Cost>();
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

  /** Called from an interrupt: the time since the last one goes to the line that is running. */
  sample(): void {
    const now = seconds();
    this.costHere().seconds += now - this.sampled;
    this.sampled = now;
  }

  figures(): Figures {
    const totals = { messages: 0, bytesSent: 0 };
    const lines = new Map<string, LineFigures>();
    for (const [stack, cost] of [...this.costs]) {
      totals.messages += cost.messages;
      totals.bytesSent += cost.bytesSent;
      const frame = this.places.frames(stack).at(0);
      if (!frame) continue;
      const key = `${frame.line} ${frame.file}`;
      const line = lines.get(key) ?? { file: frame.file, line: frame.line, seconds: 0, messages: 0, bytesSent: 0 };
      for (const field of ["seconds", "messages", "bytesSent"] as const) line[field] += cost[field];
      lines.set(key, line);
    }
    return {
      ...totals,
      peakArrayBytes: memoryUse.peakBytes,
      seconds: seconds() - this.started,
      waitSeconds: this.waitSeconds,
      lines: [...lines.values()].sort((a, b) => (a.file === b.file ? a.line - b.line : a.file < b.file ? -1 : 1)),
    };
  }

  private charge(messages: number, bytesEach: number): void {
    const cost = this.costHere();
    cost.messages += messages;
    cost.bytesSent += messages * bytesEach;
  }

  private waiting<T>(action: () => T): T {
    const start = seconds();
    const result = action();
    this.waitSeconds += seconds() - start;
    return result;
  }

  private costHere(): Cost {
    const stack = new Error().stack ?? "";
    let cost = this.costs.get(stack);
    if (!cost) this.costs.set(stack, (cost = { seconds: 0, messages: 0, bytesSent: 0 }));
    return cost;
  }
}
