// A nest that only fills or sums a mapped array, or copies one that lies with it, is one call of the runtime:
//     DO j = 1, N: DO i = 1, M: A(i,j) = 0   =>   fill(A, 0)
// Assumes: the loops come from array syntax and cover each array exactly (`isWhole`), and the value is the same for all
// elements and safe to evaluate for none (`isSafeEarly`). Fusion has run, so this costs no pass over memory.
import { isMapped, isMappedArray, refer } from "../../ir/build";
import { writtenValueOf } from "../../ir/constants";
import type { Expr } from "../../ir/expressions";
import type { Variable } from "../../ir/program";
import type { Statement } from "../../ir/statements";
import { isNumeric } from "../../ir/types";
import { someExpr } from "../../ir/walk";
import { type Access, type NestFacts, subscriptAt } from "../../analysis/accesses";
import { stepOf } from "../../analysis/dependence";
import { keyOf, linear } from "../../analysis/linear";
import { staticMapping } from "../../analysis/static-mapping";
import { runtime } from "../emitter";
import { staysInPlace } from "./locality";
import { isWhole } from "./notation";
import type { Plan } from "./plan";

/** Whether the loops, innermost first, run over the whole of each axis. */
function isCovered(access: Access): boolean {
  const { array, loops } = access;
  return (
    isMappedArray(array) &&
    loops.length === array.dimensions.length &&
    loops.toReversed().every((loop, axis) => {
      const subscript = subscriptAt(access, axis);
      const range = { scale: 0, low: linear(loop.first), high: linear(loop.last) };
      const isIndex = subscript?.kind === "variable" && subscript.variable === loop.variable;
      return isIndex && writtenValueOf(stepOf(loop)) === 1 && isWhole(array, axis, range);
    })
  );
}

/** Whether this processor's part, with its shadows, is all of one block of memory. */
const hasOwnStorage = ({ storage, pointer }: Variable): boolean => storage.class === "local" && !pointer;

/** Whether the loops of the access hold nothing but its statement. */
function isAlone({ loops, statement }: Access): boolean {
  return loops.every(({ body }, depth) => body.length === 1 && body[0] === (loops[depth + 1] ?? statement));
}

/** The library's SUM is slower than a nest, and copies a part that has shadows on any axis but the last. */
function sumOf(facts: NestFacts, plan: Plan): Statement | undefined {
  const { location, comments, independent } = facts.nest;
  const [term, ...others] = facts.accesses;
  if (!term || others.length > 0 || !isCovered(term) || !isAlone(term) || !staysInPlace(term, plan)) return undefined;
  const { statement, array } = term;
  if (statement.kind !== "assign" || statement.value.kind !== "binary") return undefined;
  const { target, value } = statement;
  const isTotal =
    target.kind === "variable" && independent!.reductions.some(({ variable }) => variable === target.variable);
  const isAdded = value.operator === "+" && keyOf(value.left) === keyOf(target) && value.right === term.expr;
  const isDense = staticMapping(array)
    .axes.slice(0, -1)
    .every(({ format }) => format !== "block");
  if (!isTotal || !isAdded || !isDense || !hasOwnStorage(array)) return undefined;
  return { kind: "assign", location, comments, target, value: runtime("sum", [refer(array)], array.type) };
}

/** `runsOnce`: the nest is in the main program, and in no loop. */
export function wholeArrayCall(facts: NestFacts, plan: Plan, runsOnce: boolean): Statement | undefined {
  const { location, comments, independent } = facts.nest;
  if (!independent?.derived || independent.forall) return undefined;
  const [store, ...others] = facts.accesses.filter(({ writes }) => writes);
  if (!store) return runsOnce ? sumOf(facts, plan) : undefined;
  if (others.length > 0 || !isCovered(store) || !isAlone(store)) return undefined;
  const { statement, array } = store;
  if (statement.kind !== "assign" || statement.target !== store.expr || !isNumeric(array.type)) return undefined;
  const { value } = statement;
  const source = facts.accesses.find(({ expr }) => expr === value);
  if (source && isCovered(source) && [store, source].every((access) => staysInPlace(access, plan)))
    return { kind: "assign", location, comments, target: refer(array), value: refer(source.array) };
  if (!hasOwnStorage(array) || !facts.isSafeEarly(value) || someExpr(value, isMapped)) return undefined;
  const fill: Expr = runtime("fill", [refer(array), value]);
  return { kind: "evaluate", location, comments, value: fill };
}
