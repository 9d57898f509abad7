// The files that a command line names.
import fs from "node:fs";
import path from "node:path";
import { messages } from "../base/catalogue";
import { CompileError } from "../base/diagnostics";

/** Windows' shells leave wildcards to the program. A pattern that matches nothing stays, to be reported as missing. */
async function expanded(pattern: string): Promise<string[]> {
  if (!/[*?]/.test(pattern) || fs.existsSync(pattern)) return [pattern];
  const { convertPathToPattern, glob } = await import("tinyglobby");
  const escaped = convertPathToPattern(pattern).replace(/\\([*?])/g, "$1");
  const options = { absolute: path.isAbsolute(pattern), caseSensitiveMatch: process.platform !== "win32" };
  const matches = await glob(escaped, { ...options, expandDirectories: false });
  return matches.length > 0 ? matches.sort() : [pattern];
}

export async function sourcePaths(names: string[]): Promise<string[]> {
  const files = (await Promise.all(names.map(expanded))).flat();
  for (const file of files) {
    if (/\.(o|obj|a)$/.test(file)) throw new CompileError(undefined, messages.noObjectFiles(file));
    if (fs.existsSync(file) && fs.statSync(file).isDirectory())
      throw new CompileError(undefined, messages.folderAsSource(file, path.join(file, "*.f90")));
  }
  // Patterns such as `main.f *.f` name a file twice.
  return [...new Map(files.map((file) => [path.resolve(file), file])).values()];
}
