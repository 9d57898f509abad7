// How the processors' separate ends make one end of the program, with one message.
export const FAULT_STATUS = 2;
/** After a fault, how long the others get to run into it too, and so to write what came before it. */
export const GRACE_MILLISECONDS = 1200;
const MOST_LISTED = 16;

export type Outcome =
  | { kind: "finished" }
  | { kind: "stopped"; status: number; message: string; endsAll: boolean }
  /** `place` is "file:line". */
  | { kind: "fault" | "stranded"; message: string; place?: string };

export interface LineFigures {
  file: string;
  line: number;
  seconds: number;
  messages: number;
  bytesSent: number;
}

/** What `--stats` says of one processor. */
export interface Figures {
  messages: number;
  bytesSent: number;
  peakArrayBytes: number;
  seconds: number;
  waitSeconds: number;
  lines: LineFigures[];
}

export interface Report {
  rank: number;
  outcome: Outcome;
  figures?: Figures;
  /** What a library's procedure gave. */
  value?: unknown;
}

export interface Ending {
  kind: Outcome["kind"];
  status: number;
  /** For standard error; may be empty. */
  message: string;
  /** The processor whose outcome decided it. */
  rank: number;
}

export function endsAll(outcome: Outcome): boolean {
  return outcome.kind === "fault" || (outcome.kind === "stopped" && outcome.endsAll);
}

/** A cause comes before its effects: processors are stranded by a fault or a STOP, or else by a deadlock. */
function weight(outcome: Outcome): number {
  if (outcome.kind !== "stopped") return { fault: 6, stranded: 3, finished: 0 }[outcome.kind];
  return (outcome.endsAll ? 4 : 1) + Number(outcome.status !== 0);
}

const at = (place: string | undefined): string => (place ? `${place}: ` : "");

function deadlock(reports: readonly Report[]): string {
  const notes = reports
    .slice(0, MOST_LISTED)
    .map(({ rank, outcome }) =>
      outcome.kind === "stranded"
        ? `${at(outcome.place)}note: processor ${rank} ${outcome.message}`
        : `note: processor ${rank} has finished`,
    );
  if (reports.length > MOST_LISTED) notes.push(`note: and ${reports.length - MOST_LISTED} more processors`);
  return ["error: deadlock: no processor can go on", ...notes].join("\n");
}

/** Some reports may be missing. Among equals the lowest processor speaks, so that the message is the same each time. */
export function conclude(reports: readonly Report[]): Ending {
  const ordered = [...reports].sort((a, b) => a.rank - b.rank);
  const { rank, outcome } = ordered.reduce((best, next) => (weight(next.outcome) > weight(best.outcome) ? next : best));
  const { kind } = outcome;
  if (kind === "finished") return { kind, rank, status: 0, message: "" };
  if (kind === "stopped") return { kind, rank, status: outcome.status, message: outcome.message };
  const where = rank > 0 ? ` (on processor ${rank})` : "";
  const message = kind === "fault" ? `${at(outcome.place)}error: ${outcome.message}${where}` : deadlock(ordered);
  return { kind, rank, status: FAULT_STATUS, message };
}

/** Gathers the reports of one run, or of one call of a library. */
export class Roll {
  /** In the order of the processors. Those that were still busy when the grace ran out are missing. */
  readonly complete: Promise<Report[]>;
  private readonly reports = new Map<number, Report>();
  private readonly starting: Set<number>;
  private settle!: (reports: Report[]) => void;
  private timer?: ReturnType<typeof setTimeout>;

  constructor(private readonly size: number) {
    this.starting = new Set(Array.from({ length: size }, (_, rank) => rank));
    this.complete = new Promise((resolve) => (this.settle = resolve));
  }

  /** The grace does not run while a processor is still loading. */
  started(rank: number): void {
    this.starting.delete(rank);
    if (this.starting.size === 0 && [...this.reports.values()].some(({ outcome }) => endsAll(outcome)))
      this.timer ??= setTimeout(() => this.close(), GRACE_MILLISECONDS);
  }

  /** Only a processor's first report counts. */
  add(report: Report): void {
    if (this.reports.has(report.rank)) return;
    this.reports.set(report.rank, report);
    if (this.reports.size === this.size) this.close();
    else this.started(report.rank);
  }

  private close(): void {
    clearTimeout(this.timer);
    this.settle([...this.reports.values()].sort((a, b) => a.rank - b.rank));
  }
}
