// Finds include files.
import * as path from "pathe";
import { messages } from "../base/catalogue";
import { CompileError, type Location, suggestion } from "../base/diagnostics";
import type { FileReader } from "../base/options";
import { builtInInclude } from "./built-in-includes";

export interface FoundFile {
  path: string;
  contents: Uint8Array;
}

/** The path as the folders spell it, for sources from a system that ignores letter case. */
function respelt(folder: string, name: string, reader: FileReader, place: Location): string {
  return name.split(/[\\/]/).reduce((parent, part) => {
    const fold = (text: string): string => text.normalize().toLowerCase();
    const alike = reader.list?.(parent).filter((entry) => fold(entry) === fold(part)) ?? [];
    if (alike.length > 1 && !alike.includes(part))
      throw new CompileError(place, messages.ambiguousInclude(name, alike[0], alike[1]));
    return path.join(parent, alike.length === 1 ? alike[0] : part);
  }, folder);
}

/** `given` are those of the folders that the user named. */
export function findInclude(
  name: string,
  searched: string[],
  reader: FileReader,
  place: Location,
  given: string[],
): FoundFile {
  const own = builtInInclude(name);
  if (own) return { path: name, contents: own };
  const folders = path.isAbsolute(name) ? [path.parse(name).root] : [...new Set(searched)];
  const spellings = [
    (folder: string): string => (path.isAbsolute(name) ? name : path.join(folder, name)),
    (folder: string): string => respelt(folder, name, reader, place),
  ];
  for (const spell of spellings) {
    for (const folder of folders) {
      const candidate = spell(folder);
      const contents = reader.read(candidate);
      if (contents) return { path: candidate, contents };
    }
  }

  const known = folders
    .flatMap((folder) => reader.list?.(folder) ?? [])
    .filter((entry) => !/\.(f\d*|hpf)$/i.test(entry));
  const remedy = given.length > 0 ? `; it is not in '${given.join("' or '")}' either` : "; name its folder with -I";
  const advice = suggestion(name, known) || remedy;
  throw new CompileError(place, messages.missingInclude(name, advice));
}
