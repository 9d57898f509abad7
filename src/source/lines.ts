// Reads a file as physical lines, and tells fixed form from free.
import { CompileError, type Location, type SourceFile } from "../diagnostics";
import type { CompileOptions } from "../options";

export interface PhysicalLine {
  /** One character per byte, so that character constants keep their bytes. */
  text: string;
  file: SourceFile;
  line: number;
}

export type SourceForm = "fixed" | "free";

function bytesAsText(bytes: Uint8Array): string {
  const utf16 = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.subarray(0, 2).join()];
  const buffer = utf16 ? Buffer.from(new TextDecoder(utf16).decode(bytes)) : Buffer.from(bytes);
  return buffer
    .toString("latin1")
    .replace(/^\xef\xbb\xbf/, "")
    .split("\x1a")[0];
}

/** Bytes as people read them: UTF-8 where they are that, else Latin-1. */
export function legible(bytes: string): string {
  const decoded = Buffer.from(bytes, "latin1").toString("utf8");
  return (decoded.includes("\ufffd") ? bytes : decoded).replace(/[^\P{Cc}\t]/gu, " ");
}

export function physicalLines(path: string, bytes: Uint8Array, from?: Location): PhysicalLine[] {
  const text = bytesAsText(bytes);
  if (text.includes("\0")) throw new CompileError(from, `'${path}' is not a text file`);
  const lines = text.replaceAll("\f", "").split(/\r\n|\r|\n/);
  const file = { path, lines: lines.map(legible) };
  return lines.map((line, index) => ({ text: line, file, line: index + 1 }));
}

export function sourceForm(path: string, lines: PhysicalLine[], options: CompileOptions): SourceForm {
  if (options.sourceForm) return options.sourceForm;
  const texts = lines.map(({ text }) => text).filter((text) => text.trim() !== "");
  const count = (pattern: RegExp): number => texts.filter((text) => pattern.test(text)).length;
  const startsEarly = count(/^(?: {1,4}[a-z]|[abe-z]|(?:contains|character|complex|do|double|data|dimension)\b.*::)/i);
  const endsWithAmpersand = texts.filter(
    (text) => /^[^c*!][^!]*&\s*$/i.test(text) && text.lastIndexOf("&") < 72,
  ).length;
  const free = startsEarly + endsWithAmpersand;
  if (free > 0) return "free";
  const fixed = count(/^(?:[c*](?:\s*$|[-=*]{2}|hpf\$|\s+[^=(%\s])| {5}[^\sa-z0!])/i);
  return fixed > 0 || /\.(f|for|ftn)$/i.test(path) ? "fixed" : "free";
}
