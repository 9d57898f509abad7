// A real sum must keep its order while the iterations that feed it change theirs. So its terms are stored, and added later.
// They lie above the top of the stack, which is free as long as nothing is called.
import { STACK_LIMIT, STACK_TOP } from "../../../../../runtime/kernels/layout";
import { hold, repeated, set, type Step, store } from "../../flat/steps";
import { type Access, add, BOOKKEEPING, get, i32, load, mul, op, sub, type Value } from "../../flat/values";
import { word } from "../../lower/stack";
import type { Reduction } from "../vector/reductions";

const TERM_BYTES = 8;

export class DeferredSums {
  /** That there is room. */
  readonly tests: Value[] = [];
  private readonly start: Value = i32(0);

  /** Each step runs `count` times. Adds the preparations to `steps`. */
  constructor(
    private readonly sums: Map<Step, Reduction>,
    private readonly count: Value,
    steps: Step[],
  ) {
    if (sums.size === 0) return;
    this.start = hold(steps, load(word(STACK_TOP)));
    const room = op("i32.div_s", sub(i32(STACK_LIMIT), this.start), i32(sums.size * TERM_BYTES));
    this.tests.push(op("i32.le_s", count, room));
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
    const { type } = sum.local;
    const slot = add(mul(position, i32(this.sums.size)), i32([...this.sums.values()].indexOf(sum)));
    const address = add(this.start, mul(slot, i32(TERM_BYTES)));
    return { type, bytes: type === "f64" ? 8 : 4, address, offset: 0, region: BOOKKEEPING, safe: false };
  }
}
