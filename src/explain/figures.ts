// The figures of a run, from the file that --stats wrote.
import { messages } from "../base/catalogue";
import { CompileError } from "../base/diagnostics";

export interface Cost {
  seconds: number;
  messages: number;
  bytesSent: number;
}

export interface ProcessorFigures extends Cost {
  waitSeconds: number;
  peakArrayBytes: number;
}

/** `seconds` is that of the slowest processor, waiting included; the counts are totals. */
export interface LineFigures extends Cost {
  /** Without its folder. */
  file: string;
  line: number;
}

export interface Run {
  processors: ProcessorFigures[];
  /** The costliest first. */
  lines: LineFigures[];
  seconds: number;
}

type Entry = Record<string, unknown>;

const isEntry = (value: unknown): value is Entry => typeof value === "object" && value !== null;

export function parseRun(path: string, text: string): Run {
  const refuse = (): never => {
    throw new CompileError(undefined, messages.notAStatsFile(path));
  };
  const entries = (value: unknown): Entry[] => (Array.isArray(value) && value.every(isEntry) ? value : refuse());
  const figure = (value: unknown = 0): number =>
    typeof value === "number" && value >= 0 && value < Infinity ? value : refuse();
  const costOf = (entry: Entry): Cost => ({
    seconds: figure(entry.seconds),
    messages: figure(entry.messages),
    bytesSent: figure(entry.bytesSent),
  });

  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch {
    refuse();
  }
  const reports = entries(isEntry(parsed) && parsed.processors);
  if (reports.length === 0) refuse();
  const lines = new Map<string, LineFigures>();
  for (const entry of reports.flatMap((report) => entries(report.lines ?? []))) {
    const [file, line, cost] = [String(entry.file), figure(entry.line), costOf(entry)];
    const total = lines.get(`${line}:${file}`);
    if (!total) lines.set(`${line}:${file}`, { file, line, ...cost });
    else {
      total.seconds = Math.max(total.seconds, cost.seconds);
      total.messages += cost.messages;
      total.bytesSent += cost.bytesSent;
    }
  }
  const processors = reports.map((report) => ({
    ...costOf(report),
    waitSeconds: figure(report.waitSeconds),
    peakArrayBytes: figure(report.peakArrayBytes),
  }));
  return {
    processors,
    lines: [...lines.values()].sort((a, b) => b.seconds - a.seconds || b.bytesSent - a.bytesSent),
    seconds: Math.max(...processors.map(({ seconds }) => seconds)),
  };
}

export const busySeconds = ({ seconds, waitSeconds }: ProcessorFigures): number => Math.max(0, seconds - waitSeconds);

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

export function duration(seconds: number): string {
  return seconds >= 1 ? `${seconds.toFixed(2)} s` : `${Math.round(1000 * seconds)} ms`;
}

export function volume(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${["B", "kB", "MB", "GB", "TB"][power]}`;
}

export const percentage = (part: number, whole: number): number =>
  whole > 0 ? Math.min(100, Math.round((100 * part) / whole)) : 0;

/** How evenly the work was shared. */
export function balanceOf({ processors, seconds }: Run): string {
  const heading = `${duration(seconds)} on ${counted(processors.length, "processor")}`;
  const busy = processors.map(busySeconds);
  const [most, mean] = [Math.max(...busy), busy.reduce((a, b) => a + b) / busy.length];
  if (processors.length === 1 || most === 0) return heading;
  const waiting = percentage(
    processors.reduce((sum, { waitSeconds }) => sum + waitSeconds, 0),
    seconds * processors.length,
  );
  return `${heading}; processor ${busy.indexOf(most)} did ${(most / mean).toFixed(2)} times the mean work, and ${waiting}% of the time went in waiting for messages`;
}
