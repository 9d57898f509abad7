// What linking needs of the platform on which the compiler runs.
import type { Diagnostics } from "../base/diagnostics";
import type { CompileOptions, FileReader } from "../base/options";

export interface Input {
  path: string;
  contents: Uint8Array;
}

export interface Script {
  code: string;
  exports: string[];
}

export interface Library {
  /** Within the output's folder of foreign files, unless it is the system's. */
  name: string;
  /** Those of the wanted symbols that it has. */
  symbols: string[];
  /** The libraries that are loaded with it, and share their symbols with it alone. */
  companions?: string[];
}

export interface NativeCode {
  /** By name. */
  files: Map<string, Uint8Array>;
  /** In the order in which they must be loaded. */
  libraries: Library[];
  tables: SymbolTable[];
}

export interface SymbolTable {
  /** As the user named it. */
  file: string;
  defined: Set<string>;
  needed: string[];
}

export interface NativeTools {
  /** Makes shared libraries of C files and libraries, and finds out which of the `wanted` symbols each has. */
  nativeCode(
    inputs: Input[],
    wanted: string[],
    hasLocalProcedures: boolean,
    reader: FileReader,
    options: CompileOptions,
  ): NativeCode;
  /** The system's own libraries, likewise. */
  standardLibraries(wanted: string[]): Library[];
  /** What an output folder needs in order to call C or MPI, by path. */
  koffiFiles(): Map<string, Uint8Array>;
}

export interface ForeignTools {
  /** Makes one module of a TypeScript or JavaScript file. Undefined if there were errors. */
  bundleScript(
    file: string,
    contents: Uint8Array,
    reader: FileReader,
    options: CompileOptions,
    diagnostics: Diagnostics,
  ): Promise<Script | undefined>;
  /** Absent in a browser. */
  native?: NativeTools;
}
