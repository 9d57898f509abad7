// Ties printed statements to their Fortran lines, and functions to their procedures, without leaving a trace in the
// text. A place in the text is known by the count of words after it, which neither formatting nor a heading changes.
import type { Location } from "../../base/diagnostics";
import type { Procedure } from "../../spmd/ir";

/** Strings and comments are printed without control characters, so these cannot be the user's. */
const [OPEN, OPENED, CLOSE] = ["\x01", "\x02", "\x03"];
const MARK = new RegExp(`${OPEN}(\\d+)${OPENED}|${CLOSE}`, "g");
const WORD = /(?<![\w$])[A-Za-z_$][\w$]*/g;

/** Where a statement begins, or where the one around it takes over again. */
export interface Mark {
  wordsAfter: number;
  location?: Location;
  begins: boolean;
  /** Its line uses something that may be unallocated, null or absent. */
  isUnchecked?: boolean;
}

/** Where a procedure's function lies. */
export interface FunctionSpan {
  procedure: Procedure;
  /** The words from its keyword `function` to the end of the text. */
  wordsFromStart: number;
  wordsAfter: number;
  /** Those that follow its last word. */
  closingBraces: number;
}

let subjects: (Location | Procedure)[] = [];

const isProcedure = (subject: Location | Procedure): subject is Procedure => "body" in subject;

export const countWords = (text: string): number => text.match(WORD)?.length ?? 0;

export const wordOffsets = (text: string): number[] => Array.from(text.matchAll(WORD), ({ index }) => index);

/** Every statement's text passes through here with its location, and every function's with its procedure. */
export function marked(subject: Location | Procedure | undefined, text: string): string {
  return subject && text ? `${OPEN}${subjects.push(subject) - 1}${OPENED}${text}${CLOSE}` : text;
}

/** Takes the marks out of the texts, which are all that has been printed since the last call. */
export function collectMarks(printed: string[]): { texts: string[]; marks: Mark[]; functions: FunctionSpan[] } {
  const marks: Mark[] = [];
  const functions: FunctionSpan[] = [];
  const locations: Location[] = [];
  /** For each mark that is open, its span if it is a function's. */
  const open: (FunctionSpan | undefined)[] = [];
  let [words, closingBraces] = [0, 0];
  const pass = (piece: string): void => {
    const offsets = wordOffsets(piece);
    words += offsets.length;
    closingBraces = (offsets.length > 0 ? 0 : closingBraces) + piece.slice(offsets.at(-1)).split("}").length - 1;
  };
  const begin = (subject: Location | Procedure): void => {
    if (isProcedure(subject)) {
      functions.push({ procedure: subject, wordsFromStart: -words, wordsAfter: 0, closingBraces: 0 });
      open.push(functions.at(-1));
      return;
    }
    open.push(undefined);
    locations.push(subject);
    marks.push({ wordsAfter: -words, location: subject, begins: true });
  };
  const end = (): void => {
    const span = open.pop();
    if (span) return void Object.assign(span, { wordsAfter: -words, closingBraces });
    locations.pop();
    marks.push({ wordsAfter: -words, location: locations.at(-1), begins: false });
  };
  const texts = printed.map((text) => {
    let from = 0;
    const clean = text.replace(MARK, (whole, id: string | undefined, at: number) => {
      pass(text.slice(from, at));
      from = at + whole.length;
      if (id === undefined) end();
      else begin(subjects[Number(id)]);
      return "";
    });
    pass(text.slice(from));
    return clean;
  });
  for (const place of [...marks, ...functions]) place.wordsAfter += words;
  for (const span of functions) span.wordsFromStart += words;
  subjects = [];
  return { texts, marks, functions };
}
