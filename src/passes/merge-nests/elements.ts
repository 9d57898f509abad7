// An element that only the next nest needs is not broadcast, if that has it at hand or gets a message from its owner anyway:
//     let pivot = A(K,K);  nest onHome(A, [], K): ...   =>   nest onHome(A, [], K).run([fetched(A, K, K)]): let pivot = a(K,K); ...
// Assumes: nothing else reads the temporary, and the subscripts may be evaluated twice (`isLocal`). The body takes the
// value before it stores anything.
import { index, isMappedArray, refer, rootOf, temporary } from "../../ir/build";
import type { Expr, Index } from "../../ir/expressions";
import type { Let, Nest, Statement } from "../../ir/statements";
import { isNumeric } from "../../ir/types";
import { liesAtHome, type Placing, spelledOut } from "../../analysis/nest-reaches";
import { distributedAxes } from "../../analysis/static-mapping";
import { isLocal } from "./neighbours";
import { arrayOf, isRegular } from "./operands";

export type Broadcast = Let & { value: Index };

export function isBroadcast(s: Statement | undefined): s is Broadcast {
  if (s?.kind !== "let" || s.value?.kind !== "index" || s.value.rank > 0) return false;
  const { base, type, subscripts } = s.value;
  return (
    base.kind === "variable" &&
    isMappedArray(base.variable) &&
    distributedAxes(base.variable).length > 0 &&
    isNumeric(type) &&
    (subscripts as Expr[]).every(isLocal)
  );
}

/** The places from which the nest fetches in each run, as far as one index gives them. */
function sourcesOf(nest: Nest): Placing[] {
  return nest.operands.filter(isRegular).map((operand) => ({
    home: operand.value,
    section: spelledOut(operand.reach, arrayOf(operand), nest.section).map((reach) =>
      reach && !reach.along && !reach.high ? { index: reach.low } : undefined,
    ),
  }));
}

/** The nest with the element among its operands. Undefined if that would save no message. */
export function withElement(nest: Nest, broadcast: Broadcast): { nest: Nest; isAtHome: boolean } | undefined {
  const { location, value } = broadcast;
  const [array, subscripts] = [rootOf(value)!, value.subscripts as Expr[]];
  const axes = subscripts.map((low) => ({ low }));
  const isAtHome = liesAtHome(array, axes, nest);
  if (!isAtHome && !sourcesOf(nest).some((source) => liesAtHome(array, axes, source))) return undefined;
  const variable = { ...temporary(array.name, array.type, location, axes.length), spelling: array.spelling };
  const at = nest.operands.findLastIndex(({ use }) => use !== "outcome") + 1;
  const operands = nest.operands.toSpliced(at, 0, { use: "read", reach: { axes }, value: value.base, variable });
  const body = [{ ...broadcast, comments: undefined, value: index(refer(variable), subscripts) }, ...nest.body];
  const comments = [...(broadcast.comments ?? []), ...(nest.comments ?? [])];
  return { nest: { ...nest, comments, operands, body }, isAtHome };
}
