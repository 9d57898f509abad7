// An index array whose values are the subscripts of a local array that holds just the touched elements, without gaps.
import { type Box, copyRegion } from "../distribution/copy";
import type { AnyArray, DistributedArray } from "../distribution/distributed-array";
import { Footprint } from "../distribution/footprint";
import { span } from "../distribution/sequence";
import { newArray } from "../fortran/allocation";
import type { FortranArray } from "../fortran/array";
import { Derived, fetched, type Reached } from "./arrays";
import type { Numbering } from "./element-schedule";
import { Inspected } from "./inspected";
import type { Key } from "./key";
import { Operand, type OperandPlan, type Traffic } from "./operand";
import type { IterationSpace } from "./space";
import type { Touched } from "./touched";

/** Tells the key of such an operand from that of the indices as they are. */
const RENUMBERED = 1 - 2 ** 30;

type Indices = Operand<FortranArray<number>>;

class Renumbered extends Operand<FortranArray<number>> {
  declare readonly array?: DistributedArray<unknown>;
  /** Where `touched` keeps the copy. */
  readonly slot: number;

  constructor(
    readonly indices: Indices,
    readonly touched: Touched,
    readonly offset: number,
  ) {
    super();
    this.array = indices.array;
    this.slot = touched.copiesNamed++;
  }

  describe(key: Key): void {
    key.add(RENUMBERED);
    this.indices.describe(key);
  }

  plan(space: IterationSpace): OperandPlan<this> {
    return new RenumberingPlan(this.indices.plan(space), space);
  }
}

/** The subscripts at which the iterations may read the operand's local array. */
function boxOf(indices: Indices, space: IterationSpace): Box {
  if (indices instanceof Inspected) return indices.touched.schedule!.bounds.map(([low, high]) => span(low, high));
  const read = (indices instanceof Derived ? indices.read : indices) as Reached<number>;
  return Footprint.of(read.array, read.reaches(space), space.iterations).subscripts;
}

function translated(local: FortranArray<number>, box: Box, { used, lower }: Numbering, offset: number): typeof local {
  const copy = newArray(local.type, ...box.map(({ first, count }) => [first, first + count - 1] as const));
  const { numbers, size } = copy;
  if (size > 0) copyRegion({ array: copy, box }, { array: local, box });
  for (let k = 0; k < size; k++) numbers[k] = used.numberOf(numbers[k] + offset - lower) - offset;
  return copy;
}

class RenumberingPlan implements OperandPlan<Renumbered> {
  constructor(
    private readonly plain: OperandPlan<Indices>,
    private readonly space: IterationSpace,
  ) {}

  get fetched(): Traffic | undefined {
    return this.plain.fetched;
  }

  refresh({ indices }: Renumbered): boolean {
    return this.plain.refresh?.(indices) ?? false;
  }

  open({ indices }: Renumbered): unknown {
    return this.plain.open(indices);
  }

  substitute({ indices, touched, offset, slot }: Renumbered, local: FortranArray<number>): FortranArray<number> {
    const numbering = touched.schedule?.numbering;
    if (!numbering) return local;
    return (touched.copiesUnder(numbering)[slot] ??= translated(local, boxOf(indices, this.space), numbering, offset));
  }
}

/**
 * For indices that, plus `offset`, subscript the operand of `touched`, which comes earlier in the list. Where that
 * operand keeps its own subscripts, the body gets them as they are.
 */
export function renumbered(indices: Indices | AnyArray<number>, touched: Touched, offset = 0): Indices {
  const operand = indices instanceof Operand ? indices : fetched(indices);
  return touched.isWhole ? operand : new Renumbered(operand, touched, offset);
}
