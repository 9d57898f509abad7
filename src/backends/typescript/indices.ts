// Finds the integers that index or count. The printer takes these not to come near overflow, and so prints `i + 1` and
// `count++` with no wrap.
import type { Expr, Statement, Variable } from "../../spmd/ir";
import { isExpr, kernelOf, type Node, targetsOf, walk } from "../../spmd/walk";

/** A counter with longer steps could overflow within seconds. */
const LONGEST_STEP = 2;
const LARGEST_START = 2 ** 20;

const isSmall = (expr: Expr, limit: number): boolean =>
  expr.kind === "literal" && Math.abs(Number(expr.value)) <= limit;

/** `i` of `i + 1`. */
function stemOf(expr: Expr): Expr {
  const isStep = expr.kind === "binary" && "+-".includes(expr.operator) && isSmall(expr.right, LONGEST_STEP);
  return isStep ? expr.left : expr;
}

function indexingIn(node: Node): (Expr | undefined)[] {
  if (node.kind === "element" || node.kind === "cell") return node.subscripts;
  if (node.kind === "shaped" || node.kind === "newArray")
    return node.bounds.flatMap(({ lower, upper }) => [lower, upper]);
  return node.kind === "for" ? [...targetsOf(node), node.first, node.last] : [];
}

/**
 * An index is a subscript, a bound, or a loop's variable. A counter is only ever set to a small number, or to an index or
 * counter that is at most a short step away.
 */
export function indicesIn(statements: Statement[]): Set<Variable> {
  const indices = new Set<Variable>();
  const declared = new Set<Variable>();
  /** All that each variable is set to; undefined stands for anything. */
  const sources = new Map<Variable, (Expr | undefined)[]>();
  const set = (variable: Variable, value: Expr | undefined): void => {
    if (variable.type.base !== "integer") return;
    if (!sources.has(variable)) sources.set(variable, []);
    sources.get(variable)!.push(value && stemOf(value));
  };
  const declare = (variable: Variable, value: Expr | undefined): void => set((declared.add(variable), variable), value);
  const parameters = new Set<Variable>();
  const pass = (parameter: Variable, value: Expr | undefined): void =>
    declare((parameters.add(parameter), parameter), value);
  const visit = (node: Node): void => {
    for (const expr of indexingIn(node)) {
      const stem = expr && stemOf(expr);
      if (stem?.kind === "variable") indices.add(stem.variable);
    }
    if (isExpr(node)) return;
    if (node.kind === "procedure") return walk(node.procedure.body, visit);
    if (node.kind === "let") return declare(node.variable, node.value);
    walk(kernelOf(node)?.body ?? [], visit);
    if (node.kind === "nest")
      for (const { use, variable, value } of node.operands) if (use === "plain") pass(variable, value);
    if (node.kind === "kernelCall") node.kernel.parameters.forEach((own, k) => pass(own, node.args[k]));
    for (const [k, target] of targetsOf(node).entries()) {
      if (target.kind !== "variable") continue;
      const variable = node.kind === "kernelCall" ? node.kernel.kernel!.results[k] : undefined;
      set(target.variable, node.kind === "assign" ? node.value : variable && { ...target, variable });
    }
  };
  walk(statements, visit);
  // What a kernel takes as an index is one for its caller too.
  for (const parameter of indices) {
    const [argument] = parameters.has(parameter) ? (sources.get(parameter) ?? []) : [];
    if (argument?.kind === "variable") indices.add(argument.variable);
  }

  const counters = new Set(
    [...sources.keys()].filter((variable) => declared.has(variable) && variable.constant === undefined),
  );
  const isModest = (source: Expr | undefined): boolean =>
    source?.kind === "variable"
      ? indices.has(source.variable) || counters.has(source.variable)
      : source !== undefined && isSmall(source, LARGEST_START);
  for (let size = Infinity; counters.size < size;) {
    size = counters.size;
    for (const variable of counters) if (!sources.get(variable)!.every(isModest)) counters.delete(variable);
  }
  return new Set([...indices, ...counters]);
}
