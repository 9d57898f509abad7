// For a scalar assignment to a mapped element: only the owners of that element need the operands.
import { Fault } from "../fortran/fault";
import { bytesOf, valueOf } from "../parallel/collectives";
import { machine, receive, send } from "../parallel/machine";
import type { DistributedArray } from "./distributed-array";
import type { Layout } from "./layout";

/** The processors that hold one element. */
export class Owner {
  constructor(
    private readonly layout: Layout,
    private readonly subscripts: readonly number[],
  ) {}

  get isHere(): boolean {
    return this.includes(machine.rank);
  }

  /** Brings them an element of a numeric array. All active processors call it, and the others get zero. */
  get<T>(array: DistributedArray<T>, ...subscripts: number[]): T {
    const { layout, type } = array;
    if (layout.isEverywhere) return array.get(...subscripts);
    const { rank, active } = machine;
    let value: T | undefined;
    for (let k = 0; k < active.length; k++) {
      const reader = active[k];
      if (!this.includes(reader)) continue;
      const source = supplier(layout, subscripts, reader);
      if (source === rank && reader === rank) value = array.storedValue(subscripts);
      else if (source === rank) send(reader, bytesOf(type, array.storedValue(subscripts)));
      else if (reader === rank) {
        const bytes = new Uint8Array(type.bytes);
        receive(source, bytes);
        value = valueOf(type, bytes);
      }
    }
    return value ?? type.create();
  }

  private includes(rank: number): boolean {
    return this.layout.ownerOf(this.subscripts, rank) === rank;
  }
}

function supplier(layout: Layout, subscripts: readonly number[], reader: number): number {
  const { active, size } = machine;
  const nearest = layout.ownerOf(subscripts, reader);
  if (active.length === size || active.includes(nearest)) return nearest;
  const other = layout.ownerOf(subscripts, active[0]);
  if (!active.includes(other)) throw new Fault("an element that RESIDENT covers is not on the active processors");
  return other;
}

export const ownerOf = <T>({ layout }: DistributedArray<T>, ...subscripts: number[]): Owner =>
  new Owner(layout, subscripts);
