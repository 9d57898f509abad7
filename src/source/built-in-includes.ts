// Headers that compilers and libraries install. Ours outrank files of the same names, which describe another system.
import { utf8Of } from "./encoding";
import { MPIF_H } from "./mpi-header";

const HEADERS = new Map([
  // What it declares (ETIME, GETARG and the like) is known as intrinsic.
  ["lib3f.h", ""],
  ["mpif.h", MPIF_H],
]);

export const isBuiltInInclude = (path: string): boolean => HEADERS.has(path.toLowerCase());

export function builtInInclude(name: string): Uint8Array | undefined {
  const text = HEADERS.get(name.toLowerCase());
  return text === undefined ? undefined : utf8Of(text);
}
