// Builds C files into a shared library with the system's compiler, and looks into shared libraries.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";
import type * as Koffi from "koffi";
import { parse } from "shell-quote";
import { messages } from "../base/catalogue";
import { CompileError } from "../base/diagnostics";
import type { CompileOptions, FileReader } from "../base/options";

export interface NativeFile {
  /** Within the output's folder of foreign files. */
  name: string;
  bytes: Uint8Array;
  /** Those of the wanted symbols that it has. */
  symbols: string[];
}

export interface Input {
  path: string;
  contents: Uint8Array;
}

const BUILT_LIBRARY = "compiled-c.so";

/** As a shell splits them, but with nothing expanded. On Windows a backslash separates folders. */
function words(text = ""): string[] {
  const entries = parse(text, (name) => `$${name}`, process.platform === "win32" ? { escape: "^" } : {});
  return entries.flatMap((entry) =>
    typeof entry === "string" ? entry : "pattern" in entry ? entry.pattern : "op" in entry ? entry.op : [],
  );
}

const quoted = (inputs: Input[]): string => inputs.map((input) => `'${input.path}'`).join(", ");

function runCompiler(args: string[], sources: Input[], failure: string): void {
  const [command = "cc", ...flags] = words(process.env.CC);
  const { error, status, stderr } = spawnSync(command, [...flags, ...args], { encoding: "utf8", maxBuffer: Infinity });
  if (error) {
    throw new CompileError(undefined, messages.cCompilerNotStarted(quoted(sources), command, error.message));
  }
  if (status !== 0)
    throw new CompileError(undefined, messages.cCompilationFailed(quoted(sources), failure, stderr.trimEnd()));
}

/** Returns the object file. */
function compile(source: Input, folder: string, reader: FileReader, options: CompileOptions): string {
  const work = fs.mkdtempSync(path.join(folder, "c-"));
  const [copy, object, dependencies] = ["source.c", "source.o", "source.d"].map((name) => path.join(work, name));
  // The reader's file need not be on the disk; messages still name it.
  fs.writeFileSync(copy, `#line 1 ${JSON.stringify(source.path)}\n`);
  fs.appendFileSync(
    copy,
    source.contents.subarray(Buffer.from(source.contents).toString("latin1", 0, 3) === "\xef\xbb\xbf" ? 3 : 0),
  );
  const includes = [path.dirname(source.path), ...(options.includeDirectories ?? [])].map(
    (directory) => `-I${path.resolve(directory)}`,
  );
  const defines = Object.entries(options.defines ?? {}).map(([name, value]) => `-D${name}=${value}`);
  const flags = [
    "-O2",
    "-ffp-contract=off",
    "-fPIC",
    ...includes,
    ...defines,
    ...words(process.env.CFLAGS),
    "-MMD",
    "-MF",
    dependencies,
  ];
  runCompiler([...flags, "-c", copy, "-o", object], [source], "does not compile");
  // Whoever watches the reader learns that the output depends on the headers too.
  const headers = fs.readFileSync(dependencies, "utf8").match(/(?:\\ |[^\s\\])+/g) ?? [];
  for (const header of headers.filter((name) => !name.startsWith(work))) reader.read(header.replaceAll("\\ ", " "));
  return object;
}

function link(sources: Input[], objects: string[], output: string): void {
  // A procedure named like one of the C library's must be the one that the file's other procedures call.
  const binding = process.platform === "darwin" ? ["-undefined", "dynamic_lookup"] : ["-Wl,-Bsymbolic"];
  runCompiler(
    ["-shared", ...binding, ...objects, "-o", output, ...words(process.env.LDFLAGS), "-lm"],
    sources,
    "does not link",
  );
}

function hasSymbol(library: Koffi.LibraryHandle, symbol: string): boolean {
  try {
    return library.symbol(symbol) !== undefined;
  } catch {
    return false;
  }
}

/** The libraries that were given, then the one made of the C files: the order in which they must be loaded. */
export function nativeFiles(
  inputs: Input[],
  wanted: string[],
  reader: FileReader,
  options: CompileOptions,
): NativeFile[] {
  const koffi = createRequire(__filename)("koffi") as typeof Koffi;
  const sources = inputs.filter((input) => input.path.endsWith(".c"));
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "hpf2ts-"));
  const loaded: Koffi.LibraryHandle[] = [];
  const inspect = (name: string, origin: Input[], global: boolean): NativeFile => {
    const file = path.join(folder, name);
    try {
      loaded.unshift(koffi.load(file, { global }));
    } catch (error) {
      throw new CompileError(
        undefined,
        messages.sharedLibraryNotLoaded(quoted(origin), (error as Error).message.replace(`${file}: `, "")),
      );
    }
    return { name, bytes: fs.readFileSync(file), symbols: wanted.filter((symbol) => hasSymbol(loaded[0], symbol)) };
  };
  try {
    const files = inputs
      .filter((input) => !sources.includes(input))
      .map((library) => {
        const name = path.basename(library.path);
        if (name === BUILT_LIBRARY || fs.existsSync(path.join(folder, name)))
          throw new CompileError(undefined, messages.duplicateSharedLibrary(name));
        fs.writeFileSync(path.join(folder, name), library.contents);
        return inspect(name, [library], true);
      });
    if (sources.length === 0) return files;
    link(
      sources,
      sources.map((source) => compile(source, folder, reader, options)),
      path.join(folder, BUILT_LIBRARY),
    );
    return [...files, inspect(BUILT_LIBRARY, sources, false)];
  } finally {
    for (const library of loaded) library.unload();
    fs.rmSync(folder, { recursive: true, force: true });
  }
}
