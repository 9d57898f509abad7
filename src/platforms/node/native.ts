// Makes shared libraries of the C files and libraries that were given, and finds out which procedures each has.
import fs from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";
import type * as Koffi from "koffi";
import { messages } from "../../base/catalogue";
import { CompileError } from "../../base/diagnostics";
import type { CompileOptions, FileReader } from "../../base/options";
import type { Input, Library, NativeCode } from "../../foreign/tools";
import { compile, hasCCompiler, link, quoted } from "./c-compiler";
import { symbolTableOf } from "./symbols";

const BUILT_LIBRARY = "compiled-c.so";

const STANDARD_LIBRARIES: Partial<Record<NodeJS.Platform, string[]>> = {
  linux: ["libc.so.6", "libm.so.6"],
  darwin: ["libSystem.B.dylib"],
  win32: ["ucrtbase.dll"],
};

const loadKoffi = (): typeof Koffi => createRequire(__filename)("koffi") as typeof Koffi;

function hasSymbol(library: Koffi.LibraryHandle, symbol: string): boolean {
  try {
    return library.symbol(symbol) !== undefined;
  } catch {
    return false;
  }
}

/** The C library and libm, as far as they have any of the wanted symbols. */
export function standardLibraries(wanted: string[]): Library[] {
  return (STANDARD_LIBRARIES[process.platform] ?? []).flatMap((name) => {
    try {
      const library = loadKoffi().load(name);
      return { name, symbols: wanted.filter((symbol) => hasSymbol(library, symbol)) };
    } catch {
      return [];
    }
  });
}

/** Loads libraries on trial, from a scratch folder. */
class Trial {
  readonly folder = fs.mkdtempSync(path.join(os.tmpdir(), "hpf2ts-"));
  private readonly loaded: Koffi.LibraryHandle[] = [];

  constructor(private readonly wanted: string[]) {}

  load(name: string, origin: Input[], global: boolean): Library {
    try {
      this.loaded.unshift(loadKoffi().load(path.join(this.folder, name), { global }));
    } catch (error) {
      const cause = (error as Error).message
        .replace(`${path.join(this.folder, name)}: `, "")
        .replaceAll(this.folder + path.sep, "");
      throw new CompileError(undefined, messages.sharedLibraryNotLoaded(quoted(origin), cause));
    }
    return { name, symbols: this.wanted.filter((symbol) => hasSymbol(this.loaded[0], symbol)) };
  }

  /** Each comes after those that it needs, which shows in that it loads. */
  loadInOrder(waiting: Input[]): Library[] {
    let firstFailure: unknown;
    for (const input of waiting) {
      let library: Library;
      try {
        library = this.load(path.basename(input.path), [input], true);
      } catch (error) {
        firstFailure ??= error;
        continue;
      }
      return [library, ...this.loadInOrder(waiting.filter((other) => other !== input))];
    }
    if (firstFailure) throw firstFailure;
    return [];
  }

  end(): void {
    for (const library of this.loaded) library.unload();
    fs.rmSync(this.folder, { recursive: true, force: true });
  }
}

/**
 * Where it can be, everything is loaded as one group, so that a processor's copy of each library calls its own copies
 * of the others. Otherwise they are loaded one by one, and find each other's first copies.
 */
export function nativeCode(
  inputs: Input[],
  wanted: string[],
  hasLocalProcedures: boolean,
  reader: FileReader,
  options: CompileOptions,
): NativeCode {
  const sources = inputs.filter((input) => input.path.endsWith(".c"));
  const given = inputs.filter((input) => !sources.includes(input));
  const isGroup = process.platform === "linux" && (sources.length > 0 || (given.length > 1 && hasCCompiler()));
  const files = new Map<string, Uint8Array>();
  const trial = new Trial(wanted);
  const placeOf = (name: string): string => path.join(trial.folder, name);
  try {
    for (const library of given) {
      const name = path.basename(library.path);
      if (name === BUILT_LIBRARY || files.has(name))
        throw new CompileError(undefined, messages.duplicateSharedLibrary(name));
      fs.writeFileSync(placeOf(name), library.contents);
      files.set(name, library.contents);
    }
    const names = [...files.keys()];
    const objects = sources.map((source) => compile(source, trial.folder, reader, options));
    const libraries = isGroup ? [] : trial.loadInOrder(given);
    if (isGroup || sources.length > 0) {
      const [origin, companions] = isGroup ? [inputs, names] : [sources, []];
      link(origin, objects, companions, placeOf(BUILT_LIBRARY));
      libraries.push({ ...trial.load(BUILT_LIBRARY, origin, false), companions });
      files.set(BUILT_LIBRARY, fs.readFileSync(placeOf(BUILT_LIBRARY)));
    }
    const tables = hasLocalProcedures
      ? [
          ...sources.map((source, k) => symbolTableOf(source.path, objects[k], false)),
          ...given.map((library, k) => symbolTableOf(library.path, placeOf(names[k]), true)),
        ]
      : [];
    return { files, libraries, tables };
  } finally {
    trial.end();
  }
}
