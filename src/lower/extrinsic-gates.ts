import type { Diagnostics } from "../diagnostics";
import type { ForeignProcedure } from "../foreign/procedures";
import type { Program } from "../ir/program";
import type { CompileOptions } from "../options";

export function addGates(_program: Program, _options: CompileOptions, _diagnostics: Diagnostics): ForeignProcedure[] {
  return [];
}
