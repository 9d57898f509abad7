import type { Procedure } from "../../ir/program";
import { isForeign } from "../../ir/call-graph";

/** The Fortran procedure that an interface body stands for. EXTERNAL_NAME may be its name, or its own EXTERNAL_NAME. */
export function definitionFor(
  { name, extrinsic }: Procedure,
  externals: Map<string, Procedure>,
): Procedure | undefined {
  const { externalName } = extrinsic;
  if (isForeign(extrinsic)) return undefined;
  if (externalName === undefined) return externals.get(name);
  const namesake = [...externals.values()].find((procedure) => procedure.extrinsic.externalName === externalName);
  return namesake ?? externals.get(externalName.toLowerCase()) ?? externals.get(name);
}
