/** What the flags say about a translation. */
export interface CompileOptions {
  includeDirectories?: string[];
  sourceForm?: "fixed" | "free";
  fixedLineLength?: number;
  /** `-r8`: default REAL is double precision. */
  real8?: boolean;
  strict?: boolean;
  /** False leaves out the WebAssembly twins. */
  wasm?: boolean;
}

/** Where sources and include files come from: the disk, or memory. */
export interface FileReader {
  /** Undefined if there is no such file. */
  read(path: string): Uint8Array | undefined;
}
