// Gives the mapped components and pointers that a nest uses names of their own, so that it sees plain mapped arrays.
import { binary, declarationOf, isMappedArray, rootOf } from "../../ir/build";
import type { Component, Expr, VariableRef } from "../../ir/expressions";
import type { Variable } from "../../ir/program";
import type { Do, Statement } from "../../ir/statements";
import { LOGICAL, sameType } from "../../ir/types";
import { bodiesOf, exprsOf, mapAllExprs, mapOperands, someExpr, someExprIn, someStatement } from "../../ir/walk";
import { mayOverlap } from "../../analysis/aliasing";
import type { Effects } from "../../analysis/effects";
import { type Emitter, runtime } from "../emitter";
import { keyOf } from "../../analysis/linear";
import { subscriptsOf } from "../../ir/designators";
import { axisFormats } from "../../analysis/static-mapping";
import { callsOf } from "../../ir/call-graph";
import { isInvariantUnder } from "../../analysis/evaluation";

type Whole = Component | VariableRef;

export interface Named {
  loop: Do;
  /** The test that arrays which might be one are not. Without it the loop must run as it was written. */
  condition?: Expr;
}

const isMappedComponent = (expr: Expr): expr is Component => expr.kind === "component" && isMappedArray(expr.component);
const declaredAs = (array: Whole): Variable => declarationOf(array)!;

const restructures = ({ kind }: Statement): boolean =>
  ["allocate", "deallocate", "pointerAssign", "call", "remap"].includes(kind);

const jumps = (s: Statement): boolean => someStatement([s], ({ kind }) => ["cycle", "exit", "return"].includes(kind));

function mayBeOne(a: Whole, b: Whole): boolean {
  const [x, y] = [a, b].map(declaredAs);
  if (!sameType(x.type, y.type) || (!isMappedArray(x) && !isMappedArray(y))) return false;
  return mayOverlap(rootOf(a)!, rootOf(b)!) && (x === y || Boolean(x.pointer ?? y.pointer));
}

/** Whether the record that holds it may not exist, as with `IF (K > 1) ... LEVELS(K - 1)%U(I)`. */
function mayBeMissing({ base }: Component, loop: Do, varies: (expr: Expr) => boolean): boolean {
  const root = rootOf(base);
  if (!root || root.optional) return true;
  if (!someExpr(base, (part) => part.kind === "index" || Boolean(declarationOf(part)?.pointer))) return false;
  const isHolder = (expr: Expr): boolean => expr.kind === "component" && keyOf(expr.base) === keyOf(base);
  const isSteadyTest = (expr: Expr): boolean =>
    expr.type.base === "logical" &&
    expr.kind !== "literal" &&
    (!varies(expr) || (expr.kind === "intrinsic" && expr.category === "inquiry"));
  // A test that the loop does not change may fail in every iteration.
  const guards = (s: Statement): boolean =>
    s.kind === "select" ? !varies(s.selector) : s.kind === "if" && exprsOf(s).some((e) => someExpr(e, isSteadyTest));
  const reaches = (body: Statement[]): boolean => {
    const first = body.find((s) => (guards(s) ? jumps(s) : isReachedIn(s)));
    return first !== undefined && !guards(first);
  };
  const isReachedIn = (s: Statement): boolean =>
    exprsOf(s).some((expr) => someExpr(expr, isHolder)) || bodiesOf(s).some(reaches);
  return someStatement([loop], guards) && !reaches(loop.body);
}

function named(array: Whole, out: Emitter): VariableRef {
  const { name, mapping, pointer } = declaredAs(array);
  const alias = out.bind(name, array);
  if (mapping!.placement.kind === "distribute" && !mapping!.dynamic && !pointer)
    alias.variable.mapping = { ...mapping! };
  else alias.variable.mapping!.formats = axisFormats(array);
  return alias;
}

/** Undefined if there are none, or the nest may change which arrays they are. Only with `mayTest` is there a condition. */
export function withArraysNamed(loop: Do, out: Emitter, effects: Effects, mayTest: boolean): Named | undefined {
  const found = new Map<string, Whole>();
  const isArray = (expr: Expr): expr is Whole => isMappedComponent(expr) || (expr.kind === "variable" && expr.rank > 0);
  someExprIn([loop], (expr) => isArray(expr) && !found.set(keyOf(expr), expr));
  const arrays = [...found.values()];
  const components = arrays.filter(isMappedComponent);
  if (components.length === 0 && (loop.independent || !arrays.some((array) => declaredAs(array).pointer)))
    return undefined;
  const { defines } = effects.of([loop]);
  const varies = (expr: Expr): boolean => !isInvariantUnder(expr, (variable) => defines.has(variable));
  if (
    components.some((part) => part.base.rank > 0 || mayBeMissing(part, loop, varies) || subscriptsOf(part).some(varies))
  )
    return undefined;
  const doubts = (loop.independent ? [] : arrays).flatMap((a, k) =>
    arrays
      .slice(0, k)
      .filter((b) => mayBeOne(a, b) && [a, b].some((array) => defines.has(rootOf(array)!)))
      .map((b) => [a, b]),
  );
  const parts = [...new Set([...components, ...doubts.flat().filter((array) => isMappedArray(declaredAs(array)))])];
  if (parts.length === 0 || (!loop.independent && someStatement([loop], restructures))) return undefined;
  const hasCalls = someStatement([loop], (statement) => callsOf(statement).length > 0);
  if (doubts.length > 0 && (!mayTest || hasCalls || doubts.flat().some((array) => declaredAs(array).optional)))
    return undefined;
  const names = new Map(parts.map((part) => [keyOf(part), named(part, out)]));
  const rename = (expr: Expr): Expr => (isArray(expr) && names.get(keyOf(expr))) || mapOperands(expr, rename);
  const tests = doubts.map((pair): Expr => runtime("areApart", pair.map(rename), LOGICAL));
  return {
    loop: { ...(mapAllExprs([loop], rename)[0] as Do), comments: undefined },
    condition: tests.length > 0 ? tests.reduce((a, b) => binary("and", a, b)) : undefined,
  };
}
