// What is known of each source line, and that as text.
import * as path from "pathe";
import type { Location, SourceFile } from "../base/diagnostics";
import type { Remark } from "../passes/remarks";
import { balanceOf, counted, duration, type LineFigures, percentage, type Run, volume } from "./figures";

export interface Note extends Omit<Remark, "kind"> {
  /** "scalar" is for a loop that is not vectorised. */
  kind: Remark["kind"] | "vectorised" | "scalar";
}

export interface AnnotatedFile {
  source: SourceFile;
  /** By line. */
  notes: Map<number, Note[]>;
  figures: Map<number, LineFigures>;
}

export class Report {
  /** By path, since an include file is read anew for each unit. */
  readonly files = new Map<string, AnnotatedFile>();

  constructor(readonly run?: Run) {}

  fileOf({ file: source }: Location): AnnotatedFile {
    let file = this.files.get(source.path);
    if (file) return file;
    const isHere = ({ file, line }: LineFigures): boolean =>
      file === path.basename(source.path) && line <= source.lines.length;
    const figures = new Map(this.run?.lines.filter(isHere).map((entry) => [entry.line, entry]));
    this.files.set(source.path, (file = { source, notes: new Map(), figures }));
    return file;
  }

  add(note: Note): void {
    const { notes } = this.fileOf(note.location);
    const known = notes.get(note.location.line) ?? [];
    if (!known.some(({ message }) => message === note.message)) notes.set(note.location.line, [...known, note]);
  }
}

export function trafficText({ messages, bytesSent }: LineFigures): string {
  return messages > 0 ? `${counted(messages, "message")}, ${volume(bytesSent)}` : "";
}

function costText(figures: LineFigures, run: Run): string {
  const time = `${duration(figures.seconds)} (${percentage(figures.seconds, run.seconds)}% of the run)`;
  return `cost: ${[time, trafficText(figures)].filter(Boolean).join(", ")}`;
}

/** Text from a file must not steer a terminal, or break a page's lines. */
export const printable = (text: string): string => text.replace(/[^\P{Cc}\t]/gu, "\ufffd");

/** A `file:line: remark` line for each remark. */
export function reportText({ files, run }: Report): string {
  const lines = [...files.values()].flatMap(({ source, notes, figures }) =>
    [...new Set([...notes.keys(), ...figures.keys()])]
      .sort((a, b) => a - b)
      .flatMap((line) => {
        const remarks = (notes.get(line) ?? []).map(({ message }) => message);
        if (figures.has(line)) remarks.push(costText(figures.get(line)!, run!));
        return remarks.map((remark) => `${source.path}:${line}: ${remark}`);
      }),
  );
  if (run) lines.push(`the run: ${balanceOf(run)}`);
  return lines.map((line) => `${printable(line)}\n`).join("");
}
