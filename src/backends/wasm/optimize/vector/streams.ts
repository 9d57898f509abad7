// What differs between the iterations of a loop, and how its addresses move.
import { slopeIn } from "../../flat/polynomial";
import { assignedIn, type Count, exitsOf, type Label, memoryUseOf, type Step } from "../../flat/steps";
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
import { carriedBy } from "../liveness";

const CAUSES = {
  calls: "it calls a procedure, or must check a divisor",
  carried: "an iteration may need a scalar from the one before",
  cheap: "gathering its operands would cost more than vectors save",
  complex: "each of its complex numbers fills a vector already",
  guarded: "a condition guards something that could fail",
  jumps: "it jumps out of its body",
  large: "its body is too large",
  overlaps: "an iteration may need an element that another writes",
  scattered: "it stores to places that are not evenly spaced",
  unsupported: "an operation in it has no vector form",
};

/** The loop runs one iteration at a time. */
export class NotVectorizable extends Error {
  constructor(cause: keyof typeof CAUSES) {
    super(CAUSES[cause]);
  }
}

export class Streams {
  readonly assigned: Set<Local>;
  /** The locals that an iteration may get from the one before. */
  readonly carried: Set<Local>;
  /** The locals that may differ between lanes. */
  readonly varying: Set<Local>;
  /** The blocks that some lanes leave before others. */
  readonly divergent = new Set<Label>();
  private readonly written: Region[];

  constructor(readonly loop: Count) {
    this.assigned = assignedIn([loop]);
    this.written = memoryUseOf(loop.body).writes;
    this.carried = carriedBy(loop);
    this.varying = new Set([loop.counter, ...this.carried]);
    for (let known = 0; known < this.varying.size + this.divergent.size;) {
      known = this.varying.size + this.divergent.size;
      this.spread(loop.body, false);
    }
  }

  /** Whether it has one value for all the iterations of a vector, given that their accesses are independent. */
  isUniform(value: Value): boolean {
    return !somePart(value, (part) => part.kind === "local" && this.varying.has(part.local));
  }

  /** In bytes per iteration. Undefined if the address does not move evenly. */
  slopeOf({ address }: Access): Value | undefined {
    const counter = get(this.loop.counter);
    const isRewritten = (part: Value): boolean =>
      part.kind === "load" && this.written.some((region) => mayOverlap(region, part.access.region));
    return slopeIn(address, counter, (factor) => this.isUniform(factor) && !somePart(factor, isRewritten));
  }

  constantSlopeOf(access: Access): number | undefined {
    const slope = this.slopeOf(access);
    return slope && integerOf(slope);
  }

  isConsecutive(access: Access): boolean {
    return this.constantSlopeOf(access) === access.bytes;
  }

  /** `masked`: only some lanes may get here. */
  private spread(body: Step[], masked: boolean): void {
    for (const step of body) {
      if (step.kind === "set" && (masked || !this.isUniform(step.value))) this.varying.add(step.local);
      else if (step.kind === "if") {
        const splits = masked || !this.isUniform(step.condition);
        if (splits) for (const label of exitsOf([step])) this.divergent.add(label);
        this.spread([...step.then, ...step.otherwise], splits);
      } else if ("body" in step)
        this.spread(step.body, masked || (step.kind === "block" && this.divergent.has(step.label)));
    }
  }
}
