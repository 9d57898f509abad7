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

/** The routines of the Unix library that give a status, either as functions or through one more argument. */
export const UNIX_ROUTINES = `
access name:c/0 mode:c/0 | chmod name:c/0 mode:c/0 | chdir name:c/0 | getcwd c!:c/0 | unlink path:c/0
rename path1:c/0 path2:c/0 | link path1:c/0 path2:c/0 | symlnk path1:c/0 path2:c/0
stat name:c/0 values!:i/1 | lstat name:c/0 values!:i/1 | fstat unit:n/0 values!:i/1
fseek unit:n/0 offset:i/0 whence:n/0 | fgetc unit:n/0 c!:c/0 | fputc unit:n/0 c:c/0
fget c!:c/0 | fput c:c/0 | getc c!:c/0 | putc c:c/0 | system command:c/0 | hostnm name!:c/0`;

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
