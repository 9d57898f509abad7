// Ties printed statements to their Fortran lines, and functions to their procedures, without leaving a trace in the
// text. A place in the text is known by the count of words after it, which formatting does not change.
import type { Location } from "../../base/diagnostics";
import type { Procedure } from "../../spmd/ir";
import type { Declaration } from "./module-text";

/**
 * A mark is a comment with a control character. Strings and comments are printed without those, so it cannot
 * be the user's. The space after it keeps two marks from making `//`.
 */
const [STATEMENT, FUNCTION, END] = ["\x01", "\x02", "\x03"];
const MARK = new RegExp(`/\\*([${STATEMENT}${FUNCTION}${END}])(\\d*)\\*/ ?`, "g");
const WORD = /(?<![\w$])[A-Za-z_$][\w$]*/g;

export type Subject = Location | Procedure;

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
  /** The words from its first to the end of the text. */
  wordsFromStart: number;
  wordsAfter: number;
  /** Those that follow its last word. */
  closingBraces: number;
}

/** The marks and spans of a text, with each subject as its number. */
export interface Places {
  marks: (Omit<Mark, "location"> & { subject?: number })[];
  functions: (Omit<FunctionSpan, "procedure"> & { subject: number })[];
}

let subjects: Subject[] = [];

export const countWords = (text: string): number => text.match(WORD)?.length ?? 0;

export const wordOffsets = (text: string): number[] => Array.from(text.matchAll(WORD), ({ index }) => index);

export const withoutMarks = (text: string): string => text.replace(MARK, "");

const opening = (subject: Subject): string =>
  `/*${"body" in subject ? FUNCTION : STATEMENT}${subjects.push(subject) - 1}*/ `;
const CLOSING = `/*${END}*/ `;

/** Every statement's text passes through here with its location, and every function's with its procedure. */
export function marked(subject: Subject | undefined, text: string): string {
  return subject && text ? opening(subject) + text + CLOSING : text;
}

export function markedDeclaration(subject: Subject | undefined, declaration: Declaration): Declaration {
  const [before, after] = declaration.marks ?? ["", ""];
  return subject ? { ...declaration, marks: [opening(subject) + before, after + CLOSING] } : declaration;
}

/** The subjects of all that has been marked since the last call, by number. */
export function takeSubjects(): Subject[] {
  const taken = subjects;
  subjects = [];
  return taken;
}

/** Takes the marks out of a module's text. */
export function collectMarks(printed: string): { text: string; places: Places } {
  const { marks, functions }: Places = { marks: [], functions: [] };
  const statements: number[] = [];
  /** For each mark that is open, its span if it is a function's. */
  const open: (Places["functions"][number] | undefined)[] = [];
  let [words, closingBraces, from] = [0, 0, 0];
  const pass = (piece: string): void => {
    const offsets = wordOffsets(piece);
    words += offsets.length;
    closingBraces = (offsets.length > 0 ? 0 : closingBraces) + piece.slice(offsets.at(-1)).split("}").length - 1;
  };
  const begin = (kind: string, subject: number): void => {
    if (kind === FUNCTION) {
      functions.push({ subject, wordsFromStart: -words, wordsAfter: 0, closingBraces: 0 });
      open.push(functions.at(-1));
      return;
    }
    open.push(undefined);
    statements.push(subject);
    marks.push({ wordsAfter: -words, subject, begins: true });
  };
  const end = (): void => {
    const span = open.pop();
    if (span) return void Object.assign(span, { wordsAfter: -words, closingBraces });
    statements.pop();
    marks.push({ wordsAfter: -words, subject: statements.at(-1), begins: false });
  };
  const text = printed.replace(MARK, (whole, kind: string, subject: string, at: number) => {
    pass(printed.slice(from, at));
    from = at + whole.length;
    if (kind === END) end();
    else begin(kind, Number(subject));
    return "";
  });
  pass(printed.slice(from));
  for (const place of [...marks, ...functions]) place.wordsAfter += words;
  for (const span of functions) span.wordsFromStart += words;
  return { text, places: { marks, functions } };
}
