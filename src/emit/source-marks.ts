// Ties printed statements to their Fortran lines, without leaving a trace in the text. A place in the text is known by
// the count of words after it, which neither formatting nor a heading changes.
import type { Location } from "../diagnostics";

/** Strings and comments are printed without control characters, so these cannot be the user's. */
const [OPEN, OPENED, CLOSE] = ["\x01", "\x02", "\x03"];
const MARK = new RegExp(`${OPEN}(\\d+)${OPENED}|${CLOSE}`, "g");
const WORD = /(?<![\w$])[A-Za-z_$][\w$]*/g;

/** Where a statement begins, or where the one around it takes over again. */
export interface Mark {
  wordsAfter: number;
  location?: Location;
  begins: boolean;
}

let locations: Location[] = [];

export const countWords = (text: string): number => text.match(WORD)?.length ?? 0;

/** Every statement's text passes through here. */
export function marked(location: Location | undefined, text: string): string {
  return location && text ? `${OPEN}${locations.push(location) - 1}${OPENED}${text}${CLOSE}` : text;
}

/** Runs a printer, and takes the marks out of its text. */
export function collectMarks(print: () => string): { text: string; marks: Mark[] } {
  const printed = print();
  const marks: Mark[] = [];
  const open: Location[] = [];
  const text = printed.replace(MARK, "");
  let [wordsAfter, from] = [countWords(text), 0];
  for (const { 0: whole, 1: id, index } of printed.matchAll(MARK)) {
    wordsAfter -= countWords(printed.slice(from, index));
    from = index + whole.length;
    if (id === undefined) open.pop();
    else open.push(locations[Number(id)]);
    marks.push({ wordsAfter, location: open.at(-1), begins: id !== undefined });
  }
  locations = [];
  return { text, marks };
}
