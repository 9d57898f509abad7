/** Well above real use. Beyond them a file is refused at once, instead of exhausting time or memory. */
export const LIMITS = {
  fileBytes: 16 << 20,
  /** In one file with all that it includes. */
  lines: 1_000_000,
  statementCharacters: 200_000,
  parentheses: 250,
  constructs: 1000,
  /** Of one constant. */
  elements: 1 << 20,
  characters: 1 << 24,
  /** What one DATA statement names element by element. A whole array, or a run of one under an implied DO, counts as one. */
  dataElements: 1 << 20,
  /** Substrings and components, each of which takes a statement to set. */
  dataParts: 50_000,
  includeDepth: 50,
  macroDepth: 100,
  /** What the macros of one file may expand to. */
  macroTokens: 2_000_000,
  fixedLineLength: 1000,
};
