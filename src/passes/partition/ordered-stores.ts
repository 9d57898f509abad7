// Splits a loop whose only dependence is that indirect stores may meet, as in `DO i: y(idx(i)) = x(i)`. The owners take
// the stores in the order of the iterations, so the last one wins, as it must.
// Assumes: the nest reads nothing of such an array, its inspector is exact, and each processor has one run of iterations.
import { isMappedArray } from "../../ir/build";
import { unrecorded } from "../../ir/constants";
import type { Variable } from "../../ir/program";
import type { Do } from "../../ir/statements";
import type { Effects } from "../../analysis/effects";
import type { Liveness } from "../../analysis/liveness";
import { Splitting } from "../../analysis/splitting";
import { Indirection } from "./indirection";
import { Planner } from "./plan";

export class OrderedSplitting extends Splitting {
  isOnlyStored(array: Variable): boolean {
    return isMappedArray(array) && this.facts.accessesOf(array).every(({ overwrites }) => overwrites);
  }

  override keepsApart(array: Variable, loop: Do): boolean {
    return super.keepsApart(array, loop) || (loop === this.facts.nest && this.isOnlyStored(array));
  }
}

/** A planner whose parallel plan splits the nest's own loop so; undefined if there is none. */
export function orderingPlanner(
  { facts, splitting: plain }: Planner,
  effects: Effects,
  liveness: Liveness,
): Planner | undefined {
  const splitting = new OrderedSplitting(facts, effects, liveness);
  // The planner asks again about whatever its plan relies on.
  const mayMeet = (array: Variable): boolean => !unrecorded(() => plain.keepsApart(array, facts.nest));
  const stored = plain.written.filter((array) => splitting.isOnlyStored(array) && mayMeet(array));
  if (stored.length === 0) return undefined;
  const planner = new Planner(facts, effects, liveness, undefined, splitting);
  const plan = planner.parallel();
  const [split, other] = plan?.splits ?? [];
  if (split?.loop !== facts.nest || !split.consecutive || other) return undefined;
  const groups = new Indirection(facts, plan!, effects).groups(() => false);
  const isOrdered = (array: Variable): boolean =>
    groups.some((group) => group.array === array && group.use.use === "merge" && group.use.overwrites);
  return stored.every(isOrdered) ? planner : undefined;
}
