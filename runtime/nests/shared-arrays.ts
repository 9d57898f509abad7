// The operands of which several processors may define one element, and those of which each has a copy of its own.
import { bufferFor, copyRegion, storedPart, wholeOf } from "../distribution/copy";
import { combineEverywhere, combineInto, deliver, fillWithIdentity, takeChanges } from "../distribution/delivery";
import type { AnyArray, DistributedArray } from "../distribution/distributed-array";
import { Footprint } from "../distribution/footprint";
import { combiner, identity, type ReductionOperator } from "../distribution/reductions";
import { isEmpty, nth, span } from "../distribution/sequence";
import { shareArray } from "../distribution/values";
import { temporary } from "../fortran/allocation";
import type { FortranArray } from "../fortran/array";
import { allReduce } from "../parallel/collectives";
import { machine } from "../parallel/machine";
import { ArrayPlan, Derived, fetched, type Reached } from "./arrays";
import type { Key } from "./key";
import { Operand, type OperandPlan } from "./operand";
import type { AxisReach } from "./reaches";
import type { IterationSpace } from "./space";

export class Merged<T> extends Derived<T> {
  /** The local array as it was fetched. */
  before: FortranArray<T> | undefined = undefined;

  plan(space: IterationSpace): OperandPlan<this> {
    const reaches = this.read.reaches(space);
    if (machine.size === 1) return ArrayPlan.atHand(this.array, reaches, space, true)!;
    return mergingPlan(ArrayPlan.fetching(this.array, reaches, space), space);
  }
}

/**
 * An earlier loop may have left each processor's copy of a NEW array with values of its own. A store is told by the
 * change that it makes, so all must start from the same.
 */
function makeAlike<T>(array: DistributedArray<T>, footprint: Footprint, { executors }: IterationSpace): void {
  const boxes = executors.map((rank) => footprint.box(rank)!).filter((box) => !isEmpty(box));
  if (boxes.length === 0) return;
  const hull = boxes[0].map((_, axis) => {
    const ends = boxes.flatMap((box) => [nth(box[axis], 0), nth(box[axis], box[axis].count - 1)]);
    return span(Math.min(...ends), Math.max(...ends));
  });
  const [region, [leader]] = [storedPart(array, hull), machine.active];
  const values = bufferFor(region, machine.rank === leader);
  shareArray(leader, values);
  copyRegion(region, wholeOf(values));
}

function mergingPlan<T>(plan: ArrayPlan, space: IterationSpace): OperandPlan<Merged<T>> {
  const footprint = plan.footprint!;
  const snapshot = (local: FortranArray<T>): FortranArray<T> | undefined =>
    space.isActive ? bufferFor({ array: local, box: footprint.subscripts }, true) : undefined;
  return {
    fetched: plan.fetched,
    open(operand) {
      if (operand.array.layout.isEverywhere) makeAlike(operand.array, footprint, space);
      return plan.open(operand);
    },
    filled: (operand, local) => (operand.before = snapshot(local)),
    close: ({ array, before }, local) =>
      deliver(array, footprint, space.executors, [before, snapshot(local)], takeChanges),
  };
}

export class Accumulated<T> extends Derived<T> {
  constructor(
    read: Reached<T>,
    private readonly operator: ReductionOperator,
  ) {
    super(read);
  }

  plan(space: IterationSpace): OperandPlan<this> {
    const { array, operator } = this;
    const reaches = this.read.reaches(space);
    if (machine.size === 1) return ArrayPlan.atHand(array, reaches, space, true)!;
    const isAlike = array.layout.isEverywhere && reaches.every(({ loop }) => !loop);
    return accumulatingPlan(Footprint.of(array, reaches, space.iterations), space, operator, isAlike);
  }
}

