// Whether two arrays are mapped alike, for the remarks. It goes by the present values of constants, so no code may rest on it.
import { boundOf } from "../../ir/bounds";
import { refer } from "../../ir/build";
import type { Expr } from "../../ir/expressions";
import type { Distribution } from "../../ir/mapping";
import type { Variable } from "../../ir/program";
import { formAt } from "../../analysis/accesses";
import { presentDistance } from "../../analysis/dependence";
import { combine, keyOf, type Linear, linear } from "../../analysis/linear";
import { distributedAxes, rootPosition, staticMapping } from "../../analysis/static-mapping";
import { followsHome } from "./locality";
import type { Plan } from "./plan";
import type { Reach } from "./reach";

/** Undefined if only the run can tell. */
type Verdict = boolean | undefined;

const IDENTITY = { rootAxis: 0, stride: 1, offset: 0 };

const all = (verdicts: Verdict[]): Verdict =>
  verdicts.includes(false) ? false : verdicts.includes(undefined) ? undefined : true;

function areEqual(a: Expr | undefined, b: Expr | undefined): Verdict {
  if (!a || !b) return a === b || undefined;
  const gap = presentDistance(linear(a), linear(b));
  return gap === undefined ? undefined : gap === 0;
}

const modelOf = (array: Variable): Variable => (array.mapping?.model ? modelOf(array.mapping.model) : array);

function haveSameBounds(a: Variable, axisOfA: number, b: Variable, axisOfB: number): Verdict {
  const bound = (array: Variable, axis: number, which: "lower" | "upper"): Expr =>
    array.dimensions[axis][which] ?? boundOf(refer(array), axis, which);
  return all(
    (["lower", "upper"] as const).map((which) => areEqual(bound(a, axisOfA, which), bound(b, axisOfB, which))),
  );
}

/** Whether the distributed axes of two ultimate align targets are dealt alike, if their extents agree. */
function haveSameFormats(a: Variable, b: Variable): Verdict {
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
function haveLikeRoots(a: Variable, b: Variable): Verdict {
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

/** Whether a whole array is mapped as the dummy that it is passed for. */
export function isMappedAsDummy(actual: Variable, dummy: Variable): Verdict {
  const [mine, theirs] = [actual, dummy].map(staticMapping);
  /** An array that is as long as its target, and not shifted on it, is dealt as if it were distributed itself. */
  const fillsRoot = (array: Variable): boolean => {
    const { root, axes } = staticMapping(array);
    const own = distributedAxes(array);
    return (
      own.length === distributedAxes(root!).length &&
      own.every((axis, k) => {
        const { rootAxis, stride, offset } = axes[axis].position!;
        const isPlain = stride === 1 && offset === 0 && rootAxis === distributedAxes(root!)[k];
        return isPlain && (array === root || haveSameBounds(array, axis, root!, rootAxis));
      })
    );
  };
  if (!mine.root || !theirs.root || ![actual, dummy].every(fillsRoot)) return undefined;
  if (distributedAxes(actual).join() !== distributedAxes(dummy).join()) return false;
  const extents = distributedAxes(actual).map((axis) => {
    const [own, other] = [actual, dummy].map((array) =>
      combine(linear(boundOf(refer(array), axis, "upper")), linear(boundOf(refer(array), axis, "lower")), -1),
    );
    // A dummy whose extents are arguments is taken to be as large as its actual.
    return !presentDistance(own, other);
  });
  return all([haveSameFormats(mine.root, theirs.root), ...extents]);
}
