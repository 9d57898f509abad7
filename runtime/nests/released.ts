// The nests of TypeScript that the first release wrote, which takes each step by a call of its own.
import type { AnyArray, DistributedArray } from "../distribution/distributed-array";
import type { Kept } from "../distribution/kept";
import type { Target } from "../distribution/mapping";
import type { Loop, Reach } from "../distribution/reach";
import { combiner, identity, type ReductionOperator } from "../distribution/reductions";
import { shareValue } from "../distribution/values";
import type { FortranArray } from "../fortran/array";
import { type ElementType, INTEGER4 } from "../fortran/elements";
import { allReduce } from "../parallel/collectives";
import { machine } from "../parallel/machine";
import { ArrayPlan, once, Reached } from "./arrays";
import { Exchange } from "./exchange";
import type { Operand, OperandPlan } from "./operand";
import { Outcome, Settlement } from "./outcomes";
import { Accumulated, accumulatedInPlace, fromLastIteration, Merged, scratch } from "./shared-arrays";
import { IterationSpace } from "./space";

class Given<T> extends Reached<T> {
  constructor(
    array: AnyArray<T>,
    private readonly given: Reach[],
  ) {
    super(array);
  }

  describe(): void {}

  reaches(): Reach[] {
    return this.given;
  }
}

export class Nest {
  readonly active: boolean;
  private readonly afterwards: (() => void)[] = [];
  private winner = -1;

  constructor(private readonly space: IterationSpace) {
    this.active = space.isActive;
  }

  private take<T>(operand: Operand<T>, plan: OperandPlan<Operand<T>> = operand.plan(this.space)): T {
    plan.refresh?.(operand);
    const local = plan.open(operand) as never;
    Exchange.of([plan.fetched], true)?.run([operand], [local]);
    plan.filled?.(operand, local);
    this.afterwards.push(() => {
      Exchange.of([plan.stored], false)?.run([operand], [local]);
      plan.close?.(operand, local);
    });
    return local;
  }

  private settle<T>(outcome: Outcome<T>, value: T): T {
    return machine.size === 1 ? value : (new Settlement([outcome]).settle(this.space, [outcome], [0], value) as T);
  }

  read<T>(array: AnyArray<T>, ...reaches: Reach[]): FortranArray<T> {
    return this.take(new Given(array, reaches));
  }

  exchangeShadows<T>(array: AnyArray<T>, ...reaches: Reach[]): FortranArray<T> {
    return this.read(array, ...reaches);
  }

  readOnce<T>(kept: Kept, array: AnyArray<T>, ...reaches: Reach[]): FortranArray<T> {
    return this.take(once(kept, new Given(array, reaches)));
  }

  update<T>(array: AnyArray<T>, ...reaches: Reach[]): FortranArray<T> {
    return this.updatePart(array, reaches, reaches);
  }

  updatePart<T>(array: AnyArray<T>, reaches: Reach[], written: Reach[]): FortranArray<T> {
    const operand = new Given(array, reaches);
    const plan: OperandPlan<never> = ArrayPlan.updating(operand.array, reaches, written, this.space);
    return this.take(operand, plan);
  }

  merge<T>(array: AnyArray<T>, ...reaches: Reach[]): FortranArray<T> {
    return this.take(new Merged(new Given(array, reaches)));
  }

  accumulate<T>(array: AnyArray<T>, operator: ReductionOperator, ...reaches: Reach[]): FortranArray<T> {
    return this.take(new Accumulated(new Given(array, reaches), operator));
  }

  accumulateInPlace<T>(array: FortranArray<T>, operator: ReductionOperator): void {
    this.take(accumulatedInPlace(array, operator));
  }

  scratch<T>(array: DistributedArray<T>): FortranArray<T> {
    return this.take(scratch(array));
  }

  keepLast<T>(array: FortranArray<T>): void {
    this.take(fromLastIteration(array));
  }

  enter(): void {
    machine.aloneDepth++;
  }

  leave(): void {
    machine.aloneDepth--;
  }

  finish(): void {
    for (const action of this.afterwards) action();
  }

  start<T>(type: ElementType<T>, operator: ReductionOperator, old: T): T {
    return this.space.startsReductions ? old : identity(type, operator);
  }

  reduce<T>(type: ElementType<T>, operator: ReductionOperator, partial: T): T {
    return this.settle(new Outcome("reduction", type, partial, operator), partial);
  }

  last<T>(type: ElementType<T>, value: T): T {
    return this.settle(new Outcome("last", type, value), value);
  }

  changed<T>(type: ElementType<T>, value: T, before: T): T {
    return this.settle(new Outcome("changed", type, before), value);
  }

  extreme<T>(type: ElementType<T>, operator: "max" | "min", ties: "first" | "last", value: T, ...when: number[]): T {
    if (machine.size === 1) return value;
    const outcomes: Outcome<unknown>[] = [
      new Outcome("extreme", type, value, operator, ties),
      new Outcome("with", INTEGER4, machine.rank),
      ...when.map((count) => new Outcome("when", INTEGER4, count)),
    ];
    const values = outcomes.map((outcome) => outcome.value);
    new Settlement(outcomes).settle(this.space, outcomes, [0], values);
    this.winner = (values[2] as number) < 0 ? -1 : (values[1] as number);
    return values[0] as T;
  }

  found<T>(type: ElementType<T>, value: T): T {
    return this.winner < 0 ? value : shareValue(type, this.winner, value);
  }
}

export const partition = (home: Target, ...reaches: Reach[]): Nest => new Nest(IterationSpace.onHome(home, reaches));
export const partitionEvenly = (loop: Loop): Nest => new Nest(IterationSpace.evenly(loop));
export const serially = (): Nest => new Nest(IterationSpace.serially());
export const everywhere = (): Nest => new Nest(IterationSpace.everywhere());

export const startOfReduction = <T>(type: ElementType<T>, operator: ReductionOperator, old: T): T =>
  machine.place === 0 ? old : identity(type, operator);
export const combined = <T>(type: ElementType<T>, operator: ReductionOperator, share: T): T =>
  allReduce(type, share, combiner(type, operator));
