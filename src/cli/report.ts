import type { Diagnostic, Location } from "../diagnostics";

function describe(location: Location | undefined, severity: string, message: string): string {
  if (!location) return `hpf2ts: ${severity}: ${message}\n`;
  const { file, line, column } = location;
  const text = file.lines[line - 1] ?? "";
  return `${file.path}:${line}:${column}: ${severity}: ${message}\n${text}\n${text.slice(0, column - 1).replace(/[^\t]/g, " ")}^\n`;
}

/** Warnings of one group are shown once, with a count. */
export function report(diagnostics: Diagnostic[]): string {
  const texts = diagnostics.map((diagnostic) => {
    const { location, severity, message, notes, group } = diagnostic;
    const alike = group && severity === "warning" ? diagnostics.filter((other) => other.group === group) : [diagnostic];
    if (alike[0] !== diagnostic) return "";
    const more = alike.length > 1 ? ` (and ${alike.length - 1} more like it)` : "";
    return (
      describe(location, severity, message + more) +
      notes.map((note) => describe(note.location, "note", note.message)).join("")
    );
  });
  return texts.join("");
}
