// What the operands of a partitioned nest reach, axis by axis, and whether that is sure to lie with the home.
import { boundOf } from "../ir/bounds";
import { int, refer, rootOf } from "../ir/build";
import type { Expr } from "../ir/expressions";
import type { AxisReach, NestHead, OperandReach } from "../ir/nests";
import type { Variable } from "../ir/program";
import { distance } from "./dependence";
import { linear, plus } from "./linear";
import { distributedAxes, rootPosition, staticMapping } from "./static-mapping";

export type Axes = AxisReach<Expr>[];
export type Section = NestHead<Expr, Variable>["section"];
export type Placing = Pick<NestHead<Expr, Variable>, "home" | "section">;

const gap = (a: Expr, b: Expr): number => distance(linear(a), linear(b)) ?? NaN;

export const areEqual = (a: Expr | undefined, b: Expr | undefined): boolean => (a && b ? gap(a, b) === 0 : a === b);

/** What the iterations reach of the home. */
export function homeAxes(section: Section): Axes {
  return section.map((subscript, axis) => {
    if (!subscript || "index" in subscript) return subscript && { low: subscript.index };
    return { low: subscript.loop.offset ?? int(0), along: { dim: axis + 1, scale: subscript.loop.scale } };
  });
}

/** The reach with none of the notation's short forms. */
export function spelledOut(reach: OperandReach<Expr>, array: Variable, section: Section): Axes {
  if ("axes" in reach && reach.axes.length > 0) return reach.axes;
  const home = homeAxes(section);
  const pairs = "shadows" in reach ? [...reach.shadows] : [];
  return array.dimensions.map((_, axis) => {
    const own = home[axis];
    const pair = own?.along && pairs.shift();
    if (!pair || pair.every((offset) => areEqual(offset, int(0)))) return own;
    const ends = (["lower", "upper"] as const).map((which) => boundOf(refer(array), axis, which));
    const period = "wraps" in reach && reach.wraps ? ends : undefined;
    return { ...own, low: plus(own.low, pair[0]), high: plus(own.low, pair[1]), period };
  });
}

/** Whether the one holds all the indices of the other, under the same subscripts. Wrapping round is left aside. */
export function spans(outer: AxisReach<Expr>, inner: AxisReach<Expr>): boolean {
  if (!outer || !inner) return !outer && !inner?.along;
  return (
    outer.along?.dim === inner.along?.dim &&
    outer.along?.scale === inner.along?.scale &&
    gap(inner.low, outer.low) >= 0 &&
    gap(outer.high ?? outer.low, inner.high ?? inner.low) >= 0
  );
}

export const coincide = (a: AxisReach<Expr>, b: AxisReach<Expr>): boolean =>
  spans(a, b) && spans(b, a) && !a?.period && !b?.period;

export const areSameAxes = (a: Axes, b: Axes): boolean =>
  a.length === b.length && a.every((own, axis) => coincide(own, b[axis]));

/** Whether those elements are where the iterations run. `areAlike` tells if two align targets are dealt alike. */
export function liesAtHome(
  array: Variable,
  axes: Axes,
  { home, section }: Placing,
  areAlike = (a: Variable, b: Variable): boolean => a === b,
): boolean {
  if (!home) return false;
  const [model, reached] = [rootOf(home)!, homeAxes(section)];
  const [mine, theirs] = [array, model].map(staticMapping);
  const [own, others] = [array, model].map(distributedAxes);
  if (array === model) return own.every((axis) => reached[axis] && coincide(axes[axis], reached[axis]));
  if (!mine.root || !theirs.root || own.length !== others.length || !areAlike(mine.root, theirs.root)) return false;
  return own.every((axis, k) => {
    const [here, there] = [axes[axis], reached[others[k]]];
    const [from, to] = [mine.axes[axis].position!, theirs.axes[others[k]].position!];
    return (
      here &&
      there &&
      !here.high &&
      !here.period &&
      (mine.root !== theirs.root || from.rootAxis === to.rootAxis) &&
      here.along?.dim === there.along?.dim &&
      from.stride * (here.along?.scale ?? 0) === to.stride * (there.along?.scale ?? 0) &&
      distance(rootPosition(from, linear(here.low)), rootPosition(to, linear(there.low))) === 0
    );
  });
}
