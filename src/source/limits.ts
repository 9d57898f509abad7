/** Well above real use. Beyond them a file is refused at once, instead of exhausting time or memory. */
export const LIMITS = {
  fileBytes: 16 << 20,
  /** In one file with all that it includes. */
  lines: 1_000_000,
  statementCharacters: 200_000,
  parentheses: 250,
  includeDepth: 50,
  macroDepth: 100,
  /** What the macros of one file may expand to. */
  macroTokens: 2_000_000,
  fixedLineLength: 1000,
};
