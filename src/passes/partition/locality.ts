// What can be told before the run about where a reference lies, seen from the home.
// Only `isOwned` must be right, and it rests on `staticMapping`. The rest are guesses, which the runtime checks.
import { isMappedArray } from "../../ir/build";
import { presentValueOf } from "../../ir/constants";
import type { Variable } from "../../ir/program";
import { liesAt, presentDistance, stepOf } from "../../analysis/dependence";
import { type Linear, linear, toExpr, withoutBounds } from "../../analysis/linear";
import { type Access, formAt } from "../../analysis/accesses";
import type { Plan, Split } from "./plan";
import type { Reach } from "./reach";
import { distributedAxes, rootPosition, staticMapping, widenShadow } from "../../analysis/static-mapping";

/** A longer constant shift is a section copy. */
export const WIDEST_SHADOW = 4;
const IDENTITY = { rootAxis: 0, stride: 1, offset: 0 };

/** Whether the reference is sure to lie with the home, and can be addressed by its own subscripts. */
export function isOwned(access: Access, plan: Plan): boolean {
  return staticMapping(access.array).axes.every(({ format }) => format !== "scattered") && liesWithHome(access, plan);
}

/** Whether no element of the reference need be copied, even if its axes are stored without gaps. */
export function staysInPlace(access: Access, plan: Plan): boolean {
  const isDense = ({ loop, scale }: Split): boolean => Math.abs(scale * (presentValueOf(stepOf(loop)) ?? 0)) === 1;
  return staticMapping(access.array).root !== undefined && plan.splits.every(isDense) && liesWithHome(access, plan);
}

function liesWithHome(access: Access, { home, ownsHome, splits }: Plan): boolean {
  const { array } = access;
  if (!home || !ownsHome || !isMappedArray(array) || !splits.every(({ loop }) => access.loops.includes(loop)))
    return false;
  const [mine, theirs] = [staticMapping(array), staticMapping(home.array)];
  if (array !== home.array && (!mine.root || mine.root !== theirs.root)) return false;
  if (distributedAxes(array).length !== distributedAxes(home.array).length) return false;
  return distributedAxes(array).every((axis) => {
    const { position } = mine.axes[axis];
    const homeAxis =
      array === home.array ? axis : theirs.axes.findIndex((other) => other.position?.rootAxis === position!.rootAxis);
    const own = formAt(access, axis);
    if (homeAxis < 0 || !own) return false;
    return liesAt(
      rootPosition(position ?? IDENTITY, own),
      rootPosition(theirs.axes[homeAxis].position ?? IDENTITY, formAt(home, homeAxis)!),
    );
  });
}

/** Asks for shadows if the reaches are a short way from the home. */
export function requestShadows(array: Variable, reaches: Reach[], { home }: Plan): boolean {
  if (!home) return false;
  const { axes } = staticMapping(array);
  const widths = reaches.map((reach, axis) => {
    if (axes[axis].format !== "block" || !reach?.split?.consecutive) return undefined;
    const [mine, theirs] = [
      axes[axis].position ?? IDENTITY,
      staticMapping(home.array).axes[reach.split.axis].position ?? IDENTITY,
    ];
    if (mine.stride * reach.scale !== theirs.stride * reach.split.scale) return undefined;
    // A guess will do, since the runtime copies what does not fit: that lower bounds agree, and a circular or tabled shift is by one.
    const guess = (form: Linear): Linear => linear(withoutBounds(toExpr(form)));
    const there = rootPosition(theirs, guess(reach.split.offset));
    const ends = [reach.low, reach.high].map((end) => presentDistance(rootPosition(mine, guess(end)), there));
    if (ends.includes(undefined)) return reach.period || reach.fromTable ? [1, 1] : undefined;
    const [low, high] = ends.map((end) => end! / mine.stride);
    const [below, above] = [Math.max(0, Math.ceil(-low)), Math.max(0, Math.ceil(high))];
    return below + above > 0 && Math.max(below, above) <= WIDEST_SHADOW ? [below, above] : undefined;
  });
  widths.forEach((width, axis) => width && widenShadow(array, axis, width[0], width[1]));
  return widths.some(Boolean);
}

/** Whether the home's own distributed axes move with the same loops as these reaches do. */
export function followsHome(array: Variable, reaches: Reach[], { home, splits }: Plan): boolean {
  const theirs = home ? distributedAxes(home.array) : [];
  const mine = distributedAxes(array);
  return (
    mine.length === theirs.length &&
    mine.every((axis, k) => reaches[axis] && reaches[axis].split === splits.find((split) => split.axis === theirs[k]))
  );
}
