/** What the flags say about a translation. */
export interface CompileOptions {
  includeDirectories?: string[];
  defines?: Record<string, string>;
  preprocess?: boolean;
  sourceForm?: "fixed" | "free";
  fixedLineLength?: number;
  /** For comments and messages, where the bytes do not tell. */
  encoding?: string;
  /** `-r8`: default REAL is double precision. */
  real8?: boolean;
  strict?: boolean;
  runtimeChecks?: boolean;
  /** False leaves out the WebAssembly twins. */
  wasm?: boolean;
}

/** Where sources and include files come from: the disk, or memory. */
export interface FileReader {
  /** Undefined if there is no such file. */
  read(path: string): Uint8Array | undefined;
  /** The names in a directory, for includes whose letter case differs. */
  list(directory: string): string[];
}
