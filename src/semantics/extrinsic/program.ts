import type { Diagnostics } from "../../diagnostics";
import type { Program } from "../../ir/program";

export function checkExtrinsicProgram(_program: Program, _diagnostics: Diagnostics): void {}
