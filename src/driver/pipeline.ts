// Lowering: from the global IR to the SPMD IR.
import { type Diagnostics, workingAt } from "../base/diagnostics";
import type { Program } from "../ir/program";
import { allProcedures } from "../ir/walk";
import type * as spmd from "../spmd/ir";
import { outlineKernels } from "../spmd/outline";
import { bindDummyProcedures } from "../passes/dummy-procedures";
import { Effects } from "../analysis/effects";
import type { ForeignProcedure } from "../ir/foreign";
import type { CompileOptions } from "../base/options";
import type { Remark } from "../passes/remarks";
import { addGates } from "../passes/extrinsic-gates";
import { structureGotos } from "../passes/gotos";
import { findAllocatedBounds } from "../passes/allocated-bounds";
import { useCharacterCodes } from "../passes/character-codes";
import { addChecks } from "../passes/checks";
import { watchIndependence } from "../passes/independence";
import { inferMappings } from "../passes/inferred-mappings";
import { shortenIndices } from "../passes/long-indices";
import { placeLoops } from "../passes/placement";
import { sectionsForSequences } from "../passes/sequences";
import { lightenLoops } from "../passes/inner-loops";
import { partitionLoops } from "../passes/partition";
import { shareShadows } from "../passes/partition/shadows";
import { splitRecords } from "../passes/records";
import { scalarize } from "../passes/scalarize";
import { lowerIoLists } from "../passes/io-lists";
import { translate } from "../spmd/translate";
import { automateWorkArrays } from "../passes/work-arrays";

export interface Lowered extends spmd.Program {
  foreign: ForeignProcedure[];
  remarks: Remark[];
}

export function lower(
  program: Program,
  diagnostics: Diagnostics,
  options: CompileOptions = {},
  progress?: (step: string) => void,
): Lowered {
  // Without a main program or a list of exports, the callers are not all in sight.
  if (program.main || options.library) bindDummyProcedures(program);
  const foreign = addGates(program, options, diagnostics);
  const remarks: Remark[] = [];
  const procedures = allProcedures(program);
  for (const procedure of procedures) structureGotos(procedure);
  // The checks speak of subscripts and dimensions as the source has them.
  if (!options.runtimeChecks) splitRecords(program);
  for (const procedure of procedures) lowerIoLists(procedure);
  if (!options.runtimeChecks) automateWorkArrays(procedures);
  findAllocatedBounds(procedures);
  inferMappings(procedures);
  for (const procedure of procedures) sectionsForSequences(procedure);
  const effects = new Effects(program);
  if (!options.runtimeChecks) for (const procedure of procedures) shortenIndices(procedure, effects);
  for (const [k, procedure] of procedures.entries()) {
    progress?.(`partitioning procedure ${k + 1} of ${procedures.length}`);
    workingAt(procedure.location, () => {
      placeLoops(procedure, effects, diagnostics);
      if (options.runtimeChecks) addChecks(procedure, effects);
      scalarize(procedure, effects, diagnostics);
      if (options.runtimeChecks) watchIndependence(procedure, effects);
      partitionLoops(procedure, effects, diagnostics, remarks);
      procedure.body = lightenLoops(procedure.body, effects);
    });
  }
  shareShadows(procedures);
  if (!options.runtimeChecks) useCharacterCodes(procedures, effects);
  const result = translate(program, effects, diagnostics, options);
  progress?.("finding the kernels");
  outlineKernels(result);
  return { ...result, foreign, remarks };
}
