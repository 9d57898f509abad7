import * as path from "pathe";
import type { FileReader } from "../base/options";

/** Reads from these files alone, never from the disk. */
export function inMemory(files: Map<string, Uint8Array>): FileReader {
  const byPath = new Map([...files].map(([name, contents]) => [path.normalize(name), contents]));
  return {
    read: (file) => byPath.get(path.normalize(file)),
    list(folder) {
      const below = [...byPath.keys()].map((file) => path.relative(folder, file).split("/")[0]);
      return [...new Set(below)].filter((name) => name !== "..");
    },
  };
}
