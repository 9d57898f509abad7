// May two arrays of a loop be the same elements, and can that matter within one iteration?
import { declarationOf, isDesignator, isMappedArray, rootOf } from "../ir/build";
import type { Component, Expr, VariableRef } from "../ir/expressions";
import type { Variable } from "../ir/program";
import type { Do, Statement } from "../ir/statements";
import { sameType } from "../ir/types";
import { bodiesOf, exprsOf, someExpr } from "../ir/walk";
import { mayOverlap } from "./aliasing";
import { relationOf } from "./allocated-pointers";
import type { Effects } from "./effects";
import { keyOf, withoutBounds } from "./linear";

export type WholeArray = Component | VariableRef;

const standsForAnother = ({ pointer, target, storage }: Variable): boolean =>
  Boolean(pointer || (target && storage.class === "dummy"));

/** `mayOverlap`, sharpened by types and mappings. */
export function mayShareElements(a: WholeArray, b: WholeArray): boolean {
  if (!mayOverlap(rootOf(a)!, rootOf(b)!) || relationOf(a, b) === "apart") return false;
  const both = [a, b].map((array) => declarationOf(array)!);
  const [x, y] = both;
  if (x === y || both.every(({ storage }) => storage.class === "block")) return true;
  // Whatever may be aimed at a mapped array is mapped too.
  if (isMappedArray(x) !== isMappedArray(y) && !standsForAnother(both.find(isMappedArray)!)) return false;
  if (both.some(({ type }) => type.base === "derived")) return true;
  return (
    both.some(standsForAnother) && (sameType(x.type, y.type) || both.every(({ type }) => type.base === "character"))
  );
}

/** Whether one iteration of an INDEPENDENT loop may touch either array after it has stored into the other. */
export function meetInOneIteration(loop: Do, a: WholeArray, b: WholeArray, effects: Effects): boolean {
  // Scalarization has dealt with the overlaps of array syntax.
  if (loop.independent?.derived) return false;
  /** In the order of the source, each with the outermost serial loop round it. */
  const steps: { statement: Statement; serial?: Statement }[] = [];
  const collect = (statement: Statement, outer?: Statement): void => {
    const isSerial = statement.kind === "while" || (statement.kind === "do" && !statement.independent);
    const serial = outer ?? (isSerial ? statement : undefined);
    steps.push({ statement, serial });
    for (const inner of bodiesOf(statement).flat()) collect(inner, serial);
  };
  collect(loop);
  const is = (array: WholeArray, part: Expr): boolean =>
    declarationOf(part) === declarationOf(array) && keyOf(part) === keyOf(array);
  const isPartOf = (array: WholeArray, part: Expr): boolean =>
    is(array, part) || (isDesignator(part) && part.kind !== "variable" && isPartOf(array, part.base));
  const follows = (stored: WholeArray, touched: WholeArray): boolean => {
    const first = steps.findIndex(({ statement }) =>
      effects.definedBy(statement).some((part) => isPartOf(stored, part)),
    );
    const mayComeLater = ({ statement, serial }: (typeof steps)[number], at: number): boolean =>
      at > first || (serial ? serial === steps[first].serial : at === first && statement.kind === "call");
    const touches = (expr: Expr): boolean => someExpr(withoutBounds(expr), (part) => is(touched, part));
    return first >= 0 && steps.some((step, at) => mayComeLater(step, at) && exprsOf(step.statement).some(touches));
  };
  return follows(a, b) || follows(b, a);
}
