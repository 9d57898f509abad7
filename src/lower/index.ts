// Lowering: from the global IR to the SPMD IR.
import { type Diagnostics, workingAt } from "../diagnostics";
import type { Program } from "../ir/program";
import { allProcedures } from "../ir/walk";
import type * as spmd from "../spmd/ir";
import { outlineKernels } from "../wasm/outline";
import { bindDummyProcedures } from "./dummy-procedures";
import { Effects } from "./effects";
import type { ForeignProcedure } from "../foreign/procedures";
import type { CompileOptions } from "../options";
import type { Remark } from "./remarks";
import { addGates } from "./extrinsic-gates";
import { structureGotos } from "./gotos";
import { findAllocatedBounds } from "./allocated-bounds";
import { useCharacterCodes } from "./character-codes";
import { addChecks } from "./checks";
import { watchIndependence } from "./independence";
import { inferMappings } from "./inferred-mappings";
import { shortenIndices } from "./long-indices";
import { placeLoops } from "./placement";
import { sectionsForSequences } from "./sequences";
import { lightenLoops } from "./inner-loops";
import { partitionLoops } from "./partition";
import { shareShadows } from "./partition/shadows";
import { splitRecords } from "./records";
import { scalarize } from "./scalarize";
import { lowerIoLists } from "./translate/io-lists";
import { translate } from "./translate";
import { automateWorkArrays } from "./work-arrays";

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
