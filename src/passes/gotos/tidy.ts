// Writes the loops and blocks that stand for GO TOs as a person would: with ELSE, WHILE and no needless jump.
import type { Location } from "../../base/diagnostics";
import type { If, Statement, Target } from "../../ir/statements";
import { mapBodies, someStatement } from "../../ir/walk";
import { fallsThrough, negated, retarget, when } from "./jumps";

const isJump = (s: Statement | undefined, kind: "exit" | "cycle", target: Target): boolean =>
  s?.kind === kind && s.target === target;
const commentsOf = ({ location, comments }: Statement): Statement[] =>
  comments?.length ? [{ kind: "nothing", location, comments }] : [];

/** The IF of `IF (c) statement`. */
function isGuard(s: Statement | undefined): s is If {
  return s?.kind === "if" && s.branches.length === 1 && s.otherwise.length === 0 && s.branches[0].body.length === 1;
}

/** `IF (c) THEN; ELSE; b` is `IF (.NOT. c) b`. */
function withoutEmptyBranch(s: If): If {
  const last = s.branches.at(-1)!;
  if (last.body.length > 0 || s.otherwise.length === 0) return s;
  return {
    ...s,
    branches: [...s.branches.slice(0, -1), { condition: negated(last.condition), body: s.otherwise }],
    otherwise: [],
  };
}

/** Takes out the exits of `target` that running off the end of `body` can stand for. */
function fallingOut(body: Statement[], target: Target): Statement[] {
  const exits = (s: Statement): boolean => someStatement([s], (inner) => isJump(inner, "exit", target));
  const at = body.findIndex(exits);
  if (at < 0) return body;
  const [before, s, rest] = [body.slice(0, at), body[at], body.slice(at + 1)];
  const isLast = rest.every(({ kind }) => kind === "nothing");
  const within = (statement: Statement): Statement => mapBodies(statement, (inner) => fallingOut(inner, target));
  if (isLast && s.kind === "exit") return [...before, ...commentsOf(s), ...rest];
  if (isLast && (s.kind === "do" || s.kind === "while")) {
    return [
      ...before,
      whileFromTest({ ...s, body: retarget(s.body, target, (exit) => ({ ...exit, kind: "exit", target: s.target })) }),
      ...rest,
    ];
  }
  if (isLast && s.kind === "if") return [...before, withoutEmptyBranch(within(s) as If), ...rest];
  if (isLast && (s.kind === "select" || s.kind === "block")) return [...before, within(s), ...rest];
  if (s.kind !== "if" || s.branches.some((branch) => fallsThrough(branch.body))) return body;
  return [...before, withoutEmptyBranch(within({ ...s, otherwise: [...s.otherwise, ...rest] }) as If)];
}

/** Statements that `target` is the end of: a block, unless conditionals will do. */
export function tidyBlock(body: Statement[], target: Target, location: Location): Statement[] {
  const plain = fallingOut(body, target);
  if (!someStatement(plain, (s) => isJump(s, "exit", target))) return plain;
  const last = body.at(-1)!;
  return [
    {
      kind: "block",
      location,
      target,
      body: isJump(last, "exit", target) ? [...body.slice(0, -1), ...commentsOf(last)] : body,
    },
  ];
}

function whileFromTest(loop: Statement): Statement {
  if (loop.kind !== "while" || loop.condition) return loop;
  const [test, ...body] = loop.body;
  if (!isGuard(test) || !isJump(test.branches[0].body[0], "exit", loop.target)) return loop;
  return {
    ...loop,
    comments: [...(loop.comments ?? []), ...(test.comments ?? [])],
    condition: negated(test.branches[0].condition),
    body,
  };
}

/** A loop that runs `body` again only where it says CYCLE. */
export function tidyLoop(body: Statement[], target: Target, location: Location): Statement {
  const [others, last] = [body.slice(0, -1), body.at(-1)!];
  const exit: Statement = { kind: "exit", location: last.location, target };
  const loop = (statements: Statement[]): Statement => ({ kind: "while", location, target, body: statements });
  if (isJump(last, "cycle", target)) return loop([...others, ...commentsOf(last)]);
  if (isGuard(last) && isJump(last.branches[0].body[0], "cycle", target)) {
    return loop([
      ...others,
      { ...when(negated(last.branches[0].condition), [exit], last.location), comments: last.comments },
    ]);
  }
  return loop(fallsThrough(body) ? [...body, exit] : body);
}
