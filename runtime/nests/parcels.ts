// The steps of a schedule as parcels. Their copies are worked out at first use, since a plan fixes the arrays' strides.
import {
  type Box,
  follow,
  packRecords,
  RegionCopy,
  runOf,
  type Schedule,
  type Step,
  unpackRecords,
} from "../distribution/copy";
import { progression } from "../distribution/sequence";
import type { FortranArray } from "../fortran/array";
import type { ElementType, NumberData } from "../fortran/elements";
import { machine } from "../parallel/machine";
import type { Parcel, Traffic } from "./operand";

class RegionParcel implements Parcel {
  readonly bytes: number;
  private copy: RegionCopy | undefined = undefined;

  constructor(
    readonly peer: number,
    readonly type: ElementType<unknown>,
    private readonly box: Box,
  ) {
    let { bytes } = type;
    for (let axis = 0; axis < box.length; axis++) bytes *= box[axis].count;
    this.bytes = bytes;
  }

  pack(source: FortranArray<unknown>, buffer: NumberData, at: number): void {
    const { type, box } = this;
    if (!type.view) return packRecords({ array: source, box }, buffer as Uint8Array, at);
    this.regionCopy(source, true)!.run(buffer, at, source.numbers, source.origin);
  }

  unpack(buffer: NumberData, at: number, target: FortranArray<unknown>): void {
    const { type, box } = this;
    if (!type.view) return unpackRecords(buffer as Uint8Array, at, { array: target, box });
    this.regionCopy(target, false)!.run(target.numbers, target.origin, buffer, at);
  }

  regionCopy({ strides }: FortranArray<unknown>, packs: boolean): RegionCopy | undefined {
    const { type, box } = this;
    if (this.copy || !type.view) return this.copy;
    return (this.copy = packs
      ? new RegionCopy(type.slots, this.packedStrides(), this.packedBox(), strides, box)
      : new RegionCopy(type.slots, strides, box, this.packedStrides(), this.packedBox()));
  }

  runIn(array: FortranArray<unknown>): Uint8Array | undefined {
    return runOf({ array, box: this.box });
  }

  /** Of the elements in a buffer. */
  private packedStrides(): number[] {
    const { box } = this;
    const strides = [this.type.slots];
    for (let axis = 1; axis < box.length; axis++) strides.push(strides[axis - 1] * box[axis - 1].count);
    return strides;
  }

  private packedBox(): Box {
    return this.box.map(({ count }) => progression(0, count));
  }
}

function copiersOf(steps: Schedule, { view, slots }: ElementType<unknown>): Pick<Traffic, "copy" | "regionCopies"> {
  if (!view) return { copy: (target, source) => follow(steps, source, target), regionCopies: undefined };
  let known: RegionCopy[] | undefined;
  const regionCopies: Traffic["regionCopies"] = (target, source) =>
    (known ??= steps.map(
      (step) => new RegionCopy(slots, target.strides, step.incoming!, source.strides, step.outgoing!),
    ));
  const copy: Traffic["copy"] = (target, source) => {
    const copies = regionCopies(target, source);
    for (let k = 0; k < copies.length; k++) copies[k].run(target.numbers, target.origin, source.numbers, source.origin);
  };
  return { copy, regionCopies };
}

/** Undefined if this processor has nothing to do. */
export function trafficOf(steps: Schedule, type: ElementType<unknown>): Traffic | undefined {
  if (steps.length === 0) return undefined;
  const outgoing: Parcel[] = [];
  const incoming: Parcel[] = [];
  const own: Step[] = [];
  for (let k = 0; k < steps.length; k++) {
    const step = steps[k];
    if (step.to === machine.rank) own.push(step);
    else {
      if (step.outgoing) outgoing.push(new RegionParcel(step.to, type, step.outgoing));
      if (step.incoming) incoming.push(new RegionParcel(step.from, type, step.incoming));
    }
  }
  const copiers = own.length > 0 ? copiersOf(own, type) : undefined;
  return { outgoing, incoming, copy: copiers?.copy, regionCopies: copiers?.regionCopies };
}
