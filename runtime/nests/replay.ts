// A repeated run of a nest as a list of steps on addresses: copies in WebAssembly, messages, and calls of the twin whose
// frames are ready. It makes no view and no descriptor, and it is little code, which V8 soon has optimised.
import type { DistributedArray } from "../distribution/distributed-array";
import type { FortranArray } from "../fortran/array";
import { FRAME, STACK_LIMIT, STACK_TOP } from "../kernels/layout";
import { type InSlot, words } from "../kernels/slots";
import { NOT_RUN } from "../kernels/twins";
import { exchange } from "../parallel/machine";
import { NOTHING } from "../parallel/transport";
import type { Copier } from "../simd/heap-copy";
import type { OperandPlan } from "./operand";

/** Where the element (0, 0, ...) of an array is in the present run. */
export interface Place {
  address: number;
}

export const addressOf = ({ numbers, origin }: FortranArray<unknown>): number =>
  (numbers.byteOffset + origin * numbers.BYTES_PER_ELEMENT) | 0;

function areEqual(a: readonly number[], b: readonly number[]): boolean {
  for (let axis = 0; a !== b && axis < a.length; axis++) if (a[axis] !== b[axis]) return false;
  return true;
}

/** An item that is an array, or stands for one. */
export class Binding {
  readonly own: Place;
  readonly local: Place = { address: 0 };
  /** The word of the twin's frame that takes the local address, or 0. */
  word = 0;

  /** The local array lies `shift` bytes from the item's own storage, or from the start of a temporary of so many `bytes`. */
  constructor(
    readonly item: number,
    public array: FortranArray<unknown>,
    readonly shift: number,
    readonly bytes: number,
  ) {
    this.own = { address: addressOf(array) };
  }

  /** False if it differs from the last array in more than its address. */
  takes(array: FortranArray<unknown> | undefined): boolean {
    const { type, strides, lower, shape } = this.array;
    if (!array?.block?.inHeap || array.type !== type || array.strides.length !== strides.length) return false;
    if (!areEqual(array.strides, strides) || !areEqual(array.lower, lower) || !areEqual(array.shape, shape))
      return false;
    this.array = array;
    this.own.address = addressOf(array);
    return true;
  }
}

/** An item that is a scalar. An outcome has a plan, and a position among what the twin returns. */
export interface Scalar {
  item: number;
  slot: InSlot;
  plan: OperandPlan<unknown> | undefined;
  position: number;
}

/** `count` runs of `length` bytes. */
export interface Move {
  copy: Copier;
  target: Place;
  at: number;
  source: Place;
  start: number;
  length: number;
  count: number;
  to: number;
  from: number;
}

/** Its parts come in this order. */
export interface Step {
  peer: number;
  received: Uint8Array | undefined;
  moves: Move[];
  sent: Uint8Array | undefined;
  /** For a call of the twin. */
  frame: Int32Array | undefined;
}

/** A plain array, a mapped one, or an operand. */
type ArrayItem = Partial<Pick<DistributedArray<unknown>, "local"> & { array: DistributedArray<unknown> }> | undefined;

/** It sends and receives just what the plan does, so the processors need not agree on which of the two runs. */
export class Replay {
  constructor(
    private readonly bindings: readonly Binding[],
    private readonly scalars: readonly Scalar[],
    private readonly steps: readonly Step[],
    private readonly twin: (() => unknown) | undefined,
  ) {}

  /** The twin's result. NOT_RUN, before anything has been done, if an array does not suit. */
  run(items: readonly unknown[]): unknown {
    const { bindings, steps } = this;
    const top = words[STACK_TOP >> 2];
    let free = top;
    for (let k = 0; k < bindings.length; k++) {
      const binding = bindings[k];
      const item = items[binding.item] as ArrayItem;
      const array = ((item?.array ?? item)?.local ?? item) as FortranArray<unknown> | undefined;
      if (array !== binding.array && !binding.takes(array)) return NOT_RUN;
      binding.local.address = ((binding.bytes > 0 ? free : binding.own.address) + binding.shift) | 0;
      free += binding.bytes;
    }
    if (free > STACK_LIMIT) return NOT_RUN;
    let result: unknown;
    for (let k = 0; k < steps.length; k++) {
      const { peer, received, moves, sent, frame } = steps[k];
      if (received) exchange(peer, NOTHING, peer, received);
      for (let m = 0; m < moves.length; m++) {
        const { copy, target, at, source, start, length, count, to, from } = moves[m];
        copy((target.address + at) | 0, (source.address + start) | 0, length, count, to, from);
      }
      if (sent) exchange(peer, sent, peer, NOTHING);
      if (frame) result = this.call(frame, items, result, free);
    }
    return result;
  }

  /** The outcomes go on from the `earlier` result, if there is one. The stack is in use up to `free`. */
  private call(frame: Int32Array, items: readonly unknown[], earlier: unknown, free: number): unknown {
    const { bindings, scalars } = this;
    words.set(frame, FRAME >> 2);
    for (let k = 0; k < bindings.length; k++) {
      const { word, local } = bindings[k];
      if (word > 0) words[word] = local.address;
    }
    for (let k = 0; k < scalars.length; k++) {
      const { item, slot, plan, position } = scalars[k];
      if (!plan) slot.write(items[item]);
      else if (earlier === undefined) slot.write(plan.open(items[item]));
      else slot.write(Array.isArray(earlier) ? earlier[position] : earlier);
    }
    const top = words[STACK_TOP >> 2];
    words[STACK_TOP >> 2] = free;
    try {
      return this.twin!();
    } finally {
      words[STACK_TOP >> 2] = top;
    }
  }
}
