// A kernel can only return. So a loop that jumps to somewhere beyond it notes where, and the jump follows the loop.
import { INTEGER, LOGICAL } from "../../ir/types";
import { integer, use } from "../build";
import type { Statement, Variable } from "../ir";
import { jumpsOut, mapBodies, mentionedIn, type StatementOf, statementsIn } from "../walk";

type Loop = StatementOf<"for" | "while">;

function withJumpsAfter(loop: Loop): Statement[] {
  const inner = new Set(
    statementsIn([loop]).flatMap((statement) =>
      "body" in statement && "target" in statement ? [statement.target] : [],
    ),
  );
  const exit: Variable = { name: "exitTaken", type: INTEGER, mutable: true };
  const jumps: Statement[] = [];
  const noted = (body: Statement[]): Statement[] =>
    body.flatMap((statement): Statement | Statement[] => {
      const leaves =
        statement.kind === "return" ||
        ((statement.kind === "break" || statement.kind === "continue") && !inner.has(statement.target));
      if (!leaves) return mapBodies(statement, noted);
      const { location, comments } = statement;
      const value = integer(jumps.push({ ...statement, comments: undefined }));
      return [
        { kind: "assign", location, comments, target: use(exit), value },
        { kind: "break", location, target: loop.target },
      ];
    });
  const rewritten = mapBodies(loop, noted) as Loop;
  // A value that the loop returned is now read after it.
  const readAfter = mentionedIn(jumps);
  rewritten.proved &&= {
    ...rewritten.proved,
    privates: rewritten.proved.privates.filter((own) => !readAfter.has(own)),
  };
  const tests = jumps.map((jump, k): Statement => ({
    kind: "if",
    location: jump.location,
    condition: { kind: "binary", type: LOGICAL, operator: "==", left: use(exit), right: integer(k + 1) },
    then: [jump],
    otherwise: [],
  }));
  return [{ kind: "let", location: loop.location, variable: exit, value: integer(0) }, rewritten, ...tests];
}

/** Rewrites the outermost loops that jump out, and would otherwise be kernels. */
export function closeLoops(body: Statement[], isCandidate: (loop: Loop) => boolean): Statement[] {
  return body.flatMap((statement) => {
    if ((statement.kind !== "for" && statement.kind !== "while") || !isCandidate(statement))
      return mapBodies(statement, (inner) => closeLoops(inner, isCandidate));
    // A value that is returned must not depend on the loop's own variables.
    const returnsPlainly = statementsIn([statement]).every(
      (inner) => inner.kind !== "return" || !inner.value || ["variable", "deref", "literal"].includes(inner.value.kind),
    );
    return jumpsOut([statement]) && returnsPlainly ? withJumpsAfter(statement) : statement;
  });
}
