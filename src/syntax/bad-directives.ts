// What --ignore-bad-directives makes of an error in a directive, and what the error says without it.
import type { Diagnostic, Diagnostics, Location } from "../base/diagnostics";
import { sentinelOf } from "../source/cards";
import type { TextFile } from "../source/lines";

export function isOnDirective(location: Location | undefined): boolean {
  const text = location?.file.lines[location.line - 1];
  return text !== undefined && sentinelOf(text, (location!.file as TextFile).form) !== undefined;
}

const directiveErrors = (diagnostics: Diagnostic[]): Diagnostic[] =>
  diagnostics.filter(
    ({ severity, location, isExtension }) => severity === "error" && !isExtension && isOnDirective(location),
  );

export const leftOutText = (text: string): string => `${text} (this is left out)`;

export function adviseIgnoring(diagnostics: Diagnostic[]): void {
  for (const error of directiveErrors(diagnostics))
    error.message += " (--ignore-bad-directives leaves such a directive out)";
}

/** Makes warnings of the errors so far, whose lines the parser has left out. Gives their places. */
export function forgiveDirectives(diagnostics: Diagnostics): Location[] {
  const errors = directiveErrors(diagnostics.all);
  for (const error of errors) Object.assign(error, { severity: "warning", message: leftOutText(error.message) });
  diagnostics.hasErrors = diagnostics.all.some(({ severity }) => severity === "error");
  return errors.map(({ location }) => location!);
}