/** `isAlike`: all processors reach the same elements, and hold them. */
function accumulatingPlan<T>(
  footprint: Footprint,
  space: IterationSpace,
  operator: ReductionOperator,
  isAlike: boolean,
): OperandPlan<Accumulated<T>> {
  const box = footprint.subscripts;
  const bounds = box.map(({ first, count }) => [first, first + (space.isActive || isAlike ? count : 0) - 1] as const);
  const apply = (total: FortranArray<T>, [part]: FortranArray<T>[]): void => combineInto(total, part, operator);
  return {
    open({ array }) {
      const partial = temporary(array.type, ...bounds);
      fillWithIdentity(partial, operator);
      return partial;
    },
    close({ array }, partial: FortranArray<T>) {
      if (!isAlike) return deliver(array, footprint, space.executors, [partial], apply);
      if (!space.counts(machine.rank)) fillWithIdentity(partial, operator);
      combineEverywhere(storedPart(array, box), partial, operator);
    },
  };
}

/** An operand whose plan does not depend on its array. */
class Whole<T, Array> extends Operand<FortranArray<T>> {
  constructor(
    readonly whole: Array,
    private readonly planner: (space: IterationSpace) => OperandPlan<{ whole: Array; operator?: ReductionOperator }>,
    readonly operator?: ReductionOperator,
  ) {
    super();
  }

  describe(key: Key): void {
    key.add(0);
  }

  plan(space: IterationSpace): OperandPlan<this> {
    return this.planner(space);
  }
}

type Unmapped = { whole: FortranArray<unknown>; operator?: ReductionOperator };

function inPlacePlan(space: IterationSpace): OperandPlan<Unmapped> {
  return {
    open({ whole, operator }) {
      const start = identity(whole.type, operator!);
      if (!space.startsReductions) whole.forEachOffset((at) => whole.type.store(whole.data, at, start));
      return whole;
    },
    close({ whole, operator }) {
      const { type, data } = whole;
      const [combine, nothing, counts] = [
        combiner(type, operator!),
        identity(type, operator!),
        space.counts(machine.rank),
      ];
      whole.forEachOffset((at) =>
        type.store(data, at, allReduce(type, counts ? type.load(data, at) : nothing, combine)),
      );
    },
  };
}

const lastIterationPlan = (space: IterationSpace): OperandPlan<Unmapped> => ({
  open: ({ whole }) => whole,
  close: ({ whole }) => machine.size > 1 && shareArray(space.lastExecutor, whole),
});

const scratchPlan = (): OperandPlan<{ whole: DistributedArray<unknown> }> => ({
  open: ({ whole }) => temporary(whole.type, ...whole.bounds),
});

/** It is fetched, and the elements that changed are stored back. Later iterations win. */
export const merged = <T>(array: AnyArray<T>, ...reaches: AxisReach[]): Operand<FortranArray<T>> =>
  new Merged(fetched(array, ...reaches));

/** The body gets an array of the operator's identity, and those of all iterations are combined into the operand. */
export const accumulated = <T>(
  array: AnyArray<T>,
  operator: ReductionOperator,
  ...reaches: AxisReach[]
): Operand<FortranArray<T>> => new Accumulated(fetched(array, ...reaches), operator);

/** As `accumulated`, for an unmapped array that called procedures add to. */
export const accumulatedInPlace = <T>(array: FortranArray<T>, operator: ReductionOperator): Operand<FortranArray<T>> =>
  new Whole<T, FortranArray<unknown>>(array, inPlacePlan, operator);

/** For a work array that each iteration fills anew: everyone is left with that of the last iteration. */
export const fromLastIteration = <T>(array: FortranArray<T>): Operand<FortranArray<T>> =>
  new Whole<T, FortranArray<unknown>>(array, lastIterationPlan);

/** For a mapped array that is NEW: a whole one of this processor's own. */
export const scratch = <T>(array: DistributedArray<T>): Operand<FortranArray<T>> =>
  new Whole<T, DistributedArray<unknown>>(array, scratchPlan);
