// Input and output lists.
import { messages } from "../../base/catalogue";
import { CompileError, type Location } from "../../base/diagnostics";
import { rootOf } from "../../ir/build";
import type { Expr } from "../../ir/expressions";
import type { Variable } from "../../ir/program";
import type { IoItem } from "../../ir/statements";
import type { Type } from "../../ir/types";
import type * as ast from "../../syntax/ast";
import { analyzeExpression, analyzeScalar, analyzeVariable } from "../expressions";
import { holdsVoidPointer } from "../extrinsic/iso-c";
import type { Scope } from "../scope";

/** A component, at any depth, whose data does not lie in its record. */
function detachedComponent(type: Type): Variable | undefined {
  if (type.base !== "derived") return undefined;
  const { components } = type.definition;
  return (
    components.find(({ pointer, allocatable, mapping }) => pointer || allocatable || mapping) ??
    components.map((component) => detachedComponent(component.type)).find(Boolean)
  );
}

export function checkedItem(item: Expr, location: Location): Expr {
  const name = rootOf(item)?.spelling;
  if (item.kind === "variable" && item.variable.shape === "assumedSize") {
    throw new CompileError(location, messages.assumedSizeInIoList(name));
  }
  if (holdsVoidPointer(item.type)) throw new CompileError(location, messages.voidPointerInIoList(name));
  const component = detachedComponent(item.type);
  if (!component) return item;
  const kind = component.pointer ? "pointer" : component.allocatable ? "allocatable" : "mapped";
  throw new CompileError(location, messages.structureInIoList(name, kind, component.spelling));
}

const isComplexPart = (item: IoItem): boolean =>
  item.kind === "literal" && (item.type.base === "integer" || item.type.base === "real");

/** Fortran 66 let items stand in parentheses. The grammar has taken `(A)` for an expression, and `(A, B)` for a constant. */
function withoutParentheses(scope: Scope, item: ast.Expr, reading: boolean): IoItem[] | undefined {
  let inner = item;
  while (inner.kind === "parentheses") inner = inner.operand;
  if (inner.kind !== "complex") return reading && inner !== item ? itemsOf(scope, [inner], reading) : undefined;
  const items = itemsOf(scope, [inner.re, inner.im], reading);
  return items.length === 2 && items.every(isComplexPart) ? undefined : items;
}

export function itemsOf(scope: Scope, items: ast.Item[], reading: boolean): IoItem[] {
  return items.flatMap((item): IoItem[] => {
    if (item.kind === "impliedDo") return [impliedDoOf(scope, item, reading)];
    const listed = withoutParentheses(scope, item, reading);
    if (listed) scope.diagnostics.nonstandard(item.location, messages.parenthesisedIoItems());
    return (
      listed ?? [checkedItem(reading ? analyzeVariable(scope, item) : analyzeExpression(scope, item), item.location)]
    );
  });
}

function impliedDoOf(scope: Scope, item: ast.ImpliedDo, reading: boolean): IoItem {
  const { location } = item;
  const { variable } = analyzeVariable(scope, { kind: "name", ...item.variable }) as Expr & { kind: "variable" };
  if (variable.dimensions.length > 0 || !["integer", "real"].includes(variable.type.base)) {
    throw new CompileError(location, messages.badDoVariable(`'${variable.spelling}'`));
  }
  const [first, last, step] = [item.first, item.last, item.step].map(
    (bound) => bound && analyzeScalar(scope, bound, variable.type),
  );
  if (step?.kind === "literal" && Number(step.value) === 0)
    throw new CompileError(location, messages.zeroIoStep(variable.spelling));
  const items = itemsOf(scope, item.items, reading);
  return { kind: "impliedDo", variable, first: first!, last: last!, step, items };
}
