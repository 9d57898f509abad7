// Lets an array function build its result in the array that it is assigned to, which saves a copy.
import { assignArray } from "../distribution/copy";
import { type AnyArray, DistributedArray } from "../distribution/distributed-array";
import type { Layout } from "../distribution/mapping";
import type { Sequence } from "../distribution/sequence";
import { temporary } from "../fortran/allocation";
import type { FortranArray } from "../fortran/array";
import type { ElementType } from "../fortran/elements";
import { machine } from "../parallel/machine";
import { fromOne, isArray, isMapped } from "./operands";
import { partInPlace } from "./parts";

/** The target of the assignment in progress, until a result takes its memory. */
let offered: DistributedArray<unknown> | undefined;

/** The functions that can build their result in their second argument. */
export const updatersOfBase = new WeakSet<object>();

const isSame = (a: Sequence, b: Sequence): boolean =>
  a.count === b.count && a.list === b.list && (a.count === 0 || (a.first === b.first && a.step === b.step));

/** Then assigning one to the other sends nothing, so each processor may choose for itself whether to copy. */
function ownAlike(a: Layout, b: Layout, shape: readonly number[]): boolean {
  const agree = (rank: number): boolean =>
    a.holds(rank) === b.holds(rank) &&
    (!a.holds(rank) ||
      shape.every((extent, axis) =>
        isSame(a.ownedIndices(axis, 1, extent, rank), b.ownedIndices(axis, 1, extent, rank)),
      ));
  return a === b || machine.active.every(agree);
}

/** Where this processor's part of a result can go in the target. With no layout, it has all of the result. */
function partOfTarget(
  type: ElementType<unknown>,
  layout: Layout | undefined,
  shape: readonly number[],
): FortranArray<unknown> | undefined {
  if (
    offered?.type !== type ||
    offered.rank !== shape.length ||
    offered.shape.some((extent, axis) => extent !== shape[axis])
  )
    return undefined;
  const { rank } = machine;
  const target = fromOne(offered);
  if (!(layout ? layout.holds(rank) && ownAlike(layout, target.layout, shape) : target.layout.isEverywhere))
    return undefined;
  return partInPlace(
    target,
    shape.map((_, axis) => target.ownedIndices(axis, rank)),
  );
}

/** Allocates this processor's part of a result, in the target if that suits. It is undefined at first. */
export function roomForResult(
  type: ElementType<unknown>,
  layout: Layout | undefined,
  shape: readonly number[],
): typeof temporary {
  const part = partOfTarget(type, layout, shape);
  if (!part) return temporary;
  offered = undefined;
  return (_, ...bounds) => part.shaped(...bounds) as FortranArray<never>;
}

/** `target = compute(...args)`, for an array function of this library. */
export function assignResult<Args extends unknown[]>(
  target: AnyArray<unknown>,
  compute: (...args: Args) => unknown,
  ...args: Args
): void {
  const block = target instanceof DistributedArray ? target.local.block : undefined;
  const isInTheWay = (arg: unknown, k: number): boolean =>
    isArray(arg) &&
    (isMapped(arg) ? arg.local : arg).block === block &&
    !(k === 1 && arg === target && updatersOfBase.has(compute));
  const isFree = block !== undefined && !args.some(isInTheWay);
  let result: AnyArray<unknown>;
  offered = isFree ? (target as DistributedArray<unknown>) : undefined;
  try {
    result = compute(...args) as AnyArray<unknown>;
  } finally {
    offered = undefined;
  }
  if (!isFree || !isMapped(result) || result.local.block !== block) assignArray(target, result);
}
