// The operands of an executor: they move just the elements that an inspector has found.
import { receiveRegion, sendRegion, wholeOf } from "../distribution/copy";
import { combineInto, fillWithIdentity, takeChanges } from "../distribution/delivery";
import type { DistributedArray } from "../distribution/distributed-array";
import type { Kept } from "../distribution/kept";
import type { ReductionOperator } from "../distribution/reductions";
import { newArray, temporary } from "../fortran/allocation";
import type { FortranArray } from "../fortran/array";
import { scoped } from "../fortran/scope";
import { machine } from "../parallel/machine";
import { fetched, once } from "./arrays";
import { ElementSchedule } from "./element-schedule";
import type { Key } from "./key";
import { Operand, type OperandPlan, type Traffic } from "./operand";
import { accumulated, merged } from "./shared-arrays";
import type { IterationSpace } from "./space";
import type { Spans } from "./spans";
import type { Touched } from "./touched";

/** Tells the key of such an operand from that of the plain one, which takes its place where inspecting does not pay. */
const INSPECTED = -(2 ** 30);

/** What the iterations do with the elements. An operator stands for accumulating with it. */
type Use = "read" | "store" | "merge" | ReductionOperator;

export class Inspected<T> extends Operand<FortranArray<T>> {
  declare readonly array: DistributedArray<T>;

  constructor(
    array: DistributedArray<T>,
    readonly touched: Touched,
    readonly use: Use,
    readonly holder?: Kept,
  ) {
    super();
    this.array = array;
  }

  describe(key: Key): void {
    key.add(INSPECTED);
    key.addArray(this.array);
  }

  plan(space: IterationSpace): OperandPlan<this> {
    return new InspectedPlan<T>(space);
  }
}

function packed<T>(spans: Spans, array: FortranArray<T>): FortranArray<T> {
  const buffer = temporary(array.type, spans.size);
  spans.pack(array, buffer.numbers, 0);
  return buffer;
}

class InspectedPlan<T> implements OperandPlan<Inspected<T>> {
  fetched: Traffic | undefined = undefined;
  private latest: ElementSchedule | undefined = undefined;

  constructor(private readonly space: IterationSpace) {}

  refresh({ array, touched, use, holder }: Inspected<T>): boolean {
    const before = this.fetched;
    const schedule =
      (this.latest =
      touched.schedule ??=
        ElementSchedule.of(array, touched, use !== "read", this.latest));
    const fetches = (use === "read" || use === "merge") && !holder?.find(array, "", [schedule.generation]);
    this.fetched = fetches ? schedule.fetched : undefined;
    return this.fetched !== before;
  }

  open({ array, touched, use, holder }: Inspected<T>): FortranArray<unknown> {
    const { isInPlace, bounds, generation } = touched.schedule!;
    const make = (allocate = newArray): FortranArray<T> => (isInPlace ? array.local : allocate(array.type, ...bounds));
    if (holder) return holder.find(array, "", [generation]) ?? holder.keep(array, "", [generation], make);
    const local = make(temporary);
    if (!isInPlace && use !== "read" && use !== "store" && use !== "merge") fillWithIdentity(local, use);
    return local;
  }

  /** The owners take what each executor did in the order of the iterations, so that a later store wins. */
  close({ array, touched, use }: Inspected<T>, local: FortranArray<T>): void {
    if (use === "read") return;
    const { wanted, served } = touched.schedule!;
    const { rank, active, place } = machine;
    const { executors } = this.space;
    for (const spans of executors.includes(rank) ? wanted : [])
      if (spans.size > 0 && spans.peer !== rank) scoped(() => sendRegion(spans.peer, wholeOf(packed(spans, local))));
    const arrivals = executors.map((from) => served[active.indexOf(from)]).filter(({ size }) => size > 0);
    const olds = use === "merge" ? arrivals.map((spans) => packed(spans, array.local)) : [];
    arrivals.forEach((spans, k) =>
      scoped(() => {
        const theirs = spans.peer === rank ? packed(wanted[place], local) : temporary(array.type, spans.size);
        if (spans.peer !== rank) receiveRegion(spans.peer, wholeOf(theirs));
        const current = use === "store" ? theirs : packed(spans, array.local);
        if (use === "merge") takeChanges(current, [olds[k], theirs]);
        else if (use !== "store") combineInto(current, theirs, use);
        spans.unpack(current.numbers, 0, array.local);
      }),
    );
  }
}

const allOf = ({ shape }: DistributedArray<unknown>): [][] => shape.map(() => []);

/** For reading. With a `holder`, as for `once`, it is fetched again only if the schedule has changed. */
export function fetchTouched<T>(array: DistributedArray<T>, touched: Touched, holder?: Kept): Operand<FortranArray<T>> {
  if (!touched.isWhole) return new Inspected(array, touched, "read", holder);
  const whole = fetched(array, ...allOf(array));
  return holder ? once(holder, whole) : whole;
}

/** For a nest that stores into every element that it touches, and reads none. */
export const storeTouched = <T>(array: DistributedArray<T>, touched: Touched): Operand<FortranArray<T>> =>
  !touched.isWhole ? new Inspected(array, touched, "store") : merged(array, ...allOf(array));

/** As `merged`. */
export const mergeTouched = <T>(array: DistributedArray<T>, touched: Touched): Operand<FortranArray<T>> =>
  !touched.isWhole ? new Inspected(array, touched, "merge") : merged(array, ...allOf(array));

/** As `accumulated`. */
export const accumulateTouched = <T>(
  array: DistributedArray<T>,
  operator: ReductionOperator,
  touched: Touched,
): Operand<FortranArray<T>> =>
  !touched.isWhole ? new Inspected(array, touched, operator) : accumulated(array, operator, ...allOf(array));
