// How the tables describe arguments.
// An argument is `keyword:types/ranks`. The types are i, r, z (complex), l, c (character) or * (any). The ranks are
// digits, or + for any array; with none, any rank will do. Marks: `?` after the keyword, it is optional; `!`, the
// procedure defines it; `=` before the types, it is converted to agree with the others so marked. The type n is an
// integer that is converted to the default kind.

export interface Parameter {
  keyword: string;
  types: string;
  ranks?: string;
  optional: boolean;
  defined: boolean;
  agrees: boolean;
}

export const rowsOf = (table: string): string[][] =>
  table
    .trim()
    .split(/\s*[|\n]\s*/)
    .map((row) => row.split(" "));

export function parseParameter(word: string): Parameter {
  const [marked, types, ranks] = word.split(/[:/]/);
  return {
    keyword: marked.replace(/[?!]/g, ""),
    types,
    ranks,
    optional: marked.includes("?"),
    defined: marked.includes("!"),
    agrees: types.startsWith("="),
  };
}
