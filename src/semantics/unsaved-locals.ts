// Local variables that may be read before they are set. --save makes them static; without it they get a warning.
import { messages } from "../base/catalogue";
import type { Diagnostics } from "../base/diagnostics";
import { rootOf } from "../ir/build";
import { presentValueOf } from "../ir/constants";
import { mayRecur } from "../ir/lifetimes";
import type { Procedure, Variable } from "../ir/program";
import type { Statement } from "../ir/statements";
import { exprsOf, someExpr, someStatement } from "../ir/walk";
import { needsOf } from "./declarations/needs";
import { assignedBy } from "./definitions";
import { UnsetReads } from "./unset-reads";

function hasFixedSize({ dimensions, shape, type }: Variable): boolean {
  const sizes = shape === "deferred" ? [] : dimensions.flatMap(({ lower, upper }) => [lower, upper]);
  return [...sizes, ...(type.base === "character" ? [type.length] : [])].every(
    (size) => presentValueOf(size) !== undefined,
  );
}

/** Those that an old compiler would have kept. */
function staticCandidates(procedure: Procedure): Variable[] {
  if (procedure.kind === "program" || procedure.pure || mayRecur(procedure)) return [];
  return procedure.variables.filter(
    (variable) =>
      variable.storage.class === "local" && !variable.automatic && !variable.crayPointer && hasFixedSize(variable),
  );
}

const isMappedAtStart = (variable: Variable): boolean =>
  needsOf(variable).every(
    ({ variable: needed, use }) =>
      needed.storage.class === "parameter" ||
      (use === "target" && needed.storage.class !== "dummy" && needed.shape !== "deferred" && isMappedAtStart(needed)),
  );

/** The others stay as they are, since no call can tell. So a loop that calls their procedures may still be split. */
export function saveLocals(procedures: Procedure[], diagnostics: Diagnostics): void {
  const analysis = new UnsetReads(procedures, true);
  const kept = procedures.flatMap((procedure) =>
    staticCandidates(procedure).filter((variable) => {
      const { reads, changes } = analysis.of(procedure)!;
      return variable.target || (reads.has(variable) && changes.has(variable));
    }),
  );
  for (const variable of kept) {
    if (variable.shape === "deferred" || isMappedAtStart(variable)) variable.storage = { class: "static" };
    else diagnostics.warning(variable.location, messages.cannotBeSaved(variable.spelling));
  }
}

/**
 * Whether the program can hardly be valid: `reader` runs in every call, and before it at most one IF sets the variable,
 * as in `IF (FIRST) T = 0;  T = T + X`.
 */
function isPlainlyUnset(variable: Variable, reader: Statement, { body, contains }: Procedure): boolean {
  if (contains.length > 0 || !body.includes(reader) || reader.kind === "if") return false;
  const before = body.slice(0, body.indexOf(reader));
  const names = (s: Statement): boolean =>
    assignedBy(s).some((target) => rootOf(target) === variable) ||
    exprsOf(s).some((expr) => someExpr(expr, (part) => part.kind === "variable" && part.variable === variable));
  const setters = before.filter((s) => someStatement([s], names));
  const jumps = someStatement(before, ({ kind }) => ["goto", "return", "stop"].includes(kind));
  return !jumps && setters.length <= 1 && setters.every((s) => s.kind === "if" && s.otherwise.length === 0);
}

export function warnOfUnsavedLocals(procedures: Procedure[], diagnostics: Diagnostics): void {
  const analysis = new UnsetReads(procedures, false);
  const isPlainScalar = ({ dimensions, type, pointer, target }: Variable): boolean =>
    dimensions.length === 0 && type.base !== "derived" && !pointer && !target;
  for (const procedure of procedures) {
    for (const variable of staticCandidates(procedure).filter(isPlainScalar)) {
      const { reads, changes } = analysis.of(procedure)!;
      const reader = reads.get(variable);
      if (!reader || !changes.has(variable)) continue;
      const message = messages.readBeforeSet(variable.spelling, procedure.spelling);
      if (isPlainlyUnset(variable, reader, procedure)) diagnostics.extension(reader.location, message, "no SAVE");
      else diagnostics.warning(reader.location, message, "no SAVE");
    }
  }
}
