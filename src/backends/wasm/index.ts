// The WebAssembly back end: a twin for each kernel that it can compile.

import type loadWabt from "wabt";
import { fingerprint } from "../../../runtime/kernels/fingerprint";
import { LINK_TABLE, type Manifest } from "../../../runtime/kernels/layout";
import type { Procedure, Program } from "../../spmd/ir";
import { forgetOperations, forgetValues } from "./flat/values";
import { ModuleBuilder } from "./lower/module";
import type { Remark } from "./optimize/loops";
import { kernelsIn, proceduresIn, wholeOf } from "../../spmd/walk";
import type { PassRunner } from "../../base/passes";

export interface CompiledKernels {
  binary: Uint8Array;
  /** Without its fingerprints, which only the printed program can give. */
  manifest: Manifest;
  /** The kernels that have twins, and the other procedures that those run. */
  procedures: Procedure[];
}

export const NO_TWINS: CompiledKernels = {
  binary: new Uint8Array(),
  manifest: { forms: [], kernels: {}, supplies: [], fingerprints: [], places: [], stackStart: LINK_TABLE },
  procedures: [],
};

let assembler: ReturnType<typeof loadWabt> | undefined;

function kernelsOf({ modules }: Program): Procedure[] {
  const statements = modules.flatMap(({ body }) => body);
  return [...proceduresIn(statements).filter(({ twin }) => twin), ...kernelsIn(wholeOf(statements))];
}

/** Takes each kernel to the flat IR, and through its passes. */
export function flattenKernels(program: Program, runner: PassRunner, progress?: (step: string) => void): ModuleBuilder {
  try {
    const builder = new ModuleBuilder(program.modules, runner);
    const kernels = kernelsOf(program);
    for (const [k, kernel] of kernels.entries()) {
      progress?.(`compiling kernel ${k + 1} of ${kernels.length}`);
      builder.export(kernel);
      forgetOperations();
    }
    return builder;
  } finally {
    forgetValues();
  }
}

/** What became of the loops in kernels. A loop may be mentioned more than once. */
export function kernelRemarks(program: Program, runner: PassRunner): Remark[] {
  return flattenKernels(program, runner).remarks;
}

export async function compileKernels(
  program: Program,
  runner: PassRunner,
  progress?: (step: string) => void,
): Promise<CompiledKernels> {
  const builder = flattenKernels(program, runner, progress);
  const { manifest } = builder;
  if (Object.keys(manifest.kernels).length === 0) return NO_TWINS;
  const procedures = [
    ...kernelsOf(program).filter(({ name }) => Object.hasOwn(manifest.kernels, name)),
    ...builder.twinnedSupplies().filter(({ twin }) => !twin),
  ];
  progress?.("assembling the kernels");
  assembler ??= import("wabt").then(({ default: load }) => load());
  const features = { threads: true, simd: true };
  const module = (await assembler).parseWat("kernels.wat", builder.text(), features);
  try {
    const binary = module.toBinary({ write_debug_names: true }).buffer;
    // The engine validates sooner, and wabt then says what is wrong. Its typings leave out the features, which it needs.
    if (!WebAssembly.validate(binary as BufferSource)) (module.validate as (features: object) => void)(features);
    return { binary, manifest, procedures };
  } finally {
    module.destroy();
  }
}

/** Completes the manifest. `texts` has the `procedures` as they will run. */
export function addFingerprints({ manifest, procedures }: CompiledKernels, texts: Map<Procedure, string>): void {
  for (const procedure of procedures) {
    const text = texts.get(procedure);
    if (text === undefined) throw new Error(`'${procedure.name}' has a twin, but was not printed`);
    if (procedure.twin) manifest.kernels[procedure.name]!.fingerprint = fingerprint(text);
    else manifest.fingerprints.push(fingerprint(text));
  }
}
