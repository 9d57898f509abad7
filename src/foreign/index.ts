// C and JavaScript files on the command line.
import type { Diagnostics } from "../diagnostics";
import type { CompileOptions, FileReader, OutputFiles } from "../options";
import type { Program } from "../spmd/ir";

export const isForeignFile = (file: string): boolean => /\.(c|so(\.\d+)*|dylib|m?[jt]s)$/.test(file);

export async function linkForeign(
  _program: Program,
  _paths: string[],
  _reader: FileReader,
  _options: CompileOptions,
  _diagnostics: Diagnostics,
): Promise<OutputFiles> {
  return new Map();
}
