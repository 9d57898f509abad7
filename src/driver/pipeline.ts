// The passes of one translation, from the global IR to the SPMD IR.
import type { Diagnostics } from "../base/diagnostics";
import type { PassContract, PassRunner } from "../base/passes";
import type { ForeignProcedure } from "../ir/foreign";
import type { Program } from "../ir/program";
import { GLOBAL_STAGE, Lowering } from "../passes";
import type { Remark } from "../passes/remarks";
import type * as spmd from "../spmd/ir";
import { translate } from "../spmd/translate";
import { SPMD_STAGE } from "../spmd/passes";
import { FLAT_STAGE } from "../backends/wasm/optimize";

export const ALL_PASSES: PassContract[] = [...GLOBAL_STAGE.passes, ...SPMD_STAGE.passes, ...FLAT_STAGE.passes];

export interface Lowered extends spmd.Program {
  foreign: ForeignProcedure[];
  remarks: Remark[];
}

/** Undefined if there were errors, or the runner stopped to print the IR. */
export function lower(
  program: Program,
  runner: PassRunner,
  diagnostics: Diagnostics,
  progress?: (step: string) => void,
): Lowered | undefined {
  const { options } = runner;
  const lowering = new Lowering(program, options, diagnostics, progress);
  if (!runner.run(GLOBAL_STAGE, lowering)) return undefined;
  const result = translate(program, lowering.effects, diagnostics, options);
  progress?.("finding the kernels");
  // A procedure that was refused has been left out, though others may still call it.
  if (diagnostics.hasErrors || !runner.run(SPMD_STAGE, result)) return undefined;
  return { ...result, foreign: lowering.foreign, remarks: lowering.remarks };
}
