// The flags of the commands, and what they mean for a translation.
import type { Options } from "yargs";
import { messages } from "../base/catalogue";
import { CompileError } from "../base/diagnostics";
import type { CompileOptions } from "../base/options";

type SameNamed = "encoding" | "fixedLineLength" | "strict" | "runtimeChecks" | "wasm" | "convert" | "mpi" | "library";

export interface Flags extends Pick<
  CompileOptions,
  SameNamed | "target" | "backslash" | "save" | "ignoreBadDirectives"
> {
  files: string[];
  I?: string | string[];
  D?: string | string[];
  cpp?: boolean;
  fixedForm?: boolean;
  freeForm?: boolean;
  r8?: boolean;
  i8?: boolean;
  O?: string;
  skipPass?: string | string[];
  dumpAfter?: string;
  diagnostics?: "text" | "json";
  np?: number;
  stats?: string;
  html?: string;
  o?: string;
  force?: boolean;
  watch?: boolean;
  "--"?: string[];
}

/** Of a flag that is given twice, the last counts. */
const last = <T>(value: T | T[]): T => (Array.isArray(value) ? value[value.length - 1] : value);
const toggle = (describe: string): Options => ({ type: "boolean", describe });
const repeated = (describe: string): Options => ({ type: "string", requiresArg: true, describe });
const text = (describe: string): Options => ({ ...repeated(describe), coerce: last });
const count = (describe: string): Options => ({ ...text(describe), type: "number" });
const choice = (describe: string, ...choices: string[]): Options => ({ ...text(describe), choices });

export const SOURCE_FLAGS = {
  I: repeated("a folder to search for include files"),
  D: repeated("NAME[=VALUE]: define a macro"),
  cpp: toggle("preprocess every file"),
  "fixed-form": { ...toggle("read the files as fixed form"), conflicts: "free-form" },
  "free-form": toggle("read the files as free form"),
  "fixed-line-length": count("the last column of fixed form: 72, or 0 for no limit"),
  encoding: text("the encoding of the files, such as shift_jis, euc-jp or latin1"),
  r8: toggle("default REAL is double precision"),
  i8: toggle("default INTEGER and LOGICAL have 8 bytes"),
  save: toggle("local variables keep their values between calls"),
  "ignore-bad-directives": toggle("a faulty directive gets a warning and is left out"),
  backslash: toggle("a backslash in a character constant begins an escape"),
  strict: toggle("extensions are errors"),
  "runtime-checks": toggle("check subscripts, allocation and directives while running"),
  O: choice("-O0: no optimisation; the other levels are the default", "0", "1", "2", "3", "fast"),
  "skip-pass": repeated("leave this optimisation out"),
  "dump-after": text("print the IR after this pass, and do nothing else"),
  diagnostics: choice("the form of errors and warnings", "text", "json"),
  watch: toggle("start again whenever a source or include file changes"),
};

const PROGRAM_FLAGS = {
  wasm: toggle("--no-wasm: TypeScript alone"),
  mpi: toggle("pass messages through MPI"),
  convert: choice("the byte order of unformatted files", "big-endian", "little-endian"),
};

export const BUILD_FLAGS = {
  o: { ...text("the folder to write"), demandOption: true },
  ...PROGRAM_FLAGS,
  force: toggle("overwrite files that were edited, or that hpf2ts did not write"),
  library: toggle("make async functions of the modules' public procedures"),
  target: choice("where the program runs", "node", "browser"),
};

/** Those of `build` that another command takes as well, so that one list of flags serves all. Its help leaves them out. */
function alsoOfBuild(...harmful: (keyof typeof BUILD_FLAGS)[]): Record<string, Options> {
  const harmless = Object.entries(BUILD_FLAGS).filter(([name]) => !(harmful as string[]).includes(name));
  return Object.fromEntries(harmless.map(([name, flag]) => [name, { ...flag, demandOption: false, hidden: true }]));
}

/** Whoever writes `hpf2ts a.f -o a` wants a build. */
export const PRINT_FLAGS = alsoOfBuild("o");

export const CHECK_FLAGS = alsoOfBuild();

export const RUN_FLAGS = {
  ...alsoOfBuild("library"),
  ...PROGRAM_FLAGS,
  np: count("the processor count"),
  stats: text("write message and memory counts to this file"),
};

export const EXPLAIN_FLAGS = {
  ...alsoOfBuild(),
  html: text("write the report to this file, as one page"),
  stats: text("add the figures of a run, from the file that its --stats wrote"),
};

export const PLAYGROUND_FLAGS = {
  o: text("write it to this folder, as a static site"),
  force: BUILD_FLAGS.force,
  port: count("the port to serve it on; 0 for any free one"),
};

function definition(flag: string): [string, string] {
  const match = flag.match(/^([A-Za-z_]\w*(?:\([\w, ]*\))?)(?:=(.*))?$/);
  if (!match) throw new CompileError(undefined, messages.badMacroFlag(flag));
  return [match[1], match[2] ?? "1"];
}

export function optionsOf(flags: Flags): CompileOptions {
  const { encoding, fixedLineLength, strict, runtimeChecks, wasm, convert, mpi, library, target } = flags;
  return {
    ...{ encoding, fixedLineLength, strict, runtimeChecks, wasm, convert, mpi, library, target },
    includeDirectories: [flags.I ?? []].flat(),
    defines: Object.fromEntries([flags.D ?? []].flat().map(definition)),
    preprocess: flags.cpp,
    sourceForm: flags.fixedForm ? "fixed" : flags.freeForm ? "free" : undefined,
    real8: flags.r8,
    integer8: flags.i8,
    save: flags.save,
    ignoreBadDirectives: flags.ignoreBadDirectives,
    backslash: flags.backslash,
    optimize: flags.O !== "0",
    skipPasses: [flags.skipPass ?? []].flat().flatMap((names) => names.split(",")),
    dumpAfter: flags.dumpAfter,
    verify: process.env.HPF2TS_VERIFY === "1",
    format: process.env.HPF2TS_FORMAT !== "off",
  };
}
