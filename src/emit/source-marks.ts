// Ties printed statements to their Fortran lines.
import type { Location } from "../diagnostics";

/** Every statement's text passes through here. */
export function marked(_location: Location | undefined, text: string): string {
  return text;
}
