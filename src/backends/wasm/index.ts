// The WebAssembly back end: a twin for each kernel that it can compile.

import type loadWabt from "wabt";
import { fingerprint } from "../../../runtime/kernels/fingerprint";
import { LINK_TABLE, type Manifest } from "../../../runtime/kernels/layout";
import type { Program } from "../../spmd/ir";
import { forgetValues } from "./flat/values";
import { ModuleBuilder } from "./lower/module";
import type { Remark } from "./optimize";
import { proceduresIn } from "../../spmd/walk";

export interface CompiledKernels {
  binary: Uint8Array;
  /** Without its fingerprints, which only the printed program can give. */
  manifest: Manifest;
}

export const NO_TWINS: CompiledKernels = {
  binary: new Uint8Array(),
  manifest: { forms: [], kernels: {}, supplies: [], fingerprints: [], places: [], stackStart: LINK_TABLE },
};

let assembler: ReturnType<typeof loadWabt> | undefined;

function lowered({ modules }: Program, progress?: (step: string) => void): ModuleBuilder {
  try {
    const builder = new ModuleBuilder(modules);
    const kernels = proceduresIn(modules.flatMap(({ body }) => body)).filter(({ twin }) => twin);
    for (const [k, kernel] of kernels.entries()) {
      progress?.(`compiling kernel ${k + 1} of ${kernels.length}`);
      builder.export(kernel);
    }
    return builder;
  } finally {
    forgetValues();
  }
}

/** What became of the loops in kernels. A loop may be mentioned more than once. */
export function kernelRemarks(program: Program): Remark[] {
  return lowered(program).remarks;
}

export async function compileKernels(program: Program, progress?: (step: string) => void): Promise<CompiledKernels> {
  const builder = lowered(program, progress);
  const { manifest } = builder;
  if (Object.keys(manifest.kernels).length === 0) return NO_TWINS;
  progress?.("assembling the kernels");
  assembler ??= import("wabt").then(({ default: load }) => load());
  const features = { threads: true, simd: true };
  const module = (await assembler).parseWat("kernels.wat", builder.text(), features);
  try {
    // The typings of wabt leave out this parameter, without which it refuses a shared memory.
    (module.validate as (features: object) => void)(features);
    return { binary: module.toBinary({ write_debug_names: true }).buffer, manifest };
  } finally {
    module.destroy();
  }
}

/** The text of the function that begins at `start`. It holds no strings, so braces outside comments are its own. */
function functionAt(javascript: string, start: number): string {
  const marks = /\/\/.*|[{}]/g;
  marks.lastIndex = start;
  for (let depth = 0; ;) {
    const [mark] = marks.exec(javascript)!;
    if (mark === "{") depth++;
    else if (mark === "}" && --depth === 0) return javascript.slice(start, marks.lastIndex);
  }
}

/** Adds the fingerprints of the kernels in a module, and of the functions that it supplies to them. */
function addFingerprints(manifest: Manifest, javascript: string): void {
  const printAt = (start: number): number => fingerprint(functionAt(javascript, start));
  for (const { 0: head, 1: name, index } of javascript.matchAll(
    /^(?:export )?const \S+ = hpf\.kernel\(\s*twins,\s*"([^"]*)",\s*/gm,
  ))
    if (Object.hasOwn(manifest.kernels, name)) manifest.kernels[name]!.fingerprint = printAt(index + head.length);
  const supplied = /^hpf\.supply\(\s*\(?(\d+)\)?,\s*\[([^]*?)\],?\s*\);/m.exec(javascript);
  const names = supplied?.[2].split(",").map((item) => item.trim());
  const twinned = new Set(names?.filter((_, k) => manifest.supplies[Number(supplied![1]) + k]?.is === "twinned"));
  for (const { 0: head, 1: name, index } of javascript.matchAll(/^export (?=function ([\w$]+))/gm))
    if (twinned.has(name)) manifest.fingerprints.push(printAt(index + head.length));
}

/** The module that exports `twins`, as TypeScript and JavaScript at once. `javascript` is the program as it will run. */
export function printTwins(
  { binary, manifest }: CompiledKernels,
  javascript: string[],
  runtimeSpecifier: string,
): string {
  if (binary.length > 0) for (const text of javascript) addFingerprints(manifest, text);
  return [
    "// The kernels, compiled to WebAssembly. A kernel whose text has been edited runs as it is written instead.",
    `import { Twins } from ${JSON.stringify(runtimeSpecifier)};`,
    "",
    "export const twins = new Twins(",
    `  "${Buffer.from(binary).toString("base64")}",`,
    `  ${JSON.stringify(manifest)},`,
    ");",
    "",
  ].join("\n");
}
