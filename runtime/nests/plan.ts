// All that is worked out once about a nest, and the steps that are left for each run.
import { DistributedArray } from "../distribution/distributed-array";
import { enterScope, leaveScope } from "../fortran/scope";
import { NOT_RUN } from "../kernels/twins";
import { machine } from "../parallel/machine";
import { ArrayPlan } from "./arrays";
import { Exchange } from "./exchange";
import type { Key } from "./key";
import { Operand, type OperandPlan, type Traffic } from "./operand";
import { Outcome, Settlement } from "./outcomes";
import { resolved } from "./reaches";
import { Recorder, runsBeforeRecording } from "./recorder";
import type { Replay } from "./replay";
import type { Share } from "./section";
import type { IterationSpace } from "./space";

/** Runs a body, or its twin, on the local values. */
export interface Caller<Body> {
  call(body: Body, locals: unknown[], shares: readonly Share[]): unknown;
  /** Notes what `call` would do. */
  record(recorder: Recorder, body: Body, shares: readonly Share[]): void;
}

export function describeItems(items: readonly unknown[], key: Key): void {
  for (let k = 0; k < items.length; k++) {
    const item = items[k];
    if (typeof item !== "object") continue;
    if (item instanceof DistributedArray) key.addArray(item);
    else if (item instanceof Operand) item.describe(key);
    // An operand that may be absent has a plain array in its place.
    else key.add(-k);
  }
}

function planOf(item: unknown, space: IterationSpace): OperandPlan<unknown> | undefined {
  if (typeof item !== "object") return undefined;
  if (item instanceof DistributedArray) return ArrayPlan.reading(item, resolved([], item.rank, space), space);
  return item instanceof Operand ? item.plan(space) : undefined;
}

/** It holds no state of a run, so a body may enter its own nest again. */
export class Plan {
  private readonly settlement: Settlement | undefined = undefined;
  /** By item. A plain value has none. */
  private readonly operands: (OperandPlan<unknown> | undefined)[];
  /** The positions of the items that are outcomes. */
  private readonly outcomes: number[] = [];
  /** Whether any operand has more to do than to be opened. */
  private readonly hasHooks: boolean = false;
  private fetching: Exchange | undefined = undefined;
  private storing: Exchange | undefined = undefined;
  private replay: Replay | undefined = undefined;
  private runsToWait = runsBeforeRecording();

  /** `earlier` is a plan of the same nest, whose buffers may serve this one too. */
  constructor(
    private readonly space: IterationSpace,
    items: readonly unknown[],
    earlier?: Plan,
  ) {
    this.operands = new Array<undefined>(items.length);
    let moves = false;
    for (let k = 0; k < items.length; k++) {
      const operand = (this.operands[k] = planOf(items[k], space));
      if (!operand) continue;
      if (items[k] instanceof Outcome) this.outcomes.push(k);
      if (operand.refresh ?? operand.filled ?? operand.substitute ?? operand.close) this.hasHooks = true;
      if (operand.fetched ?? operand.stored) moves = true;
    }
    if (moves) this.mergeTraffic();
    if (this.outcomes.length === 0 || machine.size === 1) return;
    const outcomes = this.outcomes.map((k) => items[k] as Outcome<unknown>);
    this.settlement = earlier?.settlement?.suits(outcomes) ? earlier.settlement : new Settlement(outcomes);
  }

  run<Body>(items: readonly unknown[], caller: Caller<Body>, body: Body): unknown {
    if (this.runsToWait >= 0 && this.runsToWait-- === 0 && !this.hasHooks) this.record(items, caller, body);
    const { replay, settlement, space, outcomes } = this;
    let result = replay ? replay.run(items) : NOT_RUN;
    if (result === NOT_RUN) result = this.runInFull(items, caller, body);
    if (!settlement) return space.isActive ? result : this.unchanged(items);
    return settlement.settle(space, items, outcomes, space.isActive ? result : this.unchanged(items));
  }

  private runInFull<Body>(items: readonly unknown[], caller: Caller<Body>, body: Body): unknown {
    const { operands, space, hasHooks } = this;
    const scope = enterScope();
    if (hasHooks) this.refresh(items);
    const locals = this.open(items);
    const { fetching, storing } = this;
    fetching?.run(items, locals);
    if (hasHooks) this.finishFetching(items, locals);
    let result: unknown;
    if (space.isActive) {
      // Clocks, and the procedures that the iterations call, are this processor's own.
      const depth = space.runsEverywhere ? 0 : 1;
      machine.aloneDepth += depth;
      result = caller.call(body, locals, space.shares);
      machine.aloneDepth -= depth;
    }
    storing?.run(items, locals);
    if (hasHooks) for (let k = 0; k < operands.length; k++) operands[k]?.close?.(items[k], locals[k] as never);
    leaveScope(scope);
    return result;
  }

  private open(items: readonly unknown[]): unknown[] {
    const { operands } = this;
    const locals = new Array<unknown>(operands.length);
    for (let k = 0; k < operands.length; k++) {
      const operand = operands[k];
      locals[k] = operand ? operand.open(items[k]) : items[k];
    }
    return locals;
  }

  private record<Body>(items: readonly unknown[], caller: Caller<Body>, body: Body): void {
    const scope = enterScope();
    const locals = this.open(items);
    const recorder = new Recorder(items, this.operands, this.outcomes, locals);
    this.fetching?.record(recorder, items, locals);
    if (this.space.isActive) caller.record(recorder, body, this.space.shares);
    this.storing?.record(recorder, items, locals);
    this.replay = recorder.replay;
    leaveScope(scope);
  }

  private finishFetching(items: readonly unknown[], locals: unknown[]): void {
    const { operands } = this;
    for (let k = 0; k < operands.length; k++) {
      const operand = operands[k];
      operand?.filled?.(items[k], locals[k] as never);
      if (operand?.substitute) locals[k] = operand.substitute(items[k], locals[k] as never);
    }
  }

  /** What the body would return with no iterations. */
  private unchanged(items: readonly unknown[]): unknown {
    if (this.outcomes.length === 0) return undefined;
    const values = this.outcomes.map((k) => this.operands[k]!.open(items[k]));
    return values.length === 1 ? values[0] : values;
  }

  private refresh(items: readonly unknown[]): void {
    const { operands } = this;
    let hasChanged = false;
    for (let k = 0; k < operands.length; k++) if (operands[k]?.refresh?.(items[k])) hasChanged = true;
    if (hasChanged) this.mergeTraffic();
  }

  private mergeTraffic(): void {
    const { operands } = this;
    const fetched: (Traffic | undefined)[] = [];
    const stored: (Traffic | undefined)[] = [];
    for (let k = 0; k < operands.length; k++) {
      fetched.push(operands[k]?.fetched);
      stored.push(operands[k]?.stored);
    }
    this.fetching = Exchange.of(fetched, true);
    this.storing = Exchange.of(stored, false);
  }
}
