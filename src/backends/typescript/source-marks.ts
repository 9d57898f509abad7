// Ties printed statements to their Fortran lines, without leaving a trace in the text. A place in the text is known by
// the count of words after it, which neither formatting nor a heading changes.
import type { Location } from "../../base/diagnostics";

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

/** Takes the marks out of the texts, which are all that has been printed since the last call. */
export function collectMarks(printed: string[]): { texts: string[]; marks: Mark[] } {
  const marks: Mark[] = [];
  const open: Location[] = [];
  let words = 0;
  const texts = printed.map((text) => {
    let from = 0;
    const clean = text.replace(MARK, (whole, id: string | undefined, at: number) => {
      words += countWords(text.slice(from, at));
      from = at + whole.length;
      if (id === undefined) open.pop();
      else open.push(locations[Number(id)]);
      marks.push({ wordsAfter: -words, location: open.at(-1), begins: id !== undefined });
      return "";
    });
    words += countWords(text.slice(from));
    return clean;
  });
  for (const mark of marks) mark.wordsAfter += words;
  locations = [];
  return { texts, marks };
}
