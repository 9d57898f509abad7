// A kernel's arguments are evaluated ahead of its loops. One that may fail waits until the loops are known to run:
//
//   for i = 1, n: s = s + levels[k].u[i]   =>   if 1 <= n: s = kernel(levels[k].u, n, s), else: i = 1
import { LOGICAL } from "../../ir/types";
import { integer } from "../build";
import type { Expr, Statement } from "../ir";
import { constantOf, mapBodies, type StatementOf, statementsIn } from "../walk";

export type Loop = StatementOf<"for" | "while">;

const test = (operator: "<=" | ">=" | "and", left: Expr, right: Expr): Expr => ({
  kind: "binary",
  type: LOGICAL,
  operator,
  left,
  right,
});

/** Whether its constants show that it has an iteration. */
export function isEntered(loop: Loop): boolean {
  if (loop.kind === "while") return !loop.condition;
  const [first, last, step] = [loop.first, loop.last, loop.step ?? integer(1)].map((bound) => constantOf(bound) ?? NaN);
  return (last - first) * step >= 0;
}

/** For a loop that may have no iterations. */
export function entryTest(loop: Loop): Expr {
  if (loop.kind === "while") return loop.condition!;
  const { first, last, step = integer(1) } = loop;
  const [whenTrue, whenFalse] = [test("<=", first, last), test(">=", first, last)];
  const stride = constantOf(step);
  if (stride !== undefined) return stride > 0 ? whenTrue : whenFalse;
  return { kind: "conditional", type: LOGICAL, condition: test(">=", step, integer(0)), whenTrue, whenFalse };
}

/** `guarded` are loops of `nest`, each within the one before. Unless all are entered, the rest of the nest runs in place. */
export function whenEntered(call: Statement, nest: Loop, guarded: Loop[]): Statement {
  if (guarded.length === 0) return call;
  const emptied = (s: Statement): Statement => mapBodies(s, (body) => (s === guarded.at(-1) ? [] : body.map(emptied)));
  const rest = emptied({ ...nest, body: nest === guarded.at(-1) ? [] : nest.body, comments: undefined });
  const isIdle = (s: Statement): boolean =>
    s.kind === "for" && (s.declares || Boolean(nest.proved?.privates.includes(s.variable)));
  const isNeeded = (nest.kind === "for" || nest !== guarded.at(-1)) && !statementsIn([rest]).every(isIdle);
  return {
    kind: "if",
    location: call.location,
    comments: call.comments,
    condition: guarded.map(entryTest).reduce((a, b) => test("and", a, b)),
    then: [{ ...call, comments: undefined }],
    otherwise: isNeeded ? [rest] : [],
  };
}
