/** What the flags say about a translation. */
export interface CompileOptions {
  /** `-I`: where to look for include files, after the folder of the file that names them. */
  includeDirectories?: string[];
  /** `-D`: the preprocessor's macros, by name. */
  defines?: Record<string, string>;
  /** `-cpp`: preprocess every file, whatever its suffix. */
  preprocess?: boolean;
  /** How to read files that are neither UTF-8 nor UTF-16, such as "shift_jis". By default it is guessed. */
  encoding?: string;
  sourceForm?: "fixed" | "free";
  /** The last column of fixed form: 72 by default, and 0 for no limit. */
  fixedLineLength?: number;
  /** `-r8`: default REAL is double precision. */
  real8?: boolean;
  /** `-i8`: default INTEGER and LOGICAL have 8 bytes. */
  integer8?: boolean;
  /** `--save`: local variables keep their values between calls. */
  save?: boolean;
  /** `--ignore-bad-directives`: a faulty directive gets a warning and is left out. */
  ignoreBadDirectives?: boolean;
  /** `--backslash`: a backslash in a character constant begins an escape. */
  backslash?: boolean;
  /** Extensions are errors. */
  strict?: boolean;
  /** Check subscripts, allocation, INDEPENDENT and the promises of extrinsic procedures while running. */
  runtimeChecks?: boolean;
  /** `-O0` is false: no pass that only optimises, and no twins. */
  optimize?: boolean;
  /** `--skip-pass`: the optimisations to leave out. */
  skipPasses?: string[];
  /** `--dump-after`: the one file made is then the IR after this pass. */
  dumpAfter?: string;
  /** Verify the IR after every pass, to find faults of the compiler itself. */
  verify?: boolean;
  /** False leaves out the WebAssembly twins. */
  wasm?: boolean;
  /** False leaves the TypeScript without indentation, which is quicker. */
  format?: boolean;
  /** The byte order of unformatted files that are opened without `CONVERT=`. */
  convert?: "big-endian" | "little-endian";
  /** Carry what the MPI transport needs. */
  mpi?: boolean;
  /** Make functions of the modules' public procedures, instead of a program. */
  library?: boolean;
  target?: "node" | "browser";
}

/** Where sources and include files come from: the disk, or memory. */
export interface FileReader {
  /** Undefined if there is no such file. */
  read(path: string): Uint8Array | undefined;
  /** The names in a folder, for finding an include file whose letter case differs. */
  list?(folder: string): string[];
}

/** What a translation makes, by path within the output folder. */
export type OutputFiles = Map<string, string | Uint8Array>;
