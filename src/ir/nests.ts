// What a partitioned nest says besides its body. The global IR and the SPMD IR each fill in their own expressions (E)
// and variables (V). No part has a `kind` or a `type`, by which the SPMD walker would take it for a node.
import type { SharePart } from "../../runtime/kernels/layout";
import type { ReductionOperator } from "./mapping";

/** A loop that drives an axis of the home, as `scale * index + offset`. */
export interface SplitLoop<E, V> {
  /** Of its index. */
  name: string;
  first: E;
  last: E;
  step?: E;
  scale: number;
  offset?: E;
  /** A processor's iterations need not be consecutive, so the body counts them from 0. */
  byPosition: boolean;
  /** Among the split loops, from 1 for the outermost. Absent where it does not matter, or later axes are outer. */
  depth?: number;
  /** What the body uses of this processor's share of the iterations. */
  share: { part: SharePart; variable: V }[];
}

/** Undefined for an axis that has no say in who runs an iteration. */
export type HomeSubscript<E, V> = { loop: SplitLoop<E, V> } | { index: E } | undefined;

/** From `low` to `high`, or `low` alone. Undefined stands for the whole axis. */
export type AxisReach<E> =
  | undefined
  | {
      low: E;
      high?: E;
      /** They are offsets from `scale * index`, for the loop that drives this dimension of the home. */
      along?: { dim: number; scale: number };
      /** Subscripts outside these bounds wrap round. */
      period?: E[];
    };

export type OperandReach<E> =
  /** With no axes, the home's own section. */
  | { axes: AxisReach<E>[] }
  /** The home's section, widened by a pair of offsets for each split loop. */
  | { shadows: E[][]; wraps: boolean };

export type OutcomeRule =
  "reduction" | "lastValue" | "changedValue" | "latestValue" | "extreme" | "foundWith" | "foundWhen";

export type OperandUse<E> =
  /** The body gets the value as it is. */
  | { use: "plain" }
  | { use: "read"; reach: OperandReach<E>; /** Where it is kept after the first time. */ holder?: E }
  /** Each element is stored by one processor. `stores` is absent if all that is reached may be. */
  | { use: "update"; reach: OperandReach<E>; stores?: AxisReach<E>[] }
  /** It `overwrites` if it stores into all that an inspector has found, and reads none of it. */
  | { use: "merge"; reach: OperandReach<E>; overwrites?: boolean }
  | { use: "accumulate"; reach: OperandReach<E>; operator: ReductionOperator }
  | { use: "accumulateInPlace"; operator: ReductionOperator }
  | { use: "scratch" | "fromLastIteration" }
  /** A scalar that the body returns. */
  | { use: "outcome"; rule: OutcomeRule; elementType: E; operator?: ReductionOperator; ties?: "first" | "last" };

export type NestOperand<E, V> = OperandUse<E> & {
  value: E;
  /** What the body knows it by. */
  variable: V;
  /** For an array that may be absent or unallocated: unless the condition holds, the body gets `standIn`. */
  guard?: { condition: E; standIn: E };
  /** What an inspector has found of the array. It takes the place of the reach. */
  touched?: E;
  /** For an index array: its values, plus `offset`, subscript the operand that has this `touched`. */
  renumbering?: { touched: E; offset: number };
};

export interface NestHead<E, V> {
  runs: "onHome" | "evenly" | "serially" | "everywhere";
  home?: E;
  /** Its iterations need what earlier ones store, so each owner waits for those before it. */
  isPipelined?: boolean;
  /** By axis of the home. A nest that runs evenly has its one loop here. */
  section: HomeSubscript<E, V>[];
  operands: NestOperand<E, V>[];
  /** Where the values that the body returns go. The outcomes come first, in their order. */
  results: (E | undefined)[];
}

export const splitLoopsOf = <E, V>({ section }: NestHead<E, V>): SplitLoop<E, V>[] =>
  section.flatMap((subscript) => (subscript && "loop" in subscript ? [subscript.loop] : []));

export const outcomesIn = <E, V>({ operands }: NestHead<E, V>): V[] =>
  operands.flatMap(({ use, variable }) => (use === "outcome" ? [variable] : []));

/** The variables that the nest declares for its body. */
export function parametersOf<E, V>(head: NestHead<E, V>): V[] {
  return [...head.operands, ...splitLoopsOf(head).flatMap(({ share }) => share)].map(({ variable }) => variable);
}

/** Whether the operand's local array is indexed by position on this axis. */
export function goesByPosition<E, V>({ section }: NestHead<E, V>, reach: OperandReach<E>, axis: number): boolean {
  const dim = "axes" in reach && reach.axes.length > 0 ? reach.axes[axis]?.along?.dim : axis + 1;
  const subscript = dim === undefined ? undefined : section[dim - 1];
  return subscript !== undefined && "loop" in subscript && subscript.loop.byPosition;
}

export function mapOperand<E extends object, V, F, W>(
  operand: NestOperand<E, V>,
  f: (expr: E) => F,
  g: (variable: V) => W,
): NestOperand<F, W> {
  const axis = (own: AxisReach<E>): AxisReach<F> =>
    own && { low: f(own.low), high: own.high && f(own.high), along: own.along, period: own.period?.map((e) => f(e)) };
  const reach = (own: OperandReach<E>): OperandReach<F> =>
    "axes" in own
      ? { axes: own.axes.map(axis) }
      : { ...own, shadows: own.shadows.map((pair) => pair.map((e) => f(e))) };
  const { guard, touched, renumbering, value, variable } = operand;
  const common = {
    guard: guard && { condition: f(guard.condition), standIn: f(guard.standIn) },
    touched: touched && f(touched),
    renumbering: renumbering && { ...renumbering, touched: f(renumbering.touched) },
    value: f(value),
    variable: g(variable),
  };
  switch (operand.use) {
    case "read":
      return { ...operand, ...common, reach: reach(operand.reach), holder: operand.holder && f(operand.holder) };
    case "update":
      return { ...operand, ...common, reach: reach(operand.reach), stores: operand.stores?.map(axis) };
    case "merge":
    case "accumulate":
      return { ...operand, ...common, reach: reach(operand.reach) };
    case "outcome":
      return { ...operand, ...common, elementType: f(operand.elementType) };
    default:
      return { ...operand, ...common };
  }
}

export function mapNestHead<E extends object, V, F, W>(
  { runs, home, isPipelined, section, operands, results }: NestHead<E, V>,
  f: (expr: E) => F,
  g: (variable: V) => W,
): NestHead<F, W> {
  const loop = (own: SplitLoop<E, V>): SplitLoop<F, W> => ({
    ...own,
    first: f(own.first),
    last: f(own.last),
    step: own.step && f(own.step),
    offset: own.offset && f(own.offset),
    share: own.share.map(({ part, variable }) => ({ part, variable: g(variable) })),
  });
  return {
    runs,
    home: home && f(home),
    isPipelined,
    section: section.map((own) => own && ("loop" in own ? { loop: loop(own.loop) } : { index: f(own.index) })),
    operands: operands.map((operand) => mapOperand(operand, f, g)),
    results: results.map((result) => result && f(result)),
  };
}
