// Privatisation across calls. What a loop over mapped data shares with the procedures that it calls need not keep it serial:
//     DO j: Q(1:N) = A(:,j); CALL FLUXES; A(:,j) = F(1:N)   =>   the same, with Q and F, in COMMON, each processor's own
// Assumes: each iteration stores an element before it reads it, and nothing reads what the loop leaves (`ElementLiveness`).
import { isMappedArray, refer, rootOf } from "../ir/build";
import { callsOf } from "../ir/call-graph";
import type { Procedure, Variable } from "../ir/program";
import type { Do, Statement } from "../ir/statements";
import { forEachStatement, mapBodies, someStatement } from "../ir/walk";
import { NestFacts } from "../analysis/accesses";
import { isSameStorage } from "../analysis/aliasing";
import type { Effects } from "../analysis/effects";
import type { ElementLiveness } from "../analysis/element-liveness";
import { unrecorded } from "../ir/constants";
import { isWorkArray } from "../analysis/private-arrays";
import { identityOf } from "../analysis/reduction-operators";
import { Emitter, runtime } from "./emitter";

/** Under all their names. */
function workSpaceOf(loop: Do, procedure: Procedure, effects: Effects, liveness: ElementLiveness): Variable[] {
  if (!someStatement(loop.body, (s) => callsOf(s).length > 0)) return [];
  const facts = new NestFacts(loop, effects);
  const { uses, defines, collective } = facts.summary;
  if (facts.mapped.length === 0 || facts.opaque || facts.escapes || collective) return [];
  const isPassed = (array: Variable): boolean =>
    someStatement(loop.body, (s) => callsOf(s).some(({ args }) => args.some((arg) => arg && rootOf(arg) === array)));
  const isShared = (variable: Variable): boolean =>
    facts.calleesUse(variable) ||
    facts.calleeDefines.overlaps(variable) ||
    (variable.dimensions.length > 0 && isPassed(variable) && !unrecorded(() => isWorkArray(variable, loop, facts)));
  const isPlain = (variable: Variable): boolean =>
    !isMappedArray(variable) && !variable.allocatable && !isSameStorage(variable, loop.variable);
  const found = [...defines]
    .filter((variable, k, all) => all.findIndex((other) => isSameStorage(other, variable)) === k)
    .filter((variable) => isPlain(variable) && !facts.isPrivate(variable) && isShared(variable))
    .filter(
      (variable) =>
        liveness.isFilledInEach(variable, loop, procedure) && liveness.isDeadAfter(variable, loop, procedure),
    );
  return [...new Set([...found, ...defines, ...uses])].filter((name) => found.some((one) => isSameStorage(one, name)));
}

export function findWorkSpace(procedures: Procedure[], effects: Effects, liveness: ElementLiveness): void {
  const found = new Map<Statement, Variable[]>();
  const changed = new Set<Procedure>();
  for (const procedure of procedures.filter((procedure) => effects.summary({ procedure })!.touchesMapped)) {
    forEachStatement(procedure.body, (s) => {
      const variables = s.kind === "do" ? workSpaceOf(s, procedure, effects, liveness) : [];
      if (variables.length === 0) return;
      found.set(s, variables);
      changed.add(procedure);
    });
  }
  const marked = (body: Statement[]): Statement[] =>
    body.map((s) => mapBodies(s.kind === "do" && found.has(s) ? { ...s, workSpace: found.get(s) } : s, marked));
  for (const procedure of changed) procedure.body = marked(procedure.body);
}

/**
 * Makes the processors' copies of the work space alike again, after they have shared the loop out. A later nest may tell
 * what it has stored by what has changed.
 */
export function clearing({ workSpace = [], location }: Do): Statement[] {
  const variables = workSpace.filter((one, k) => workSpace.findIndex((other) => isSameStorage(one, other)) === k);
  const out = new Emitter(location);
  const arrays = variables.map(refer).filter(({ rank }) => rank > 0);
  if (arrays.length > 0) out.evaluate(runtime("clear", arrays));
  for (const scalar of variables.map(refer)) if (scalar.rank === 0) out.assign(scalar, identityOf("or", scalar.type));
  return out.statements;
}
