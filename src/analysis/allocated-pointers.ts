// Which pointers get their targets from ALLOCATE alone? Older programs use such pointers, above all in records, as allocatables.
// No other pointer's ALLOCATE makes that target, and it is no variable's storage. An assignment of records copies a
// component to its like, so the same component of two records is one whole array, or two that are apart.
import { declarationOf, isDesignator } from "../ir/build";
import { callsOf, definitionOf } from "../ir/call-graph";
import type { Expr } from "../ir/expressions";
import type { Procedure, Variable } from "../ir/program";
import type { Statement } from "../ir/statements";
import { isNumeric } from "../ir/types";
import { exprsOf, forEachExpr, forEachStatement, operands } from "../ir/walk";
import { hasPointerComponent } from "./aliasing";

const isNull = (expr: Expr): boolean => expr.kind === "intrinsic" && expr.name === "null";

/** Units that declare one type each for itself have components of their own, which are alike in name only. */
const identityOf = (pointer: Variable): unknown => (pointer.storage.class === "component" ? pointer.name : pointer);

/** The array pointers that are allocated, and never aimed at anything. `procedures` must be the whole program. */
export function allocatedPointers(procedures: Procedure[]): Variable[] {
  const allocated = new Set<Variable>();
  for (const { body } of procedures)
    forEachStatement(body, (s) => {
      if (s.kind !== "allocate") return;
      for (const { object } of s.objects) if (declarationOf(object)!.pointer) allocated.add(declarationOf(object)!);
    });
  if (allocated.size === 0) return [];
  const aimed = new Set<unknown>();
  let areComponentsInSight = true;
  const aim = (pointer: Variable | undefined): unknown => pointer?.pointer && aimed.add(identityOf(pointer));
  const lose = (expr: Expr | undefined): void => {
    if (expr) aim(declarationOf(expr));
    if (expr && hasPointerComponent(expr.type)) areComponentsInSight = false;
  };
  const note = (s: Statement): void => {
    if (s.kind === "pointerAssign" && !isNull(s.target)) aim(declarationOf(s.pointer));
    if (s.kind === "intrinsicCall" && s.name.endsWith("pointer")) s.args.forEach(lose);
    for (const { callee, args } of callsOf(s)) {
      const dummies = definitionOf(callee)?.dummies;
      args.forEach((arg, position) => {
        if (!dummies) lose(arg);
        else if (arg && dummies[position]?.pointer) aim(declarationOf(arg));
      });
    }
    for (const expr of exprsOf(s))
      forEachExpr(expr, (part) => {
        if (part.kind === "intrinsic" && part.name === "transfer" && hasPointerComponent(part.type))
          operands(part).forEach(lose);
        if (part.kind === "structure" && part.type.base === "derived")
          part.type.definition.components.forEach((component, k) => isNull(part.values[k]) || aim(component));
      });
  };
  for (const { body } of procedures) forEachStatement(body, note);
  const isInSight = ({ storage }: Variable): boolean =>
    storage.class === "component" ? areComponentsInSight : storage.class === "local" || storage.class === "static";
  return [...allocated].filter(
    (one) => one.dimensions.length > 0 && isNumeric(one.type) && isInSight(one) && !aimed.has(identityOf(one)),
  );
}

/** The variable or component that a reference is all or part of. */
function holderOf(reference: Expr): Variable | undefined {
  return (
    declarationOf(reference) ?? (isDesignator(reference) && "base" in reference ? holderOf(reference.base) : undefined)
  );
}

/** What such pointers tell of two references. "alike": they are parts of one whole array, or of two that are apart. */
export function relationOf(a: Expr, b: Expr): "apart" | "alike" | undefined {
  const [x, y] = [holderOf(a), holderOf(b)];
  if (!x || !y || !(x.isOnlyAllocated || y.isOnlyAllocated)) return undefined;
  if (identityOf(x) === identityOf(y)) return x === y ? "alike" : undefined;
  const hasOwnStorage = ({ isOnlyAllocated, pointer, storage, type }: Variable): boolean =>
    isOnlyAllocated ?? (isNumeric(type) && !pointer && storage.class !== "dummy" && storage.class !== "temporary");
  return hasOwnStorage(x) && hasOwnStorage(y) ? "apart" : undefined;
}
