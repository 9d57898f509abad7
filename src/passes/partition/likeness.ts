// Whether two arrays are mapped alike, for remarks and costs. It goes by the present values of constants, so no result may rest on it.
import { boundOf } from "../../ir/bounds";
import { int, refer, rootOf } from "../../ir/build";
import type { Expr } from "../../ir/expressions";
import type { AlignSubscript, Distribution } from "../../ir/mapping";
import type { Procedure, Variable } from "../../ir/program";
import { forEachStatement } from "../../ir/walk";
import { formAt } from "../../analysis/accesses";
import { presentDistance } from "../../analysis/dependence";
import { keyOf, type Linear, linear } from "../../analysis/linear";
import { distributedAxes, rootPosition, staticMapping } from "../../analysis/static-mapping";
import { followsHome } from "./locality";
import type { Plan } from "./plan";
import type { Reach } from "./reach";

/** Undefined if only the run can tell. */
export type Verdict = boolean | undefined;

const IDENTITY = { rootAxis: 0, stride: 1, offset: 0 };

export const all = (verdicts: Verdict[]): Verdict =>
  verdicts.includes(false) ? false : verdicts.includes(undefined) ? undefined : true;

export function areEqual(a: Expr | undefined, b: Expr | undefined): Verdict {
  if (!a || !b) return a === b || undefined;
  const gap = presentDistance(linear(a), linear(b));
  return gap === undefined ? undefined : gap === 0;
}

const realignedIn = new WeakMap<Procedure, Set<Variable | undefined>>();

function isRealigned(array: Variable, owner: Procedure): boolean {
  if (!realignedIn.has(owner)) {
    const found = new Set<Variable | undefined>();
    forEachStatement(
      [owner, ...owner.contains].flatMap(({ body }) => body),
      (s) => s.kind === "remap" && s.placement.kind === "align" && found.add(rootOf(s.object)),
    );
    realignedIn.set(owner, found);
  }
  return realignedIn.get(owner)!.has(array);
}

/** The DYNAMIC array that this one follows element by element, however that is redistributed. */
function leaderOf(array: Variable): Variable | undefined {
  const { mapping, owner, storage, pointer } = array;
  if (mapping?.placement.kind !== "align" || !owner || owner.kind === "module" || storage.class !== "local" || pointer)
    return undefined;
  const { target, subscripts } = mapping.placement;
  const leader = rootOf(target)!;
  if (target.kind !== "variable" || staticMapping(array).root || !leader.mapping?.dynamic) return undefined;
  const isPlain = (subscript: AlignSubscript, axis: number): Verdict =>
    subscript.kind === "linear"
      ? subscript.axis === axis && all([areEqual(subscript.stride, int(1)), areEqual(subscript.offset, int(0))])
      : subscript.kind === "triplet" &&
        subscript.axis === axis &&
        !(subscript.lower ?? subscript.stride) &&
        haveSameBounds(array, axis, leader, axis);
  const stays = leader.owner === owner && ![array, leader].some((own) => isRealigned(own, owner));
  return stays && subscripts.length === array.dimensions.length && subscripts.every(isPlain) ? leader : undefined;
}

function modelOf(array: Variable): Variable {
  const model = array.mapping?.model ?? leaderOf(array);
  return model ? modelOf(model) : array;
}

/** As the declaration has it, if it does. */
export const declaredBound = (array: Variable, axis: number, which: "lower" | "upper"): Expr =>
  array.dimensions[axis][which] ?? boundOf(refer(array), axis, which);

function haveSameBounds(a: Variable, axisOfA: number, b: Variable, axisOfB: number): Verdict {
  return all(
    (["lower", "upper"] as const).map((which) =>
      areEqual(declaredBound(a, axisOfA, which), declaredBound(b, axisOfB, which)),
    ),
  );
}

/** Whether the distributed axes of two ultimate align targets are dealt alike, if their extents agree. */
export function haveSameFormats(a: Variable, b: Variable): Verdict {
  const [mine, theirs] = [a, b].map(({ mapping }) => mapping!.placement as Distribution);
  const [ours, others] = [mine, theirs].map(({ formats }) =>
    formats === "transcriptive" ? [] : formats.filter(({ kind }) => kind !== "collapsed"),
  );
  if (ours.map(({ kind }) => kind).join() !== others.map(({ kind }) => kind).join()) return false;
  const [here, there] = [mine, theirs].map(({ onto }) =>
    typeof onto === "object" ? (onto.section ? NaN : onto.processors) : onto,
  );
  const sizes = ours.map((format, k) => {
    const [own, other] = [format, others[k]].map((each) =>
      "table" in each ? each.table : "size" in each ? each.size : undefined,
    );
    return own?.rank ? keyOf(own) === keyOf(other!) || undefined : areEqual(own, other);
  });
  return all([here === there || undefined, ...sizes]);
}

/** Whether the same position on their ultimate align targets has the same owner. */
export function haveLikeRoots(a: Variable, b: Variable): Verdict {
  const [mine, theirs] = [a, b].map((array) => staticMapping(array).root);
  if (!mine || !theirs) return a === b || undefined;
  if (mine === theirs) return true;
  const formats = haveSameFormats(mine, theirs);
  if (!formats) return formats;
  const axes = distributedAxes(theirs);
  return all(distributedAxes(mine).map((axis, k) => haveSameBounds(mine, axis, theirs, axes[k])));
}

/** Whether what the nest reaches of `array` lies where its iterations run. */
export function liesWithHome(array: Variable, reaches: Reach[], plan: Plan): Verdict {
  if (!plan.home || !followsHome(array, reaches, plan)) return false;
  const { home, splits } = plan;
  const models = [array, home.array].map(modelOf);
  const [mine, theirs] = models.map(staticMapping);
  const roots = haveLikeRoots(models[0], models[1]);
  const homeAxes = distributedAxes(home.array);
  const coincide = distributedAxes(array).every((axis, k) => {
    const { scale, low, high } = reaches[axis]!;
    const split = splits.find((own) => own.axis === homeAxes[k]);
    const subscript = split?.offset ?? formAt(home, homeAxes[k]);
    const [here, there] = [mine.axes[axis], theirs.axes[homeAxes[k]]].map(({ position }) => position ?? IDENTITY);
    const isAtHome = (end: Linear): boolean =>
      presentDistance(rootPosition(here, end), rootPosition(there, subscript!)) === 0;
    const isSameAxis = mine.root !== theirs.root || here.rootAxis === there.rootAxis;
    return (
      subscript &&
      isSameAxis &&
      here.stride * scale === there.stride * (split?.scale ?? 0) &&
      [low, high].every(isAtHome)
    );
  });
  return roots && coincide;
}
