// Writes the page. Only an earlier report is replaced, so that a slip of the hand cannot cost a source file.
import fs from "node:fs";
import { CompileError } from "../base/diagnostics";

export const GENERATOR = '<meta name="generator" content="hpf2ts explain">';

export function writePage(path: string, page: string | Uint8Array): void {
  try {
    const old = fs.statSync(path, { throwIfNoEntry: false });
    if (old?.isFile() && old.size > 0 && !fs.readFileSync(path, "latin1").slice(0, 300).includes(GENERATOR)) {
      throw new CompileError(undefined, `'${path}' is not a report of hpf2ts; name another file, or remove it`);
    }
    fs.writeFileSync(path, page);
  } catch (error) {
    if (!(error instanceof Error && "code" in error)) throw error;
    throw new CompileError(
      undefined,
      `cannot write '${path}': ${/^\w+: ([^,]+)/.exec(error.message)?.[1] ?? error.message}`,
    );
  }
}
