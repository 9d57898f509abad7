// A real sum must keep its order while the iterations that feed it change theirs. So its terms are stored, and added later.
import { repeated, set, type Step, store } from "../../flat/steps";
import { type Access, add, get, i32, load, mul, op, type Value } from "../../flat/values";
import type { Reduction } from "../vector/reductions";
import { hasRoomFor, Scratch } from "./scratch";

const TERM_BYTES = 8;

export class DeferredSums {
  /** That there is room. */
  readonly tests: Value[] = [];
  private readonly scratch?: Scratch;

  /** Each step runs `count` times. Adds the preparations to `steps`. */
  constructor(
    private readonly sums: Map<Step, Reduction>,
    private readonly count: Value,
    steps: Step[],
  ) {
    if (sums.size === 0) return;
    this.scratch = new Scratch(steps);
    this.tests.push(hasRoomFor(count, sums.size * TERM_BYTES));
  }

  /** The body of the iteration that comes at `position` in the sums' order. */
  deferredIn(body: Step[], position: Value): Step[] {
    return body.map((step) => {
      const sum = this.sums.get(step);
      return sum ? store(this.termOf(sum, position), sum.operand) : step;
    });
  }

  summed(): Step[] {
    const added = (position: Value): Step[] =>
      [...this.sums.values()].map((sum) =>
        set(sum.local, op(sum.name, get(sum.local), load(this.termOf(sum, position)))),
      );
    return this.sums.size > 0 ? [repeated(this.count, added)] : [];
  }

  private termOf(sum: Reduction, position: Value): Access {
    const slot = add(mul(position, i32(this.sums.size)), i32([...this.sums.values()].indexOf(sum)));
    return this.scratch!.at(mul(slot, i32(TERM_BYTES)), sum.local.type);
  }
}
