// Makes mapped arrays, and moves them (HPF 2.0 chapter 8). The functions that make them differ in who frees them.
import { clearElements, temporary, unsetArray } from "../fortran/allocation";
import type { Bounds, Triplet } from "../fortran/array";
import type { ElementType } from "../fortran/elements";
import { defer } from "../fortran/scope";
import { assignArray } from "./copy";
import { type AnyArray, DistributedArray } from "./distributed-array";
import { ownRoot, type Placement, type Target, type Tie } from "./mapping";

/** Makes a new array own its storage, and move with its ultimate align target. */
function enrolled<T>(array: DistributedArray<T>): DistributedArray<T> {
  const { followers } = array.root;
  array.ownsStorage = true;
  // DEALLOCATE frees the storage alone, so a long-lived template sheds such arrays now and then.
  if (followers.size % 64 === 63)
    for (const other of followers)
      if (other instanceof DistributedArray && other.local.block?.freed) followers.delete(other);
  followers.add(array);
  return array;
}

export function newDistributed<T>(
  type: ElementType<T>,
  placement: Placement,
  ...bounds: Bounds[]
): DistributedArray<T> {
  return enrolled(DistributedArray.create(type, placement, bounds));
}

/** Lives until the scope ends. */
export function distributed<T>(type: ElementType<T>, placement: Placement, ...bounds: Bounds[]): DistributedArray<T> {
  const array = newDistributed(type, placement, ...bounds);
  defer(() => array.release());
  return array;
}

/** As `newDistributed`, for one that is set before it is read. The copies of a replicated element must still be alike. */
export function unsetDistributed<T>(
  type: ElementType<T>,
  placement: Placement,
  ...bounds: Bounds[]
): DistributedArray<T> {
  const array = enrolled(DistributedArray.create(type, placement, bounds, unsetArray));
  if (array.layout.links.some(({ offset }) => offset === undefined)) clearElements(array.local, 0, array.local.size);
  return array;
}

/** Undefined at first; lives until the scope ends. */
export function temporaryDistributed<T>(
  type: ElementType<T>,
  placement: Placement,
  ...bounds: Bounds[]
): DistributedArray<T> {
  const array = unsetDistributed(type, placement, ...bounds);
  defer(() => array.release());
  return array;
}

/** A temporary with the shape and mapping of `model`, and its lower bounds unless others are given. */
export function temporaryLike<T, Other>(
  type: ElementType<T>,
  model: AnyArray<Other>,
  ...lower: number[]
): DistributedArray<T> {
  const like = DistributedArray.of(lower.length > 0 ? model.rebased(...lower) : model);
  return DistributedArray.create(
    type,
    ownRoot(() => like.layout),
    like.bounds,
    temporary,
  );
}

/** A temporary copy of a section, which keeps the section's subscripts. What lies outside the array is left undefined. */
export function copyOfSection<T>(
  array: DistributedArray<T>,
  ...subscripts: (number | readonly [number, number])[]
): DistributedArray<T> {
  const ranges = subscripts.filter((subscript) => typeof subscript !== "number");
  const isInside = subscripts.every((subscript, axis) =>
    typeof subscript === "number"
      ? array.has(axis, subscript)
      : array.has(axis, subscript[0]) && array.has(axis, subscript[1]),
  );
  const ties = subscripts.map((subscript, axis): Tie => {
    if (typeof subscript === "number") return { axis: undefined, stride: 0, offset: subscript };
    return { axis: subscripts.slice(0, axis).filter(Array.isArray).length, stride: 1, offset: 0 };
  });
  const copy = DistributedArray.create(
    array.type,
    ownRoot(() => array.layout.through(ties)),
    ranges,
    temporary,
  );
  if (isInside) assignArray(copy, array.section(...subscripts));
  else if (subscripts.every((subscript, axis) => typeof subscript !== "number" || array.has(axis, subscript))) {
    const inside = subscripts.map((subscript, axis): number | Triplet =>
      typeof subscript === "number"
        ? subscript
        : [Math.max(subscript[0], array.lower[axis]), Math.min(subscript[1], array.upper(axis))],
    );
    assignArray(copy.section(...inside.filter((subscript) => typeof subscript !== "number")), array.section(...inside));
  }
  return copy;
}

/** Assignment to a mapped allocatable component: a copy of `from`, in place of `old`. */
export function duplicateMapped<T>(
  placement: Placement,
  old: DistributedArray<T> | undefined,
  from: DistributedArray<T> | undefined,
): DistributedArray<T> | undefined {
  if (old === from) return old;
  const copy = from && newDistributed(from.type, placement, ...from.bounds);
  if (copy) assignArray(copy, from);
  old?.release();
  return copy;
}

export interface Remapping {
  /** Arrays whose values nothing will read, and so need not move. */
  dead: readonly unknown[];
}

const ALL_LIVE: Remapping = { dead: [] };

export function realign<T>(array: DistributedArray<T>, placement: Placement, { dead } = ALL_LIVE): void {
  array.remap(placement, array.shadows, dead.includes(array) ? "dead" : "live");
}

export function redistribute(target: Target, placement: Placement, remapping = ALL_LIVE): void {
  const { root } = target;
  // A dummy that inherits its template gets one of its own, and leaves the caller's alone.
  if (target instanceof DistributedArray && !root.followers.has(target)) return realign(target, placement, remapping);
  const { layout, distribution } = placement.place(root.lower, root.shape).root;
  Object.assign(root, { layout, distribution });
  for (const follower of [...root.followers]) follower.follow(remapping.dead);
}
