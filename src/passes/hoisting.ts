// Rewrites each statement's expressions where the rewrite may need statements before it.
import { not } from "../ir/build";
import type { Expr } from "../ir/expressions";
import type { Io, IoItem, Statement } from "../ir/statements";
import { mapExprs } from "../ir/walk";

/**
 * Makes conditions that `needsStatements` run where statements can precede them: a DO WHILE tests in its body, and an
 * ELSE IF becomes a nested IF.
 */
export function exposeConditions(s: Statement, needsStatements: (condition: Expr) => boolean): Statement {
  const { location } = s;
  if (s.kind === "while" && s.condition && needsStatements(s.condition)) {
    const leave: Statement = { kind: "exit", location, target: s.target };
    const test: Statement = {
      kind: "if",
      location,
      branches: [{ condition: not(s.condition), body: [leave] }],
      otherwise: [],
    };
    return { ...s, condition: undefined, body: [test, ...s.body] };
  }
  if (s.kind !== "if") return s;
  const at = s.branches.findIndex(({ condition }, position) => position > 0 && needsStatements(condition));
  if (at < 0) return s;
  const rest: Statement = { kind: "if", location, branches: s.branches.slice(at), otherwise: s.otherwise };
  return { ...s, branches: s.branches.slice(0, at), otherwise: [rest] };
}

/** The I/O runtime takes these as they are, mapped or not. */
export function isLeftToIo({ operation }: Io, item: IoItem): boolean {
  return operation === "read" || item.kind === "impliedDo";
}

/** `mapExprs`, with the comments left for the emitter to place. */
export function rewritten(statement: Statement, rewrite: (expr: Expr) => Expr): Statement {
  return { ...mapExprs(statement, rewrite), comments: undefined };
}
