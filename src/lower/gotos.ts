// Replaces GO TO by loops, blocks and conditionals. Within one statement list, a backward jump makes a loop from its
// label to its last GO TO, and a forward jump a block that ends at its label. Only a jump into such a loop needs a dispatch.
import { CompileError } from "../diagnostics";
import { int, not, refer, temporary } from "../ir/build";
import type { Procedure } from "../ir/program";
import type { Statement, Target } from "../ir/statements";
import { INTEGER } from "../ir/types";
import { forEachStatement, mapBodies, someStatement } from "../ir/walk";

const jumpsTo = (statement: Statement, label: number): boolean =>
  someStatement([statement], (s) => s.kind === "goto" && s.label === label);

function redirect(body: Statement[], label: number, replace: (jump: Statement) => Statement[]): Statement[] {
  return body.flatMap((s) =>
    s.kind === "goto" && s.label === label ? replace(s) : mapBodies(s, (inner) => redirect(inner, label, replace)),
  );
}

function jump(body: Statement[], label: number, kind: "exit" | "cycle", target: Target): Statement[] {
  return redirect(body, label, ({ location, comments }) => [{ kind, location, comments, target }]);
}

const labelsIn = (body: Statement[]): number[] => body.flatMap((s) => (s.kind === "label" ? [s.label] : []));

/** `IF (c) GO TO end; rest` is `IF (.NOT. c) rest`. */
function forwardRegion(body: Statement[], label: number): Statement {
  const [head, ...rest] = body;
  const { location, comments } = head;
  const guard =
    head.kind === "if" && head.branches.length === 1 && head.otherwise.length === 0 ? head.branches[0] : undefined;
  if (guard?.body.length === 1 && guard.body[0].kind === "goto" && !rest.some((s) => jumpsTo(s, label))) {
    return {
      kind: "if",
      location,
      comments,
      branches: [{ condition: not(guard.condition), body: structure(rest) }],
      otherwise: [],
    };
  }
  const target = { name: `to${label}` };
  return { kind: "block", location, target, body: structure(jump(body, label, "exit", target)) };
}

function dispatch(body: Statement[]): Statement[] {
  const { location } = body[0];
  const [next, target] = [temporary("next", INTEGER, location), { name: "dispatch" }];
  const goOn = (label: number): Statement[] => [
    { kind: "assign", location, target: refer(next), value: int(label) },
    { kind: "cycle", location, target },
  ];
  const cases = [{ label: 0, body: [] as Statement[] }];
  for (const s of labelsIn(body).reduce((list, label) => redirect(list, label, () => goOn(label)), body)) {
    cases.at(-1)!.body.push(...(s.kind === "label" ? goOn(s.label) : [s]));
    if (s.kind === "label") cases.push({ label: s.label, body: [] });
  }
  const select: Statement = {
    kind: "select",
    location,
    selector: refer(next),
    otherwise: [],
    cases: cases.map(({ label, body }) => ({ ranges: [{ lower: int(label), upper: int(label) }], body })),
  };
  return [
    { kind: "let", location, variable: next, value: int(0) },
    { kind: "while", location, target, body: [select, { kind: "exit", location, target }] },
  ];
}

/** Structures the jumps to the labels of this list itself. */
function structure(list: Statement[]): Statement[] {
  const body = list.filter((s) => s.kind !== "label" || list.some((other) => jumpsTo(other, s.label)));
  const firstJump = (label: number): number => body.findIndex((s) => jumpsTo(s, label));
  const lastJump = (label: number): number => body.findLastIndex((s) => jumpsTo(s, label));
  const head = body.findIndex((s, at) => s.kind === "label" && lastJump(s.label) > at);
  if (head >= 0) {
    const { label, location } = body[head] as Statement & { kind: "label" };
    let end = head;
    for (let at = head; at <= end; at++) for (const inner of labelsIn([body[at]])) end = Math.max(end, lastJump(inner));
    const inside = body.slice(head + 1, end + 1);
    if (labelsIn(inside).some((inner) => firstJump(inner) < head)) return dispatch(body);
    const target = { name: `from${label}` };
    const loop: Statement = {
      kind: "while",
      location,
      target,
      body: [...structure(jump(inside, label, "cycle", target)), { kind: "exit", location, target }],
    };
    return structure([...body.slice(0, head + 1), loop, ...body.slice(end + 1)]);
  }
  const end = body.findLastIndex((s) => s.kind === "label");
  if (end < 0) return body;
  const [label] = labelsIn([body[end]]);
  let start = firstJump(label);
  for (let at = end - 1; at >= start; at--)
    for (const inner of labelsIn([body[at]])) start = Math.min(start, firstJump(inner));
  return [...structure(body.slice(0, start)), forwardRegion(body.slice(start, end), label), ...body.slice(end + 1)];
}

function structureNested(body: Statement[]): Statement[] {
  return structure(
    body.map((s) =>
      mapBodies(
        s.kind === "do" || s.kind === "while" ? { ...s, body: withCycles(s.body, s.target) } : s,
        structureNested,
      ),
    ),
  );
}

/** A jump to the end of a loop's body is a CYCLE. */
function withCycles(body: Statement[], target: Target): Statement[] {
  const tail = body.slice(body.findLastIndex((s) => s.kind !== "label" && s.kind !== "nothing") + 1);
  return labelsIn(tail).reduce((list, label) => jump(list, label, "cycle", target), body);
}

export function structureGotos(procedure: Procedure): void {
  const [entry] = procedure.entries;
  if (entry) throw new CompileError(entry.location, `the ENTRY '${entry.spelling}' is not supported`);
  procedure.body = structureNested(procedure.body);
  forEachStatement(procedure.body, (s) => {
    if (s.kind === "goto")
      throw new CompileError(s.location, `the jump to '${s.label}' enters a construct, which is not supported`);
  });
}
