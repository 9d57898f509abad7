// A short loop that works out the distance of a shift stays outside the nest, which then knows what to fetch:
//     DO k = 1, 9: DO j: F(j,k) = G(j + CY(k), k)   =>   DO k = 1, 9: nest [F, fetched(G, mine(1, CY(k)), k)]
// It assumes nothing, since any loop may run in order. Whether the loop is short is a guess, on which only speed rests.
import { isMapped } from "../../ir/build";
import { presentValueOf } from "../../ir/constants";
import type { Expr } from "../../ir/expressions";
import type { Do } from "../../ir/statements";
import { someExpr } from "../../ir/walk";
import type { Access } from "../../analysis/accesses";
import { stepOf } from "../../analysis/dependence";
import { keyOf, linear, tripCount } from "../../analysis/linear";
import { distributedAxes, staticMapping, widenShadow } from "../../analysis/static-mapping";
import type { Plan, Planner } from "./plan";
import { type Reach, ReachFinder } from "./reach";

/** Round a longer loop, one gather moves less than its shifts would. */
const MOST_DIRECTIONS = 64;

const tripsOf = (loop: Do): Expr => tripCount(loop.first, loop.last, stepOf(loop));

/** A count that only the run knows is taken to be small, unless it grows with the arrays. */
function isShort(loop: Do, { splits }: Plan): boolean {
  const count = presentValueOf(tripsOf(loop));
  if (count !== undefined) return count <= MOST_DIRECTIONS;
  const terms = splits.flatMap((split) => [...linear(tripsOf(split.loop)).terms]);
  const sizes = new Set(terms.flatMap(([key, { factor }]) => (factor > 0 ? [key] : [])));
  return !someExpr(tripsOf(loop), (part) => isMapped(part) || sizes.has(keyOf(part)));
}

/** Undefined if no plan of the loop can tell just which indices of the axis the reference reaches. */
function reachWithin(planner: Planner, { expr }: Access, axis: number): Reach {
  const { facts } = planner;
  const access = facts.mapped.find((own) => own.expr === expr);
  const splits = planner.parallel()?.splits ?? [];
  const reach = access && new ReachFinder(facts, splits, true).of(access, axis, !access.writes);
  return reach?.fromTable ? undefined : reach;
}

/** Whether the nest's own loop is better left round those within it. If so, the shifted arrays get shadows. */
export function setsShifts(planner: Planner, plan: Plan, plannerOf: (loop: Do) => Planner): boolean {
  const { facts } = planner;
  const isSplit = (loop: Do): boolean => plan.splits.some((split) => split.loop === loop);
  if (isSplit(facts.nest) || [...facts.loops.keys()].some(({ home }) => home)) return false;
  const isShifted = (access: Access, axis: number): boolean => {
    if (reachWithin(planner, access, axis)) return false;
    const outer = access.loops.slice(0, access.loops.findIndex(isSplit) + 1);
    const depth = outer.findIndex((loop) => reachWithin(plannerOf(loop), access, axis)?.split);
    return depth > 0 && isShort(outer[depth - 1], plan);
  };
  const shifted = facts.mapped.flatMap((access) =>
    distributedAxes(access.array).flatMap((axis) => (isShifted(access, axis) ? [{ array: access.array, axis }] : [])),
  );
  // Most such shifts are by one. The runtime copies what does not fit.
  for (const { array, axis } of shifted)
    if (staticMapping(array).axes[axis].format === "block") widenShadow(array, axis, 1, 1);
  return shifted.length > 0;
}
