// Takes out the scaffolding that lowering leaves: idle scopes and blocks, loops of one trip, and a result that is set
// only to be returned.
import type { Expr, Statement, Variable } from "../../../spmd/ir";
import {
  isExpr,
  isNumeric,
  mapChildren,
  type Node,
  runtimePropertiesOf,
  type StatementOf,
  statementsIn,
  walk,
} from "../../../spmd/walk";
import { mapNested } from "./nested";

const PLAIN_STATEMENTS = new Set(
  "let assign evaluate if switch for while block break continue return procedure nothing".split(" "),
);

/** Whether the node itself may leave something for the scope round it to free or copy back. */
function mayDefer(node: Node): boolean {
  if (node.kind === "kernelCall") return needsScope(node.kernel.body);
  if (!isExpr(node)) return !PLAIN_STATEMENTS.has(node.kind);
  // A function leaves an array or a record to its caller's scope.
  if (node.kind === "call")
    return !isNumeric(node.type) && node.callee.result !== undefined && node.type.base !== "character";
  if (node.kind === "runtime") return runtimePropertiesOf(node).allocates === true;
  return node.kind === "member"
    ? node.args !== undefined
    : node.kind === "newArray" || node.kind === "packed" || node.kind === "newRecord";
}

function needsScope(body: Statement[]): boolean {
  let needs = false;
  walk(body, (node) => node.kind !== "scope" && !(needs ||= mayDefer(node)));
  return needs;
}

const isJumpedTo = ({ body, target }: StatementOf<"block" | "for">): boolean =>
  statementsIn(body).some((s) => (s.kind === "break" || s.kind === "continue") && s.target === target);

/** A comment that is only a rule or a row of dots is not worth keeping without its statement. */
export const saysSomething = ({ comments = [] }: Statement): boolean =>
  comments.some((line) => /[\p{L}\p{N}]/u.test(line));

/** The statements in place of the one that held them. */
function unwrapped({ location, comments = [] }: Statement, body: Statement[]): Statement[] {
  const [first = { kind: "nothing" }, ...rest] = body;
  const opening: Statement = { ...first, comments: [...comments, ...(first.comments ?? [])] };
  return [opening, ...rest].map((s) => ({ ...s, location: s.location ?? location }));
}

function withIndex(body: Statement[], index: Variable, value: Expr): Statement[] {
  const replaced = <T extends Node>(node: T): T =>
    node.kind === "variable" && node.variable === index
      ? (value as T)
      : mapChildren(node, replaced, (inner) => inner.map(replaced));
  return body.map(replaced);
}

function withoutScaffolding(s: Statement): Statement[] {
  if (s.kind === "scope" && !needsScope(s.body)) return unwrapped(s, s.body);
  if (s.kind === "block" && !isJumpedTo(s)) return unwrapped(s, s.body);
  if (s.kind !== "for" || !s.declares || s.first.kind !== "literal" || s.last.kind !== "literal") return [s];
  const isOneTrip = s.first.value === s.last.value && !s.step && !isJumpedTo(s);
  return isOneTrip ? unwrapped(s, withIndex(s.body, s.variable, s.first)) : [s];
}

/** `shared` holds the variables that internal procedures use. */
export function simplified(statements: Statement[], shared: ReadonlySet<Variable>): Statement[] {
  const own = new Set<Variable>();
  const simplify = (body: Statement[], endsScope = false): Statement[] => {
    const result: Statement[] = [];
    for (const s of body) {
      if (s.kind === "let" && !shared.has(s.variable)) own.add(s.variable);
      const before = result.at(-1);
      const returned = s.kind === "return" && s.value?.kind === "variable" && !s.comments?.length && s.value.variable;
      const assigned = before?.kind === "assign" && before.target.kind === "variable" && before.target.variable;
      // At the end of a scope, the variable lets the scope be left before the return.
      if (
        !(endsScope && s === body.at(-1)) &&
        returned &&
        returned === assigned &&
        own.has(returned) &&
        returned.type.base !== "optional"
      ) {
        const { value, location, comments } = before as StatementOf<"assign">;
        result[result.length - 1] = { kind: "return", value, location, comments };
        continue;
      }
      for (const made of withoutScaffolding(mapNested(s, (inner) => simplify(inner, s.kind === "scope"))))
        if (made.kind !== "nothing" || saysSomething(made)) result.push(made);
    }
    return result;
  };
  return simplify(statements);
}
