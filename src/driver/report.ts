// Diagnostics as people and editors read them.
import colours from "picocolors";
import stringWidth from "string-width";
import { type Diagnostic, type Location, plainDiagnostic } from "../base/diagnostics";

export type Style = "plain" | "colour" | "json";

const MOST_ERRORS = 50;
const SHOWN_COLUMNS = 160;
const TINTS = { error: "red", warning: "yellow", note: "cyan" } as const;

/** Text from a file must not steer the terminal. */
const harmless = (text: string): string => text.replace(/[^\P{Cc}\t]/gu, "?");

/** The source line, or the part of a long one around the column, over a mark. */
function excerpt({ file, line, column }: Location, mark: string): string {
  const whole = harmless(file.lines[line - 1] ?? "");
  const from = column > SHOWN_COLUMNS ? column - SHOWN_COLUMNS / 2 : 0;
  const text = whole.slice(from, from + SHOWN_COLUMNS);
  const indent = text.slice(0, column - 1 - from).replace(/[^\t]+/g, (run) => " ".repeat(stringWidth(run)));
  return `${text}\n${indent}${mark}\n`;
}

function describe(style: Style, severity: keyof typeof TINTS, message: string, location?: Location): string {
  const paint = colours.createColors(style === "colour");
  const tinted = (text: string): string => paint.bold(paint[TINTS[severity]](text));
  const place = location ? `${harmless(location.file.path)}:${location.line}:${location.column}:` : "hpf2ts:";
  const heading = `${paint.bold(place)} ${tinted(`${severity}:`)} ${message.split("\n").map(harmless).join("\n")}\n`;
  return location ? heading + excerpt(location, tinted("^")) : heading;
}

/** Warnings of one group are shown once, with a count. JSON has them all. */
export function report(diagnostics: Diagnostic[], style: Style): string {
  if (style === "json") return `${JSON.stringify(diagnostics.map(plainDiagnostic))}\n`;
  const groups = new Map<unknown, Diagnostic[]>();
  for (const diagnostic of diagnostics) {
    const key = (diagnostic.severity === "warning" && diagnostic.group) || diagnostic;
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(diagnostic);
  }
  let [text, errors] = ["", 0];
  for (const [{ severity, message, location, notes }, ...alike] of groups.values()) {
    if (severity === "error" && ++errors > MOST_ERRORS) continue;
    const more = alike.length > 0 ? ` (and ${alike.length} more like it)` : "";
    text += describe(style, severity, message + more, location);
    for (const note of notes) text += describe(style, "note", note.message, note.location);
  }
  return errors > MOST_ERRORS ? text + describe(style, "note", `${errors - MOST_ERRORS} more errors follow`) : text;
}
