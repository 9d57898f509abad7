import fs from "node:fs";
import { messages } from "../../base/catalogue";
import { CompileError } from "../../base/diagnostics";
import type { FileReader } from "../../base/options";
import { LIMITS } from "../../base/limits";

function statusOf(file: string): fs.Stats | undefined {
  try {
    return fs.statSync(file);
  } catch {
    return undefined;
  }
}

export const disk: Required<FileReader> = {
  read(file) {
    const status = statusOf(file);
    if (!status?.isFile()) return undefined;
    if (status.size > LIMITS.fileBytes) throw new CompileError(undefined, messages.fileTooLarge(file));
    try {
      return fs.readFileSync(file);
    } catch (error) {
      throw new CompileError(undefined, messages.unreadableFile(file, (error as NodeJS.ErrnoException).code));
    }
  },
  list(folder) {
    try {
      return fs.readdirSync(folder).sort();
    } catch {
      return [];
    }
  },
};
