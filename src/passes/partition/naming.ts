// Gives the mapped components and pointers that a nest uses names of their own, so that it sees plain mapped arrays.
// Assumes: the nest changes neither which arrays they are nor their subscripts, and no two of them share elements
// (`mayShareElements`, and a test at run time).
import { declarationOf, isMappedArray, rootOf } from "../../ir/build";
import type { Component, Expr, VariableRef } from "../../ir/expressions";
import type { Variable } from "../../ir/program";
import type { Do, Statement } from "../../ir/statements";
import { LOGICAL } from "../../ir/types";
import { mapAllExprs, mapOperands, someExprIn, someStatement } from "../../ir/walk";
import type { Effects } from "../../analysis/effects";
import { type Emitter, runtime } from "../emitter";
import { keyOf } from "../../analysis/linear";
import { subscriptsOf } from "../../ir/designators";
import { axisFormats } from "../../analysis/static-mapping";
import { callsOf } from "../../ir/call-graph";
import { isInvariantUnder } from "../../analysis/evaluation";
import { allOf, safetyTests } from "../../analysis/preconditions";
import { mayShareElements, meetInOneIteration, type WholeArray as Whole } from "../../analysis/shared-elements";

export interface Named {
  loop: Do;
  /** The test that arrays which might be one are not. Without it the loop must run as it was written. */
  condition?: Expr;
  /** The tests that must hold for the arrays to be named before the loop. */
  needs: Expr[];
}

const isMappedComponent = (expr: Expr): expr is Component => expr.kind === "component" && isMappedArray(expr.component);
const declaredAs = (array: Whole): Variable => declarationOf(array)!;

const restructures = ({ kind }: Statement): boolean =>
  ["allocate", "deallocate", "pointerAssign", "call", "remap"].includes(kind);

function named(array: Whole, out: Emitter): VariableRef {
  const { name, mapping, pointer } = declaredAs(array);
  const { allocates } = out;
  const alias = out.bind(name, array);
  // A second name is nothing to free.
  out.allocates = allocates;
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
  if (components.length === 0 && !arrays.map(declaredAs).some(({ pointer, target }) => pointer || target))
    return undefined;
  const { defines } = effects.of([loop]);
  const varies = (expr: Expr): boolean => !isInvariantUnder(expr, (variable) => defines.overlaps(variable));
  if (components.some((part) => !rootOf(part) || part.base.rank > 0 || subscriptsOf(part).some(varies)))
    return undefined;
  const isInDoubt = (a: Whole, b: Whole): boolean =>
    [a, b].map(declaredAs).some(isMappedArray) &&
    // A record cannot be tested against a pointer to its parts.
    a.type.base === b.type.base &&
    [a, b].some((array) => defines.has(rootOf(array)!)) &&
    mayShareElements(a, b) &&
    (!loop.independent || meetInOneIteration(loop, a, b, effects));
  const doubts = arrays.flatMap((a, k) => arrays.slice(0, k).flatMap((b) => (isInDoubt(a, b) ? [[a, b]] : [])));
  const parts = [...new Set([...components, ...doubts.flat().filter((array) => isMappedArray(declaredAs(array)))])];
  if (parts.length === 0 || (!loop.independent && someStatement([loop], restructures))) return undefined;
  const hasCalls = someStatement([loop], (statement) => callsOf(statement).length > 0);
  if (doubts.length > 0 && (!mayTest || (hasCalls && !loop.independent))) return undefined;
  const names = new Map(parts.map((part) => [keyOf(part), named(part, out)]));
  const rename = (expr: Expr): Expr => (isArray(expr) && names.get(keyOf(expr))) || mapOperands(expr, rename);
  const tests = doubts.map((pair): Expr => runtime("areApart", pair.map(rename), LOGICAL));
  return {
    loop: { ...(mapAllExprs([loop], rename)[0] as Do), comments: undefined },
    condition: tests.length > 0 ? allOf(tests) : undefined,
    needs: [...parts, ...doubts.flat()].flatMap(safetyTests),
  };
}
