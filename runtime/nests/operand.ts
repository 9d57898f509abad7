// What a nest asks of each of its operands. A new way to move data is a new Operand, and needs no change to `Plan`.
import type { RegionCopy } from "../distribution/copy";
import type { DistributedArray } from "../distribution/distributed-array";
import type { FortranArray } from "../fortran/array";
import type { ElementType, NumberData } from "../fortran/elements";
import type { Key } from "./key";
import type { IterationSpace } from "./space";

/** An item of a nest's list, for which the body gets a `Local`. It is made anew for each run. */
export abstract class Operand<Local> {
  /** For the type checker alone. */
  declare readonly gives: Local;
  /** The array whose part on this processor the parcels of its plan leave from, and are stored back in. */
  declare readonly array?: DistributedArray<unknown>;

  /** Adds every number on which its plan depends. */
  abstract describe(key: Key): void;

  /** It must not communicate, since processors need not forget their plans together; nor keep any array alive. */
  abstract plan(space: IterationSpace): OperandPlan<this>;
}

/** In each run, every active processor calls these in this order, with that run's operand. */
export interface OperandPlan<Given> {
  /** For traffic that depends on more than the key. It may communicate, and tells whether it has changed the traffic. */
  refresh?(operand: Given): boolean;
  /** Gives what the body gets. Temporaries last until the nest ends. */
  open(operand: Given): unknown;
  /** From the operand's `array` to the local one, before the body runs. */
  readonly fetched?: Traffic;
  /** Called once all that is fetched has come. */
  filled?(operand: Given, local: never): void;
  /** Gives the body another array in place of the one that was filled. */
  substitute?(operand: Given, local: never): unknown;
  /** From the local array back to the operand's, after the body. */
  readonly stored?: Traffic;
  /** It may communicate. */
  close?(operand: Given, local: never): void;
}

/** What one processor sends another arrives in the order of these lists, in the same parcels. */
export interface Traffic {
  readonly outgoing: readonly Parcel[];
  readonly incoming: readonly Parcel[];
  /** Moves what stays on this processor. */
  readonly copy?: (target: FortranArray<unknown>, source: FortranArray<unknown>) => void;
  /** The same as copies of regions, if it is no more than that. */
  readonly regionCopies?: (target: FortranArray<unknown>, source: FortranArray<unknown>) => RegionCopy[];
}

/** Elements that go to one processor, or come from one. A buffer is a view of their type, or of bytes for records. */
export interface Parcel {
  readonly peer: number;
  readonly type: ElementType<unknown>;
  readonly bytes: number;
  /** It is not merged with others, however short, since it may need no buffer. Both ends must agree. */
  readonly travelsAlone?: boolean;
  pack(source: FortranArray<unknown>, buffer: NumberData, at: number): void;
  unpack(buffer: NumberData, at: number, target: FortranArray<unknown>): void;
  /** What `pack` or `unpack` does, if that is to copy a region of numbers. */
  regionCopy?(array: FortranArray<unknown>, packs: boolean): RegionCopy | undefined;
  /** The array's own memory, if the elements are one run of it. */
  runIn(array: FortranArray<unknown>): Uint8Array | undefined;
}
