// Makes mapped arrays, and moves them (HPF 2.0 chapter 8). The functions that make them differ in who frees them.
import { temporary } from "../fortran/allocation";
import type { Bounds } from "../fortran/array";
import type { ElementType } from "../fortran/elements";
import { defer } from "../fortran/scope";
import { assignArray } from "./copy";
import { type AnyArray, DistributedArray } from "./distributed-array";
import { ownRoot, type Placement, type Target } from "./mapping";

export function newDistributed<T>(
  type: ElementType<T>,
  placement: Placement,
  ...bounds: Bounds[]
): DistributedArray<T> {
  const array = DistributedArray.create(type, placement, bounds);
  const { followers } = array.root;
  array.ownsStorage = true;
  // DEALLOCATE frees the storage alone, so a long-lived template sheds such arrays now and then.
  if (followers.size % 64 === 63)
    for (const other of followers)
      if (other instanceof DistributedArray && other.local.block?.freed) followers.delete(other);
  followers.add(array);
  return array;
}

/** Lives until the scope ends. */
export function distributed<T>(type: ElementType<T>, placement: Placement, ...bounds: Bounds[]): DistributedArray<T> {
  const array = newDistributed(type, placement, ...bounds);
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
