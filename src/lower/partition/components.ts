// Gives the mapped components that a nest uses names of their own, so that it sees plain mapped arrays.
import { isMappedArray, rootOf } from "../../ir/build";
import type { Component, Expr } from "../../ir/expressions";
import type { Do, Statement } from "../../ir/statements";
import { mapAllExprs, mapOperands, someExpr, someExprIn, someStatement } from "../../ir/walk";
import { mayOverlap } from "../aliasing";
import type { Effects } from "../effects";
import type { Emitter } from "../emitter";
import { keyOf } from "../linear";
import { subscriptsOf } from "../scalarize/conflicts";

const isMappedComponent = (expr: Expr): expr is Component => expr.kind === "component" && isMappedArray(expr.component);

/** Undefined if there are none, or the nest may change which arrays they are. */
export function withComponentsNamed(loop: Do, out: Emitter, effects: Effects): Do | undefined {
  const found = new Map<string, Component>();
  someExprIn([loop], (expr) => isMappedComponent(expr) && !found.set(keyOf(expr), expr));
  if (found.size === 0) return undefined;
  const { defines } = effects.of([loop]);
  const parts = [...found.values()];
  const varies = (expr: Expr): boolean =>
    someExpr(expr, (part) => part.kind === "call" || (part.kind === "variable" && defines.has(part.variable)));
  const mayBeOne = (a: Component, b: Component): boolean =>
    a !== b &&
    (a.component === b.component || Boolean(a.component.pointer && b.component.pointer)) &&
    mayOverlap(rootOf(a)!, rootOf(b)!) &&
    defines.has(rootOf(a)!);
  const restructures = ({ kind }: Statement): boolean =>
    ["allocate", "deallocate", "pointerAssign", "call", "remap"].includes(kind);
  if (parts.some((part) => part.base.rank > 0 || !rootOf(part) || subscriptsOf(part).some(varies))) return undefined;
  if (
    !loop.independent &&
    (someStatement([loop], restructures) || parts.some((a) => parts.some((b) => mayBeOne(a, b))))
  )
    return undefined;
  const names = new Map(
    parts.map((part) => {
      const name = out.bind(part.component.name, part);
      const { placement, dynamic } = part.component.mapping!;
      if (placement.kind === "distribute" && !dynamic && !part.component.pointer)
        name.variable.mapping = { ...part.component.mapping! };
      return [keyOf(part), name];
    }),
  );
  const rename = (expr: Expr): Expr => (isMappedComponent(expr) ? names.get(keyOf(expr))! : mapOperands(expr, rename));
  return { ...(mapAllExprs([loop], rename)[0] as Do), comments: undefined };
}
