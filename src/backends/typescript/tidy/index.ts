// Rewrites a procedure as a person would have written it. Only the TypeScript is printed from the result, and the
// procedure itself is left as it is for its twin.
import { use } from "../../../spmd/build";
import type { Procedure, Statement, Variable } from "../../../spmd/ir";
import { withoutOptional } from "../../../spmd/paths";
import { mapChildren, mentionedIn, type Node, nodesIn, proceduresIn, wholeOf } from "../../../spmd/walk";
import { declareWhereNeeded } from "./declarations";
import { withPlainJumps } from "./jumps";
import { withSharedMappings } from "./mappings";
import { simplified } from "./simplify";

export { declarationIn, isFinal } from "./declarations";

const isPlainArray = ({ type }: Variable): boolean => {
  const inner = withoutOptional(type);
  return inner.base === "sequence" || (inner.base === "array" && !inner.distributed);
};

/** `f(aActual) { const a = aActual.shaped(n); }` becomes `f(a) { a = a.shaped(n); }`, if nothing else needs the actual. */
function withOwnNames(procedure: Procedure): Procedure {
  const actuals = procedure.parameters.filter(isPlainArray);
  if (procedure.kernel || actuals.length === 0) return procedure;
  const uses = new Map<Variable, number>();
  const count = (nodes: Node[], change: number): void => {
    for (const node of nodesIn(nodes))
      if (node.kind === "variable") uses.set(node.variable, (uses.get(node.variable) ?? 0) + change);
  };
  count(wholeOf(procedure.body), 1);
  const views = new Map<Variable, Variable>();
  const renamed = <T extends Node>(node: T): T =>
    node.kind === "variable"
      ? (use(views.get(node.variable) ?? node.variable) as T)
      : mapChildren(node, renamed, (body) => body);
  const rewritten = (body: Statement[]): Statement[] =>
    body.map((s): Statement => {
      if (s.kind === "scope") return { ...s, body: rewritten(s.body) };
      if (s.kind !== "let" || !s.value || !isPlainArray(s.variable)) return s;
      const { variable, value, location, comments } = s;
      const actual = actuals.find(({ name }) => name === `${variable.name}Actual`);
      if (!actual) return s;
      count([value], -1);
      if (uses.get(actual) !== 0) return s;
      views.set(actual, variable);
      return { kind: "assign", target: use(variable), value: renamed(value), location, comments };
    });
  const body = rewritten(procedure.body);
  return { ...procedure, body, parameters: procedure.parameters.map((given) => views.get(given) ?? given) };
}

export function tidied(source: Procedure): Procedure {
  const procedure = withOwnNames(source);
  // An internal procedure may use these at any time.
  const shared = mentionedIn(proceduresIn(procedure.body).flatMap(({ body }) => wholeOf(body)));
  const body = withSharedMappings(simplified(withPlainJumps(procedure), shared));
  return { ...procedure, body: declareWhereNeeded(body, shared) };
}
