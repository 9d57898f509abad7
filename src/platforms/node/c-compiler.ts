// Runs the system's C compiler.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { parse } from "shell-quote";
import { messages } from "../../base/catalogue";
import { CompileError } from "../../base/diagnostics";
import type { CompileOptions, FileReader } from "../../base/options";
import type { Input } from "../../foreign/tools";

/** The package's folder of C headers. */
const HEADERS = path.join(__dirname, "../include");

/** Linked with the user's C files in place of the C library's `exit`, which would pull Node down under the other threads. */
const EXIT_SOURCE = `
#include <stdio.h>
#include <unistd.h>
#include "hpf_local.h"

extern void *__dso_handle;
void __cxa_finalize(void *library);

static pid_t loader;
__attribute__((constructor)) static void note_loader(void) { loader = getpid(); }

__attribute__((weak, visibility("hidden"))) void exit(int status)
{
    __cxa_finalize(&__dso_handle); /* Runs what this library gave to atexit. */
    fflush(NULL);
    if (getpid() == loader) /* A forked child has no runtime. */
        hpf_ask(HPF_EXIT, 0, 0, status);
    _exit(status);
}
`;

/** As a shell splits them, but with nothing expanded. On Windows a backslash separates folders. */
function words(text = ""): string[] {
  const entries = parse(text, (name) => `$${name}`, process.platform === "win32" ? { escape: "^" } : {});
  return entries.flatMap((entry) =>
    typeof entry === "string" ? entry : "pattern" in entry ? entry.pattern : "op" in entry ? entry.op : [],
  );
}

export const quoted = (inputs: Input[]): string => inputs.map((input) => `'${input.path}'`).join(", ");

export const hasCCompiler = (): boolean => !spawnSync(words(process.env.CC)[0] ?? "cc", ["--version"]).error;

function runCompiler(args: string[], inputs: Input[], failure: string): void {
  const [command = "cc", ...flags] = words(process.env.CC);
  const { error, status, stderr } = spawnSync(command, [...flags, ...args], { encoding: "utf8", maxBuffer: Infinity });
  if (error) {
    throw new CompileError(undefined, messages.cCompilerNotStarted(quoted(inputs), command, error.message));
  }
  if (status !== 0)
    throw new CompileError(undefined, messages.cCompilationFailed(quoted(inputs), failure, stderr.trimEnd()));
}

/** Returns the object file. */
export function compile(source: Input, folder: string, reader: FileReader, options: CompileOptions): string {
  const work = fs.mkdtempSync(path.join(folder, "c-"));
  const [copy, object, dependencies] = ["source.c", "source.o", "source.d"].map((name) => path.join(work, name));
  // The reader's file need not be on the disk; messages still name it.
  fs.writeFileSync(copy, `#line 1 ${JSON.stringify(source.path)}\n`);
  fs.appendFileSync(
    copy,
    source.contents.subarray(Buffer.from(source.contents).toString("latin1", 0, 3) === "\xef\xbb\xbf" ? 3 : 0),
  );
  const includes = [path.dirname(source.path), ...(options.includeDirectories ?? []), HEADERS].map(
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

/**
 * Makes the output need these libraries from its own folder, wherever that is copied to (ELF only). The linker records
 * a library's SONAME, so each is stood in for by an empty one whose SONAME is that path.
 */
function flagsForCompanions(names: string[], work: string, inputs: Input[]): string[] {
  if (names.length === 0) return [];
  const empty = path.join(work, "empty.c");
  fs.writeFileSync(empty, "typedef int nothing;\n");
  const standIns = names.map((name, k) => {
    const standIn = path.join(work, `${k}.so`);
    runCompiler(["-shared", empty, "-Xlinker", `-soname=$ORIGIN/${name}`, "-o", standIn], inputs, "does not link");
    return standIn;
  });
  // The old kind of search path also serves for what the libraries need of each other.
  return ["-Wl,--no-as-needed,--disable-new-dtags,-rpath,$ORIGIN", ...standIns];
}

/** Makes a shared library of the objects. Loading it loads its `companions`, the named libraries beside it. */
export function link(inputs: Input[], objects: string[], companions: string[], output: string): void {
  const work = fs.mkdtempSync(path.join(path.dirname(output), "link-"));
  const exit = path.join(work, "exit.c");
  fs.writeFileSync(exit, EXIT_SOURCE);
  // A procedure named like one of the C library's must be the one that the file's other procedures call.
  const binding = process.platform === "darwin" ? ["-undefined", "dynamic_lookup"] : ["-Wl,-Bsymbolic"];
  const ownExit = process.platform === "linux" ? ["-fPIC", "-fno-builtin", `-I${HEADERS}`, exit] : [];
  const libraries = [...flagsForCompanions(companions, work, inputs), ...words(process.env.LDFLAGS), "-lm"];
  runCompiler(["-shared", ...binding, ...objects, ...ownExit, "-o", output, ...libraries], inputs, "does not link");
}
