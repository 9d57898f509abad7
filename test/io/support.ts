// The I/O runtime in this process, on files in memory.
import { useFileSystem } from "../../runtime/io/files/file-system";
import { MemoryFileSystem } from "../../runtime/io/files/memory-file-system";
import { closeAll } from "../../runtime/io/files/units";

export const EVERY_CONDITION = { catchesError: true, catchesEnd: true, catchesEor: true };

export function freshFiles(files = {}) {
  closeAll();
  const system = new MemoryFileSystem({ files, onOutput() {} });
  useFileSystem(system);
  return system;
}

/** Mulberry32. */
export function seeded(seed) {
  const below = (limit) => {
    seed = (seed + 0x6d2b79f5) | 0;
    let mixed = Math.imul(seed ^ (seed >>> 15), seed | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return Math.floor((((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32) * limit);
  };
  return { below, pick: (choices) => choices[below(choices.length)] };
}
