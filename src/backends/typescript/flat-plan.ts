// Decides which arrays of a procedure are addressed flat, and where their data is fetched.
import type { NumericType } from "../../ir/types";
import type { Expr, Procedure, Statement, Variable } from "../../spmd/ir";
import { elementOf, withoutOptional } from "../../spmd/paths";
import {
  bodiesOf,
  declaredIn,
  isLoop,
  mentionedIn,
  type Node,
  nodesIn,
  statementsIn,
  walk,
  wholeOf,
} from "../../spmd/walk";

export interface FlatPlan {
  /** Arrays from outside the body. */
  given: Variable[];
  /**
   * How each array that the procedure declares is addressed: through its `own` typed array, or through the `heap`'s. A
   * `bare` array is addressed through the heap's too, and gets no FortranArray at all.
   */
  awaited: Map<Variable, "own" | "heap" | "bare">;
  /** The arrays whose data a loop fetches at the top of this body. */
  fetched: Map<Statement[], Variable[]>;
  /** Those whose data is needed outside such loops. */
  early: Set<Variable>;
}

export const emptyPlan = (): FlatPlan => ({ given: [], awaited: new Map(), fetched: new Map(), early: new Set() });

export function variableOf(array: Expr): Variable | undefined {
  return array.kind === "unwrap" ? variableOf(array.value) : array.kind === "variable" ? array.variable : undefined;
}

function subscriptedIn(nodes: Node[]): Variable[] {
  return nodesIn(nodes).flatMap((node) => (node.kind === "element" && variableOf(node.array)) || []);
}

/** Their data is a list of objects. */
export function holdsRecords({ type }: Variable): boolean {
  return type.base === "array" && !type.distributed && type.element.base === "record";
}

/** Undefined for an array of records, and for characters and the widest logicals, which go through `get` and `set`. */
export function flatElementOf(array: Variable): NumericType | undefined {
  const element = withoutOptional(array.type).base === "array" ? elementOf(array.type) : undefined;
  return element?.base === "logical" && element.kind === 8 ? undefined : element;
}

/** Whether the loop's time would go to its subscripts, and not to input, output or other loops. */
function isTight(loop: Statement): boolean {
  return (
    isLoop(loop) &&
    !nodesIn([loop])
      .slice(1)
      .some((node) => isLoop(node) || node.kind === "lambda" || node.kind === "kernelCall")
  );
}

/** The variables that are used as more than the array of an element in `body` itself. */
function usedWholeIn(body: Statement[]): Set<Variable> {
  const subscripted = new Map<Variable, number>();
  for (const array of subscriptedIn(body)) subscripted.set(array, (subscripted.get(array) ?? 0) + 1);
  const whole = new Set<Variable>();
  for (const node of nodesIn(wholeOf(body))) {
    if (node.kind !== "variable") continue;
    const left = subscripted.get(node.variable) ?? 0;
    if (left === 0) whole.add(node.variable);
    else subscripted.set(node.variable, left - 1);
  }
  return whole;
}

function depthOf(statement: Statement): number {
  const inner = bodiesOf(statement)
    .flat()
    .reduce((most, next) => Math.max(most, depthOf(next)), 0);
  return inner + Number(isLoop(statement));
}

/**
 * Whether the whole run may be spent in one visit to the loop: a deep nest, or a loop of time steps. V8 then compiles it
 * while it runs, and takes nothing that was computed before it for a constant.
 */
function isLasting(loop: Statement): boolean {
  const depth = depthOf(loop);
  if (depth !== 2) return depth > 2;
  const subscripts = nodesIn([loop]).flatMap((node) => (node.kind === "element" ? node.subscripts : []));
  return loop.kind !== "for" || !mentionedIn(subscripts).has(loop.variable);
}

function outermostLoops(body: Statement[]): Statement[] {
  return body.flatMap((statement) => (isLoop(statement) ? statement : bodiesOf(statement).flatMap(outermostLoops)));
}

export function planFlat({ body, hot }: Procedure): FlatPlan {
  const plan = emptyPlan();
  const subscripted = new Set(subscriptedIn(hot ? body : statementsIn(body).filter(isTight)));
  const arrays = [...subscripted].filter((array) => !array.mutable && (flatElementOf(array) || holdsRecords(array)));
  if (arrays.length === 0) return plan;
  const [own, whole] = [declaredIn(body), hot ? usedWholeIn(body) : undefined];
  for (const array of arrays) {
    if (own.has(array))
      plan.awaited.set(array, !whole || holdsRecords(array) ? "own" : whole.has(array) ? "heap" : "bare");
    else plan.given.push(array);
  }
  if (!hot) return plan;
  const covered = new Set<Node>();
  for (const inside of outermostLoops(body).filter(isLasting).flatMap(bodiesOf)) {
    const declared = declaredIn(inside);
    plan.fetched.set(
      inside,
      [...new Set(subscriptedIn(inside))].filter((array) => !declared.has(array)),
    );
    for (const variable of declared) plan.early.add(variable);
    for (const statement of inside) covered.add(statement);
  }
  walk(body, (node) => {
    const array = node.kind === "element" && variableOf(node.array);
    if (array) plan.early.add(array);
    return !covered.has(node);
  });
  return plan;
}
