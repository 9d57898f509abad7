// The operands of an executor: they move just the elements that an inspector has found.
import { bytesOf } from "../distribution/copy";
import { combineInto, fillWithIdentity, takeChanges } from "../distribution/delivery";
import type { DistributedArray } from "../distribution/distributed-array";
import type { Kept } from "../distribution/kept";
import type { ReductionOperator } from "../distribution/reductions";
import { newArray, temporary } from "../fortran/allocation";
import type { FortranArray } from "../fortran/array";
import { enterScope, leaveScope } from "../fortran/scope";
import { exchange, machine } from "../parallel/machine";
import { NOTHING } from "../parallel/transport";
import { fetched, once } from "./arrays";
import { ElementSchedule } from "./element-schedule";
import type { Key } from "./key";
import { Operand, type OperandPlan, type Traffic } from "./operand";
import { accumulated, merged } from "./shared-arrays";
import type { IterationSpace } from "./space";
import { copyElements, type Elements, packed } from "./spans";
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

  /**
   * The owners take what each executor did in the order of the iterations, so that a later store wins. All meet their
   * partners in that order, and so can send and receive at once.
   */
  close({ array, touched, use }: Inspected<T>, local: FortranArray<T>): void {
    if (use === "read") return;
    const { wanted, served } = touched.schedule!;
    const { rank, active } = machine;
    const { executors } = this.space;
    const own = array.local;
    const arrivals = active.map((from, k) => (executors.includes(from) ? served[k] : []));
    const olds = use === "merge" ? arrivals.map((parcels) => parcels.map((parcel) => packed(parcel, own))) : [];
    for (const peer of new Set([...executors, ...active])) {
      const place = active.indexOf(peer);
      const [sent, received] = [executors.includes(rank) ? wanted[place] : [], arrivals[place]];
      for (let k = 0; k < Math.max(sent.length, received.length); k++) {
        const scope = enterScope();
        if (peer === rank && use === "store") copyElements(received[k], own, sent[k], local);
        else {
          const room = use === "store" ? received.at(k)?.runIn(own) : undefined;
          const theirs = peer === rank ? packed(sent[k], local) : swap(peer, sent.at(k), local, room ?? received.at(k));
          if (theirs) takeIn(received[k], own, theirs, use, olds[place]?.[k]);
        }
        leaveScope(scope);
      }
    }
  }
}

/** Sends elements of `local`, and receives others into some bytes, or else into a temporary, which it returns. */
function swap<T>(
  peer: number,
  sent: Elements | undefined,
  local: FortranArray<T>,
  received: Elements | Uint8Array = NOTHING,
): FortranArray<T> | undefined {
  const bytes = sent ? (sent.runIn(local) ?? bytesOf(packed(sent, local))) : NOTHING;
  if (received instanceof Uint8Array) return void exchange(peer, bytes, peer, received);
  const buffer = temporary(local.type, received.size);
  exchange(peer, bytes, peer, bytesOf(buffer));
  return buffer;
}

/** `theirs` are an executor's versions of some elements of `own`. For merging, `old` has what they were before the nest. */
function takeIn<T>(
  elements: Elements,
  own: FortranArray<T>,
  theirs: FortranArray<T>,
  use: Exclude<Use, "read">,
  old: FortranArray<T>,
): void {
  const current = use === "store" ? theirs : packed(elements, own);
  if (use === "merge") takeChanges(current, [old, theirs]);
  else if (use !== "store") combineInto(current, theirs, use);
  elements.unpack(current.numbers, 0, own);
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
