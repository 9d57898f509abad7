// References to one array that lie far apart get a local array each, so that what lies between them stays where it is:
//     DO i: t = A(i,k); A(i,k) = A(i,p); A(i,p) = t   =>   IF (k /= p) nest [updated(A, [], k), updated(A, [], p)]
// Assumes: no section has an element of another that is stored (`differenceTests`). Reads may be grouped in any way.
import { boundOf } from "../../ir/bounds";
import { refer } from "../../ir/build";
import type { Expr } from "../../ir/expressions";
import { type Access, formAt, type NestFacts, subscriptAt } from "../../analysis/accesses";
import { presentDistance } from "../../analysis/dependence";
import { linear, linearKey } from "../../analysis/linear";
import { differenceTests } from "../../analysis/sections";
import { distributedAxes } from "../../analysis/static-mapping";
import type { Reach } from "./reach";

/** A gap of no more indices is not worth another operand. */
const NEAR = 8;
/** Nor is one within this fraction of a split axis, since each operand may be a copy of a processor's whole part. */
const NEAR_FRACTION = 1 / 8;
const MOST_TESTS = 6;

/** The references to a written array, by the index that they have on a distributed axis. `tests` gains what that needs. */
export function byFixedIndex(group: Access[], facts: NestFacts, tests: Expr[] | undefined): Access[][] {
  for (const axis of distributedAxes(group[0].array)) {
    if (!group.every((access) => formAt(access, axis) && facts.isSafeEarly(subscriptAt(access, axis)!))) continue;
    const keyOf = (access: Access): string => linearKey(formAt(access, axis)!);
    const sections = [...new Set(group.map(keyOf))].map((key) => group.filter((access) => keyOf(access) === key));
    const pairs = sections.flatMap((later, k) => sections.slice(0, k).map((earlier) => [earlier, later]));
    const isFar = ([[a], [b]]: Access[][]): boolean =>
      Math.abs(presentDistance(formAt(a, axis)!, formAt(b, axis)!) ?? Infinity) > NEAR;
    if (!pairs.some(isFar)) continue;
    const needed = pairs
      .filter((pair) => pair.flat().some(({ writes }) => writes))
      .flatMap(([[a], [b]]) => differenceTests(subscriptAt(a, axis)!, subscriptAt(b, axis)!, facts));
    if (needed.length > (tests ? MOST_TESTS : 0)) continue;
    tests?.push(...needed);
    return sections;
  }
  return [group];
}

function clustersAlong(axis: number, reads: Access[], reachesOf: (access: Access) => Reach[]): Access[][] {
  const spans = reads.map((access) => reachesOf(access)[axis]);
  const [origin] = spans;
  if (!origin || spans.some((span) => !span || span.split !== origin.split)) return [reads];
  const places = spans.map((span, k) => {
    const [low, high] = [span!.low, span!.high].map((end) => presentDistance(end, origin.low) ?? NaN);
    return { access: reads[k], low, high };
  });
  if (places.some(({ low, high }) => Number.isNaN(low + high))) return [reads];
  const [lower, upper] = (["lower", "upper"] as const).map((end) => linear(boundOf(refer(reads[0].array), axis, end)));
  const widestGap = Math.max(NEAR, origin.split ? NEAR_FRACTION * (presentDistance(upper, lower) ?? Infinity) : 0);
  const clusters: Access[][] = [];
  let reached = -Infinity;
  for (const { access, low, high } of places.sort((a, b) => a.low - b.low)) {
    if (clusters.length === 0 || low - reached > widestGap) clusters.push([]);
    clusters.at(-1)!.push(access);
    reached = Math.max(reached, high);
  }
  return clusters;
}

/** Reads whose distances are constants, parted at the wide gaps between them. */
export function inClusters(reads: Access[], reachesOf: (access: Access) => Reach[]): Access[][] {
  return reads[0].array.dimensions.reduce(
    (clusters, _, axis) => clusters.flatMap((cluster) => clustersAlong(axis, cluster, reachesOf)),
    [reads],
  );
}
