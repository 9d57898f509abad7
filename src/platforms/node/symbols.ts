// What an object file or a shared library defines and needs.
import { spawnSync } from "node:child_process";
import type { SymbolTable } from "../../foreign/tools";

/** Empty if the system has no `nm`. */
export function symbolTableOf(file: string, binary: string, isShared: boolean): SymbolTable {
  const isMachO = process.platform === "darwin";
  const flags = ["-g", "-P", ...(isShared && !isMachO ? ["-D"] : [])];
  const { stdout } = spawnSync("nm", [...flags, binary], { encoding: "latin1", maxBuffer: Infinity });
  const table: SymbolTable = { file, defined: new Set(), needed: [] };
  for (const [, written, type] of (stdout ?? "").matchAll(/^([^@\s]+)\S* (\w)/gm)) {
    const name = isMachO ? written.slice(1) : written;
    if (type === "U") table.needed.push(name);
    else table.defined.add(name);
  }
  return table;
}
