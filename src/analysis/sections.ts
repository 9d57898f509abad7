// Whether references to an array that a nest stores into may go to separate local copies.
import { binary } from "../ir/build";
import type { Expr } from "../ir/expressions";
import { type Access, type NestFacts } from "./accesses";
import { neverMeet, separatesIterations } from "./dependence";
import { linear } from "./linear";

/** Whether `read` has been made by the time that `write` stores into the same element. For a nest without I/O. */
export function comesBeforeStore(read: Access, write: Access, facts: NestFacts): boolean {
  const isEarlierInText =
    facts.accesses.indexOf(read) < facts.accesses.indexOf(write) &&
    (read.statement !== write.statement || write.statement.kind === "assign");
  const meetInOneIteration = read.loops
    .filter((loop) => write.loops.includes(loop))
    .every(
      ({ independent, variable }) =>
        independent?.derived || separatesIterations([read.subscripts, write.subscripts], variable, facts.isInvariant),
    );
  return isEarlierInText && meetInOneIteration && !facts.hasWhile;
}

/** The test that two invariant subscripts differ. None if they surely do. */
export function differenceTests(a: Expr, b: Expr, facts: NestFacts): Expr[] {
  const [first, second] = [a, b].map((subscript) => ({ form: linear(subscript), ranges: [] }));
  return neverMeet(first, second, facts.isInvariant) ? [] : [binary("/=", a, b)];
}
