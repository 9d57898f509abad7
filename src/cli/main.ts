#!/usr/bin/env node
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import yargs, { type Argv } from "yargs";
import { programFiles, translateFiles } from "../compile";
import { CompileError, Diagnostics } from "../diagnostics";
import type { CompileOptions, FileReader } from "../options";
import type { Program } from "../spmd/ir";
import { writeFolder } from "./folder";
import { report } from "./report";

interface Flags {
  files: string[];
  I?: string | string[];
  fixedForm?: boolean;
  freeForm?: boolean;
  fixedLineLength?: number;
  r8?: boolean;
  strict?: boolean;
  wasm?: boolean;
  np?: number;
  stats?: string;
  o?: string;
  "--"?: (string | number)[];
}

const disk: FileReader = {
  read: (file) => (fs.statSync(file, { throwIfNoEntry: false })?.isFile() ? fs.readFileSync(file) : undefined),
};

/** Translates the files, reports, and hands a sound program to `action`. */
function command(
  action: (program: Program, options: CompileOptions, flags: Flags) => Promise<void> | void,
): (argv: unknown) => Promise<void> {
  return async (argv) => {
    const flags = argv as Flags;
    const { fixedLineLength, strict, wasm } = flags;
    const sourceForm = flags.fixedForm ? "fixed" : flags.freeForm ? "free" : undefined;
    const options: CompileOptions = {
      includeDirectories: [flags.I ?? []].flat(),
      sourceForm,
      fixedLineLength,
      real8: flags.r8,
      strict,
      wasm,
    };
    const diagnostics = new Diagnostics(strict);
    try {
      const program = translateFiles(flags.files.map(String), disk, options, diagnostics);
      process.stderr.write(report(diagnostics.all));
      if (program) await action(program, options, flags);
      else process.exitCode = 1;
    } catch (error) {
      const { message, stack } = error as Error;
      const isOurs = !(error instanceof CompileError) && !("syscall" in (error as Error));
      const detail = process.env.HPF2TS_TRACE ? stack : message.split("\n")[0];
      process.stderr.write(`hpf2ts: error: ${isOurs ? `this is a bug in hpf2ts: ${detail}` : message}\n`);
      process.exitCode = 1;
    }
  };
}

async function print(program: Program): Promise<void> {
  const { printProgram } = await import("../emit");
  for (const [name, text] of await printProgram(program)) process.stdout.write(`// ---- ${name} ----\n${text}\n`);
}

async function run(program: Program, options: CompileOptions, flags: Flags): Promise<void> {
  const files = await programFiles(program, options);
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "hpf2ts-"));
  // Ctrl-C is the program's to answer; this process must live to remove the folder.
  process.on("SIGINT", () => {});
  try {
    writeFolder(folder, files);
    const own = [
      ...(flags.np === undefined ? [] : ["--np", flags.np]),
      ...(flags.stats ? ["--stats", flags.stats] : []),
    ];
    const args = [path.join(folder, "main.js"), ...own, ...(flags["--"] ?? [])].map(String);
    process.exitCode = spawnSync(process.execPath, args, { stdio: "inherit" }).status ?? 2;
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

const withFiles = (parser: Argv): Argv =>
  parser.positional("files", { type: "string", describe: "source files, in any order" });
const withWasm = (parser: Argv): Argv =>
  withFiles(parser).option("wasm", { type: "boolean", default: true, describe: "--no-wasm: TypeScript alone" });

/** `-r8` and `-Idir`, as Fortran compilers take them. */
function conventional(args: string[]): string[] {
  const end = args.includes("--") ? args.indexOf("--") : args.length;
  return args.flatMap((arg, at) =>
    at >= end ? [arg] : arg === "-r8" ? ["--r8"] : /^-I./.test(arg) ? ["-I", arg.slice(2)] : [arg],
  );
}

void yargs(conventional(process.argv.slice(2)))
  .scriptName("hpf2ts")
  .parserConfiguration({ "populate--": true, "parse-positional-numbers": false })
  .options({
    I: { type: "string", requiresArg: true, describe: "a directory to search for INCLUDE files" },
    "fixed-form": { type: "boolean", describe: "read the files as fixed form" },
    "free-form": { type: "boolean", describe: "read the files as free form" },
    "fixed-line-length": { type: "number", describe: "the last column of fixed form (72)" },
    r8: { type: "boolean", describe: "default REAL is double precision" },
    strict: { type: "boolean", describe: "extensions are errors" },
  })
  .command("$0 <files..>", "print the TypeScript", withFiles, command(print))
  .command(
    "run <files..>",
    "translate and run",
    (parser) =>
      withWasm(parser).options({
        np: { type: "number", describe: "the processor count" },
        stats: { type: "string", describe: "write message and memory counts to this file" },
      }),
    command(run),
  )
  .command(
    "build <files..>",
    "write the TypeScript, and JavaScript that runs it",
    (parser) =>
      withWasm(parser).option("o", {
        type: "string",
        demandOption: true,
        requiresArg: true,
        describe: "the folder to write",
      }),
    command(async (program, options, flags) => writeFolder(flags.o!, await programFiles(program, options))),
  )
  .command(
    "check <files..>",
    "diagnostics only",
    withFiles,
    command(() => {}),
  )
  .strictOptions()
  .parse();
