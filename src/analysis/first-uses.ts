// Where does a procedure first need each of its local arrays?
import { rootOf } from "../ir/build";
import { withSpecifications } from "../ir/call-graph";
import type { Procedure, Variable } from "../ir/program";
import type { Statement } from "../ir/statements";
import { bodiesOf, directiveOperands, exprsOf, forEachExpr, forEachStatement, someStatement } from "../ir/walk";
import { needsOf } from "../semantics/declarations/needs";

/** A statement that is in no loop. */
export interface Position {
  statement: Statement;
  /** The construct round it. */
  parent?: Position;
  list: Statement[];
  depth: number;
  /** A call may end without coming here. */
  mayBeSkipped: boolean;
}

/** Of the statement itself, with its directives. */
function forEachName(s: Statement, visit: (variable: Variable) => void): void {
  const placed = s.kind === "do" ? [s.home, s.independent?.home] : s.kind === "region" ? (s.resident ?? []) : [];
  for (const expr of [...exprsOf(s), ...directiveOperands(s), ...placed])
    if (expr) forEachExpr(expr, (part) => part.kind === "variable" && visit(rootOf(part)!));
  if (s.kind === "region") s.fresh.forEach(visit);
  if (s.kind === "do") s.independent?.fresh.forEach(visit);
  if (s.kind === "io" && s.format?.kind === "namelist") for (const { variable } of s.format.members) visit(variable);
}

/** The statement that holds `earlier`, in the innermost list that holds both. */
function covering(earlier: Position, later: Position): Position {
  while (earlier.list !== later.list) {
    if (earlier.depth >= later.depth) earlier = earlier.parent!;
    else later = later.parent!;
  }
  return earlier;
}

const mayJump = (statement: Statement): boolean =>
  someStatement([statement], (s) => s.kind === "return" || (s.kind === "exit" && statement.kind === "if"));

/**
 * By array: the first statement that needs it, in the innermost list that holds all such. One that is aligned with another,
 * or takes its size, needs that too. There is no answer for an array that any other declaration or an internal procedure needs.
 */
export function firstUses(arrays: Variable[], procedure: Procedure): Map<Variable, Position> {
  const needs = new Map(arrays.map((array) => [array, needsOf(array).map(({ variable }) => variable)]));
  const withNeeds = (variable: Variable, visit: (array: Variable) => void): void => {
    if (!needs.has(variable)) return;
    visit(variable);
    for (const other of needs.get(variable)!) if (other !== variable) withNeeds(other, visit);
  };
  const found = new Map<Variable, Position>();
  const walk = (list: Statement[], parent?: Position): void => {
    let mayBeSkipped = parent !== undefined && (parent.mayBeSkipped || parent.statement.kind !== "block");
    for (const statement of list) {
      const here: Position = { statement, parent, list, depth: (parent?.depth ?? 0) + 1, mayBeSkipped };
      const note = (variable: Variable): void =>
        withNeeds(variable, (array) => found.set(array, covering(found.get(array) ?? here, here)));
      if (statement.kind === "if" || statement.kind === "select" || statement.kind === "block") {
        forEachName(statement, note);
        for (const body of bodiesOf(statement)) walk(body, here);
      } else forEachStatement([statement], (s) => forEachName(s, note));
      mayBeSkipped ||= mayJump(statement);
    }
  };
  walk(procedure.body);

  const forget = (variable: Variable): void => withNeeds(variable, (array) => found.delete(array));
  const declared = [procedure, ...procedure.contains].flatMap(({ variables, types }) => [
    ...variables.filter((variable) => !needs.has(variable)),
    ...types.flatMap(({ components }) => components),
  ]);
  for (const { variable } of declared.flatMap(needsOf)) forget(variable);
  forEachStatement(procedure.contains.flatMap(withSpecifications), (s) => forEachName(s, forget));
  return found;
}
