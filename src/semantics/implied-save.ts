// Old compilers kept every local variable between calls, and old programs leave SAVE out. This finds the scalars that rely on it.
import { rootOf } from "../ir/build";
import { presentValueOf } from "../ir/constants";
import type { Procedure, Variable } from "../ir/program";
import type { Statement } from "../ir/statements";
import { bodiesOf, forEachStatement, someExpr, someExprIn } from "../ir/walk";
import { assignedBy } from "./definitions";
import { keepsValueBetweenCalls } from "../ir/lifetimes";

function assignedIn(body: Statement[]): Set<Variable | undefined> {
  const found = new Set<Variable | undefined>();
  forEachStatement(body, (s) => assignedBy(s).forEach((target) => found.add(rootOf(target))));
  return found;
}

/** Saves each local scalar that `setter` assigns, and that `user` names but does not assign. */
export function saveCarried(procedure: Procedure, setter: Statement[], user: Statement[], withArrays = false): void {
  if (procedure.recursive || procedure.pure) return;
  const own = assignedIn(user);
  const reach = [...user, ...procedure.contains.flatMap(({ body }) => body)];
  for (const variable of assignedIn(setter)) {
    if (
      variable?.owner !== procedure ||
      variable.storage.class !== "local" ||
      variable.automatic ||
      variable.crayPointer ||
      (variable.dimensions.length > 0 && !(withArrays && keepsValueBetweenCalls(variable))) ||
      own.has(variable)
    )
      continue;
    const { type } = variable;
    const isFixed = type.base !== "derived" && (type.base !== "character" || presentValueOf(type.length) !== undefined);
    if (isFixed && someExprIn(reach, (expr) => expr.kind === "variable" && expr.variable === variable))
      variable.storage = { class: "static" };
  }
}

/**
 * `IF (FIRST) THEN; FIRST = .FALSE.; PI = ...; END IF`, where FIRST has an initial value.
 * Arrays need it only in a procedure that is about to become recursive.
 */
export function saveFirstCallValues(procedure: Procedure, withArrays = false): void {
  for (const s of procedure.kind === "program" ? [] : procedure.body) {
    if (s.kind !== "if") continue;
    const setter = bodiesOf(s).flat();
    const assigned = assignedIn(setter);
    const isFlag = (variable: Variable): boolean =>
      assigned.has(variable) && (variable.initial ?? variable.data) !== undefined;
    if (!someExpr(s.branches[0].condition, (expr) => expr.kind === "variable" && isFlag(expr.variable))) continue;
    saveCarried(
      procedure,
      setter,
      procedure.body.filter((other) => other !== s),
      withArrays,
    );
  }
}
