// How the addresses of an innermost loop move.
import { polynomialOf, valueOf } from "../../flat/polynomial";
import { assignedIn, type Count, memoryUseOf } from "../../flat/steps";
import {
  type Access,
  get,
  integerOf,
  type Local,
  mayOverlap,
  type Region,
  somePart,
  type Value,
} from "../../flat/values";

/** The loop runs one iteration at a time. */
export class NotVectorizable extends Error {}

export class Streams {
  readonly assigned: Set<Local>;
  private readonly written: Region[];

  constructor(readonly loop: Count) {
    this.assigned = assignedIn([loop]);
    this.written = memoryUseOf(loop.body).writes;
  }

  /** Whether it has one value for all the iterations of a vector, given that their accesses are independent. */
  isUniform(value: Value): boolean {
    return !somePart(value, (part) => part.kind === "local" && this.assigned.has(part.local));
  }

  /** In bytes per iteration. Undefined if the address does not move evenly. */
  slopeOf({ address }: Access): Value | undefined {
    const counter = get(this.loop.counter);
    const isRewritten = (part: Value): boolean =>
      part.kind === "load" && this.written.some((region) => mayOverlap(region, part.access.region));
    const slope = [];
    for (const { coefficient, factors } of polynomialOf(address)) {
      const others = factors.filter((factor) => factor !== counter);
      if (others.length < factors.length - 1) return undefined;
      if (!others.every((factor) => this.isUniform(factor) && !somePart(factor, isRewritten))) return undefined;
      if (others.length < factors.length) slope.push({ coefficient, factors: others });
    }
    return valueOf(slope);
  }

  constantSlopeOf(access: Access): number | undefined {
    const slope = this.slopeOf(access);
    return slope && integerOf(slope);
  }

  isConsecutive(access: Access): boolean {
    return this.constantSlopeOf(access) === access.bytes;
  }
}
