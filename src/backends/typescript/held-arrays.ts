// Gives the allocatables, pointers and components that a hot procedure subscripts a constant each, so that they can be
// addressed flat.
import { use } from "../../spmd/build";
import type { Expr, Procedure, Statement, Variable } from "../../spmd/ir";
import { baseOf, elementOf, keyOf, mayFail, rootOf, withoutOptional } from "../../spmd/paths";
import { childrenOf, declaredIn, isExpr, isNumeric, mapChildren, type Node, nodesIn, targetsOf } from "../../spmd/walk";
import { calleesAmong, reachableFrom } from "../../spmd/call-graph";

/** What a procedure does by itself. */
interface Summary {
  rebinds: boolean;
  callees: Procedure[];
}

const summaries = new WeakMap<Procedure, Summary>();

const isRecord = (node: Node): boolean =>
  isExpr(node) && ("element" in node.type ? node.type.element : withoutOptional(node.type)).base === "record";

function rebinds(node: Node): boolean {
  if (node.kind === "imported") return true;
  // Assigning a whole record is a call of its method, or of the runtime.
  if ("args" in node && node.args && childrenOf(node).some(isRecord)) return true;
  return targetsOf(node).some(({ type }) => !isNumeric(type));
}

function summaryOf(procedure: Procedure): Summary {
  if (!summaries.has(procedure)) {
    // Only hot procedures and their asides are simple enough to be looked into.
    const nodes = procedure.hot || procedure.kernel ? nodesIn(procedure.body) : undefined;
    summaries.set(procedure, { rebinds: nodes?.some(rebinds) ?? true, callees: calleesAmong(nodes ?? []) });
  }
  return summaries.get(procedure)!;
}

/** Whether an array may be allocated again, or a pointer moved, while the procedure runs. */
function mayRebind(procedure: Procedure): boolean {
  const reached = reachableFrom([procedure], (caller) => summaryOf(caller).callees);
  return [...reached].some((callee) => summaryOf(callee).rebinds);
}

const holderOf = (array: Expr): Expr => (array.kind === "unwrap" ? array.value : array);

function nameOf(path: Expr): string {
  if (path.kind === "variable") return path.variable.name;
  const outer = nameOf(baseOf(path)!);
  return path.kind === "member" ? `${outer}_${path.name}` : outer;
}

/** `body` is the procedure's, as it will be printed. */
export function withHeldArrays(procedure: Procedure, body: Statement[]): Statement[] {
  const isIndirect = (path: Expr): boolean => (path.kind === "variable" ? !!path.variable.mutable : !!rootOf(path));
  const paths = nodesIn(body)
    .flatMap((node) => (node.kind === "element" && elementOf(node.array.type) ? holderOf(node.array) : []))
    .filter((path) => isIndirect(path) && !mayFail(path));
  if (paths.length === 0 || mayRebind(procedure)) return body;
  const own = declaredIn(body);
  const held = new Map<string, Statement & { kind: "let" }>();
  for (const value of paths.filter((path) => !own.has(rootOf(path)!))) {
    const variable: Variable = { name: `${nameOf(value)}Array`, type: value.type };
    held.set(keyOf(value), { kind: "let", variable, value });
  }
  const rewritten = <T extends Node>(node: T): T => {
    const copy = mapChildren(node, rewritten, (statements) => statements.map(rewritten));
    const path = node.kind === "element" && holderOf(node.array);
    const found = path && rootOf(path) && held.get(keyOf(path));
    if (!found) return copy;
    const array = use(found.variable);
    return { ...copy, array: path === node.array ? array : { ...node.array, value: array } };
  };
  return [...held.values(), ...body.map(rewritten)];
}
